"""Checks that the sources keep the layers that docs/architecture.md describes.

- Every folder under src has a row in the table of folders, and every row has a folder.
- A file includes only headers of its own folder, of that folder's parent, or of rows above it.
- No modules include each other in a circle. A module is NAME.c together with NAME.h.
- Every folder directly under src has a folder of the same name under tests.

Run it from the top of the checkout. It prints each breach, and fails if there is one.
"""
import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

TABLE = Path("docs/architecture.md")
ROW = re.compile(r"^\| `(src/[\w/]+)` \|", re.MULTILINE)
INCLUDE = re.compile(r'^\s*#\s*include "([^"]+)"', re.MULTILINE)
SEARCH_PATH = (Path("src"), Path("include"), Path("tools"))

Includes = dict[Path, list[Path]]


def headers_of(source: Path) -> Iterator[Path]:
    """The project's headers that a file includes, found as the compiler would find them."""
    for name in INCLUDE.findall(source.read_text()):
        places = (folder / name for folder in (source.parent, *SEARCH_PATH))
        if header := next((place for place in places if place.exists()), None):
            yield header.resolve().relative_to(Path.cwd())


def table_breaches(layers: list[Path], includes: Includes) -> Iterator[str]:
    folders = {source.parent for source in includes if source.is_relative_to("src")}
    for folder in sorted(folders.difference(layers)):
        yield f"{TABLE}: no row for {folder}"
    for folder in sorted(set(layers) - folders):
        yield f"{TABLE}: {folder} has a row, but no sources"
    for name in sorted({folder.parts[1] for folder in folders}):
        if not any(Path("tests", name).rglob("*.c")):
            yield f"src/{name}: no tests in tests/{name}"


def upward_includes(layers: list[Path], includes: Includes) -> Iterator[str]:
    rank = {folder: row for row, folder in enumerate(layers)}
    for source, headers in includes.items():
        for header in headers:
            below = rank.get(header.parent, -1) > rank.get(source.parent, len(layers))
            if below and header.parent not in source.parents:
                yield f"{source}: includes {header}, whose folder is below its own in {TABLE}"


def circles(includes: Includes) -> Iterator[str]:
    uses: dict[Path, list[Path]] = {}
    for source, headers in includes.items():
        module = source.with_suffix("")
        others = {header.with_suffix("") for header in headers} - {module}
        uses[module] = sorted(others.union(uses.get(module, [])))
    while True:
        try:
            TopologicalSorter(uses).prepare()
            return
        except CycleError as error:
            circle = error.args[1][::-1]
            yield "a circle of includes: " + " -> ".join(map(str, circle))
            uses[circle[0]].remove(circle[1])


def main() -> int:
    layers = [Path(folder) for folder in ROW.findall(TABLE.read_text())]
    sources = sorted(path for top in ("src", "tools") for path in Path(top).rglob("*.[ch]"))
    includes = {source: list(headers_of(source)) for source in sources}
    breaches = [*table_breaches(layers, includes), *upward_includes(layers, includes),
                *circles(includes)]
    print(*breaches, f"{len(sources)} files in {len(layers)} layers, {len(breaches)} breaches",
          sep="\n")
    return 1 if breaches else 0


if __name__ == "__main__":
    sys.exit(main())
