"""Checks that what the manual points to exists.

That is the file and heading of every relative link in the Markdown pages, every path of the
checkout that a page puts in backticks, and every page of docs/ that a source file names. The
README must also link to every page. Run it from the top of the checkout.
"""
import re
import sys
from collections.abc import Iterator
from pathlib import Path

SOURCE_FOLDERS = ("src", "include", "tests", "tools", "packaging", "examples")
SOURCE_SUFFIXES = (".c", ".h", ".py", ".sh", ".java", ".in", ".txt")
FENCED = re.compile(r"^```.*?^```", re.MULTILINE | re.DOTALL)
CODE = re.compile(r"`[^`\n]*`")
LINK = re.compile(r"\]\((?!\w+:)([^)#\s]*)(?:#([^)\s]+))?\)")
HEADING = re.compile(r"^#+ (.*)", re.MULTILINE)
# A path with a capital or a wildcard in it, such as tests/fuzz/NAME.c, is a pattern.
QUOTED_PATH = re.compile(rf"`((?:docs|{'|'.join(SOURCE_FOLDERS)})/[a-z0-9_./-]*)[` ]")
NAMED_PAGE = re.compile(r"\bdocs/[a-z-]+\.md\b")


def prose(page: Path) -> str:
    return FENCED.sub("", page.read_text())


def anchors(page: Path) -> set[str]:
    """The names that GitHub gives to a page's headings."""
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
            for heading in HEADING.findall(prose(page))}


def links(page: Path) -> Iterator[tuple[Path, str]]:
    for name, anchor in LINK.findall(CODE.sub("", prose(page))):
        yield page.parent / name if name else page, anchor


def missing_paths(file: Path, names: list[str]) -> Iterator[str]:
    return (f"{file}: there is no {name}" for name in names if not Path(name).exists())


def faults(pages: list[Path]) -> Iterator[str]:
    for page in pages:
        for target, anchor in links(page):
            if not target.exists():
                yield f"{page}: there is no {target}"
            elif anchor and anchor not in anchors(target):
                yield f"{page}: {target} has no heading #{anchor}"
        yield from missing_paths(page, QUOTED_PATH.findall(prose(page)))
    for folder in SOURCE_FOLDERS:
        for source in sorted(Path(folder).rglob("*")):
            if source.suffix in SOURCE_SUFFIXES:
                text = source.read_text(errors="replace")
                yield from missing_paths(source, NAMED_PAGE.findall(text))
    listed = {Path("README.md"), *(target for target, _ in links(Path("README.md")))}
    yield from (f"README.md: no link to {page}" for page in pages if page not in listed)


def main() -> int:
    pages = sorted([*Path().glob("*.md"), *Path("docs").glob("*.md")])
    found = list(faults(pages))
    print(*found, f"{len(pages)} pages, {len(found)} broken references", sep="\n")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
