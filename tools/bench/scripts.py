"""Texts beyond ASCII on which to compare analyzers. Each yields one string for each document."""
import random
import struct
import sys
import tempfile
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from make_corpus import files, unpack

CATALOG_PACKAGES = ("libglib2.0-data", "libgtk-3-common")
CATALOG_MAGIC = 0x950412DE
RANDOM_DOCUMENTS = 100_000
# A character of each class of Lucene's grammar, and endings that the stemmer acts on.
SPECIAL = (*"asSyZ7_:;,.'\"’＇ #*éİΣאカ字ひ한ก๑\u0e31\u0301\u00ad\u202f©❤👍ℹ🏽🇫𐐀",
           *"\u200d\u200d\ufe0f\ufe0f\ufe0e\u20e3\U000e0067\U000e007f",
           "ing", "ed", "ies", "ation", "e", "ll", "logy", "bly", "ful", "ness", "the")
# Between them these tell every class from every other. X stands for the character.
SETTINGS = ("X XX aXb 1X2 bX 1X カX אX אXא אX' กX 字X ❤X ❤\ufe0fX ❤\u200dX 🇫X X\u20e3 X\ufe0fb "
            "❤\ufe0fX\U000e007f")


def is_plain(point: int) -> bool:
    """Whether it can stand in a line of UTF-8 without being read as a control."""
    return unicodedata.category(chr(point)) not in ("Cc", "Cs")


def messages(catalog: bytes) -> Iterator[str]:
    """The translations in a little-endian message catalog of gettext."""
    magic, _, count, _, table = struct.unpack_from("<5I", catalog)
    for number in range(count if magic == CATALOG_MAGIC else 0):
        size, start = struct.unpack_from("<2I", catalog, table + 8 * number)
        yield catalog[start:start + size].decode(errors="replace")


def translations() -> Iterator[str]:
    """GLib's and GTK's messages, in each language that Debian has them in."""
    with tempfile.TemporaryDirectory() as work:
        for package in CATALOG_PACKAGES:
            for path in files(unpack(package, Path(work))):
                for message in messages(path.read_bytes()) if path.suffix == ".mo" else ():
                    yield "".join(char if is_plain(ord(char)) else " " for char in message)


def characters() -> Iterator[str]:
    """Each code point among other characters. Those of the planes without letters are sampled."""
    for point in filter(is_plain, range(sys.maxunicode + 1)):
        if point < 0x32400 or 0xE0000 <= point < 0xE1000 or point % 97 == 0:
            yield SETTINGS.replace("X", chr(point))


def mixtures() -> Iterator[str]:
    """Random strings of a few special characters each, some repeated past the limit on tokens."""
    rng = random.Random(1)
    points = list(filter(is_plain, range(0x20000)))
    for _ in range(RANDOM_DOCUMENTS):
        chosen = [*rng.sample(SPECIAL, rng.randint(2, 8)), chr(rng.choice(points))]
        yield "".join(piece * (rng.randint(120, 260) if rng.random() < 0.003 else 1)
                      for piece in rng.choices(chosen, k=rng.randint(1, 60)))
