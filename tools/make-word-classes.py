"""Writes src/analysis/anserini/word_class_table.c from the Unicode Character Database.

Lucene's StandardTokenizer is fixed at Unicode 12.1. This reads version 15.0, which Debian 12 has
in its package unicode-data, leaves out what was assigned later, and undoes the few changes to
older characters. The benchmark's section `analysis` checks the table against Lucene.

usage: python3 tools/make-word-classes.py [/usr/share/unicode]
"""
import sys
from pathlib import Path

TABLE = Path(__file__).resolve().parents[1] / "src/analysis/anserini/word_class_table.c"
READ_VERSION, WANTED_VERSION = "15.0.0", (12, 1)
CODE_POINTS = 0x110000
RUNS_A_LINE = 8

# In the order of the enumerations in word_classes.h.
WORD_CLASSES = ("Other", "ALetter", "Hebrew_Letter", "Numeric", "Katakana", "ExtendNumLet",
                "MidLetter", "MidNum", "MidNumLet", "Single_Quote", "Double_Quote", "Extend",
                "Complex_Mark", "Complex_Letter", "Ideograph", "Regional_Indicator")
EMOJI_CLASSES = ("None", "Pictograph", "Modifier", "Extend", "ZWJ", "Selector", "Tag", "Tag_End",
                 "Key", "Keycap")

# Versions 13 and 14 made these letters, joiners or Han, or took them from the pictographs.
NO_WORD_BREAK_THEN = (*range(0x2E5, 0x2EC), 0x55A, 0x55F, 0x58A, *range(0xA708, 0xA717))
NOT_HAN_THEN = (0x16FE2, 0x16FE3)
PICTOGRAPHS_THEN = range(0x1FB00, 0x1FC00)


def read_property(path: Path) -> dict[str, set[int]]:
    """The code points that have each value."""
    values: dict[str, set[int]] = {}
    for line in path.read_text(encoding="utf-8").splitlines():
        points, _, value = line.partition("#")[0].partition(";")
        if value:
            ends = [int(end, 16) for end in points.split("..")]
            values.setdefault(value.strip(), set()).update(range(ends[0], ends[-1] + 1))
    return values


def word_classes(folder: Path) -> dict[int, str]:
    breaks = read_property(folder / "auxiliary/WordBreakProperty.txt")
    scripts = read_property(folder / "Scripts.txt")
    classes = dict.fromkeys((scripts["Han"] | scripts["Hiragana"]) - {*NOT_HAN_THEN}, "Ideograph")
    for value, points in breaks.items():
        name = "Extend" if value in ("Format", "ZWJ") else value
        if name in WORD_CLASSES:
            classes |= dict.fromkeys(points - {*NO_WORD_BREAK_THEN}, name)
    for point in read_property(folder / "LineBreak.txt")["SA"]:
        classes[point] = "Complex_Mark" if classes.get(point) == "Extend" else "Complex_Letter"
    ages = read_property(folder / "DerivedAge.txt")
    return {point: classes[point] for age, points in ages.items()
            if tuple(map(int, age.split("."))) <= WANTED_VERSION for point in points & {*classes}}


def emoji_classes(folder: Path, words: dict[int, str]) -> dict[int, str]:
    emoji = read_property(folder / "emoji/emoji-data.txt")
    classes = {point: "Extend" for point in words if words[point] in ("Extend", "Complex_Mark")}
    classes |= dict.fromkeys((*emoji["Extended_Pictographic"], *PICTOGRAPHS_THEN), "Pictograph")
    classes |= dict.fromkeys(emoji["Emoji_Modifier"], "Modifier")
    classes |= dict.fromkeys(range(0xE0020, 0xE007F), "Tag")
    return classes | {ord("#"): "Key", ord("*"): "Key", 0x200D: "ZWJ", 0x20E3: "Keycap",
                      0xFE0E: "None", 0xFE0F: "Selector", 0xE007F: "Tag_End"}


def runs_of(words: dict[int, str], emoji: dict[int, str]) -> list[int]:
    runs: list[int] = []
    for point in range(CODE_POINTS):
        classes = (EMOJI_CLASSES.index(emoji.get(point, "None")) << 4
                   | WORD_CLASSES.index(words.get(point, "Other")))
        if not runs or runs[-1] & 0xFF != classes:
            runs.append(point << 8 | classes)
    return runs


def main() -> None:
    folder = Path(sys.argv[1] if len(sys.argv) > 1 else "/usr/share/unicode")
    ages = folder / "DerivedAge.txt"
    if not ages.exists() or READ_VERSION not in ages.read_text(encoding="utf-8").partition("\n")[0]:
        sys.exit(f"{folder} does not hold version {READ_VERSION} of the Unicode Character Database")
    words = word_classes(folder)
    runs = [f"0x{run:08X}," for run in runs_of(words, emoji_classes(folder, words))]
    lines = "".join(f"    {' '.join(runs[at:at + RUNS_A_LINE])}\n"
                    for at in range(0, len(runs), RUNS_A_LINE))
    TABLE.write_text(f"""\
/* The classes of all code points in Unicode 12.1, from the Unicode Character Database
 * (https://www.unicode.org/license.txt). tools/make-word-classes.py writes this file. */
#include "analysis/anserini/word_classes.h"

/* clang-format off */
const uint32_t pdx_word_class_runs[] = {{
{lines}}};
/* clang-format on */

const size_t pdx_word_class_run_count = PDX_COUNT_OF(pdx_word_class_runs);
""")


if __name__ == "__main__":
    main()
