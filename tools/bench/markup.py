"""Markdown tables, and pages whose generated parts stand between markers."""
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from harness import Failure


def table(header: Sequence[str], rows: Iterable[Sequence[str]], numbers: bool = True) -> str:
    """With `numbers`, all columns but the first are aligned right."""
    rule = ["---", *["---:" if numbers else "---"] * (len(header) - 1)]
    return "\n".join("| " + " | ".join(row) + " |" for row in (header, rule, *rows))


def aligned(rows: Sequence[Sequence[str]], labels: int) -> str:
    """A table for a terminal. The first `labels` columns are aligned left, and the rest right."""
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join("  ".join(text.ljust(width) if column < labels else text.rjust(width)
                               for column, (text, width) in enumerate(zip(row, widths)))
                     for row in rows)


def significant(value: float) -> str:
    return f"{value:,.{0 if value >= 100 else 1 if value >= 10 else 2}f}"


def filled_cells(part: str) -> int:
    """How many cells of its tables hold a figure."""
    return len(re.findall(r"\| \**\d", part))


def find_part(page: Path, text: str, name: str) -> re.Match[str]:
    found = re.search(f"<!-- begin {name} -->\n(.*?)<!-- end {name} -->", text, re.DOTALL)
    if found is None:
        raise Failure(f"{page} lacks <!-- begin {name} --> or <!-- end {name} -->")
    return found


def read_part(page: Path, name: str) -> str:
    return find_part(page, page.read_text(), name).group(1)


def rewrite(page: Path, parts: dict[str, str]) -> None:
    """Puts each part between <!-- begin NAME --> and <!-- end NAME -->."""
    text = page.read_text()
    for name, part in parts.items():
        found = find_part(page, text, name)
        text = f"{text[:found.start(1)]}\n{part}\n\n{text[found.end(1):]}"
    page.write_text(text)
