"""Writes the folder `fixtures`: Parquet files made by pyarrow, and what a reader must find in them.

Debian has no pyarrow, so the files are committed. To write them again:

    python3 -m venv /tmp/venv && /tmp/venv/bin/pip install pyarrow==26.0.1
    /tmp/venv/bin/python tests/input/formats/parquet/make_fixtures.py

All but the encrypted files come out the same. What is expected is worked out from the rows, and
never read back from Parquet. In a .txt file it is in the form of tests/support/reading.h; a .jsonl
file has the same rows as its Parquet twin, and must give the same documents.
"""
import base64
import json
import random
import shutil
import sys
import uuid
from datetime import date, datetime, time, timezone
from decimal import Decimal
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq
import pyarrow.parquet.encryption as encryption

PYARROW_VERSION = "26.0.1"
FOLDER = Path(__file__).parent / "fixtures"
CODECS = ("none", "snappy", "gzip", "zstd", "lz4")
WORDS = "a an and ant café cat cater dog 東京 zebra".split()
STRINGS = ("title", "text.list.element")

Row = dict[str, Any]


def write(name: str, table: Any, **options: Any) -> None:
    pq.write_table(table, FOLDER / f"{name}.parquet",
                   **{"store_schema": False, "write_statistics": False, **options})


def write_twins(name: str, rows: list[Row], schema: Any = None, **options: Any) -> None:
    write(name, pa.Table.from_pylist(rows, schema), **options)
    (FOLDER / f"{name}.jsonl").write_text("".join(json.dumps(row) + "\n" for row in rows))


def record(name: object, values: list[str | None]) -> str:
    return f"{name}|{' / '.join(value for value in values if value)};"


def words_or_null(rng: random.Random) -> str | None:
    return None if rng.random() < 0.2 else " ".join(rng.choices(WORDS, k=rng.randrange(3)))


def write_matrix(rng: random.Random) -> None:
    """The same rows in each codec, page version and encoding.

    The ids need deltas of few bits and of 64. The dictionary of `title` fills up midway, so that
    its chunk turns PLAIN. `unread` is in a codec that cannot be read, and so must not be."""
    ids = [*range(-5, 130), *(rng.getrandbits(64) - 2**63 for _ in range(15))]
    rows: list[Row] = [
        {"id": name, "title": words_or_null(rng), "unread": 0,
         "text": rng.choice([None, [words_or_null(rng) for _ in range(rng.randrange(4))]])}
        for name in ids]
    (FOLDER / "matrix.txt").write_text("".join(
        record(row["id"], [row["title"], *(row["text"] or [])]) for row in rows))
    encodings: dict[str, dict[str, Any]] = {
        "plain": {},
        "dictionary": {"use_dictionary": True, "dictionary_pagesize_limit": 200},
        "lengths": {"column_encoding": {
            "id": "DELTA_BINARY_PACKED", **dict.fromkeys(STRINGS, "DELTA_LENGTH_BYTE_ARRAY")}},
        "prefixes": {"column_encoding": {
            "id": "BYTE_STREAM_SPLIT", **dict.fromkeys(STRINGS, "DELTA_BYTE_ARRAY")}}}
    for codec in CODECS:
        for version in (1, 2):
            for encoding, options in encodings.items():
                write(f"matrix_{codec}_v{version}_{encoding}", pa.Table.from_pylist(rows),
                      compression={"unread": "brotli", **dict.fromkeys(("id", *STRINGS), codec)},
                      data_page_version=f"{version}.0", row_group_size=140, write_batch_size=30,
                      data_page_size=300, write_page_checksum=encoding == "dictionary",
                      write_statistics=encoding == "plain", write_page_index=encoding == "lengths",
                      **{"use_dictionary": False, **options})


def write_types() -> None:
    """A column for each type. A line of types.txt has its name, and the records that it gives."""
    moment = datetime(2024, 2, 29, 13, 14, 15)
    early = datetime(1969, 12, 31, 23, 59, 59, 250000)
    columns: dict[str, tuple[Any, list[Any], list[str | None]]] = {
        "int8": (pa.int8(), [-128, 127], ["-128", "127"]),
        "int32": (pa.int32(), [2**31 - 1, -2**31], ["2147483647", "-2147483648"]),
        "int64": (pa.int64(), [-2**63, 0], [str(-2**63), "0"]),
        "uint32": (pa.uint32(), [2**32 - 1, 1], [str(2**32 - 1), "1"]),
        "uint64": (pa.uint64(), [2**64 - 1, None], [str(2**64 - 1), None]),
        "half": (pa.float16(), [-1.5, 0.25], ["-1.5", "0.25"]),
        "float": (pa.float32(), [0.1, float("nan")], ["0.1", None]),
        "double": (pa.float64(), [0.1 + 0.2, 1234567.0], ["0.30000000000000004", "1234567"]),
        "price": (pa.decimal128(5, 2), [Decimal("-0.05"), Decimal("123.40")], ["-0.05", "123.40"]),
        "huge": (pa.decimal256(76), [10**76 - 1, -256], [str(10**76 - 1), "-256"]),
        "date": (pa.date32(), [moment.date(), date(1600, 1, 1)], ["2024-02-29", "1600-01-01"]),
        "time": (pa.time64("us"), [time(1, 2, 3, 4), time()], ["01:02:03.000004", "00:00:00"]),
        "local": (pa.timestamp("ms"), [moment, early],
                  ["2024-02-29T13:14:15", "1969-12-31T23:59:59.250"]),
        "utc": (pa.timestamp("ns", "UTC"), [moment.replace(tzinfo=timezone.utc), None],
                ["2024-02-29T13:14:15Z", None]),
        "unique": (pa.uuid(), [uuid.UUID(int=2**127 + 171).bytes, None],
                   ["80000000-0000-0000-0000-0000000000ab", None]),
        "fixed": (pa.binary(3), [b"abc", b"abd"], ["abc", "abd"]),
        "bytes": (pa.binary(), [b"caf\xe9", b""], ["café", None]),
        "flag": (pa.bool_(), [True, None], [None, None]),
        "nothing": (pa.null(), [None, None], [None, None]),
    }
    table = pa.table({name: pa.array(values, kind) for name, (kind, values, _) in columns.items()})
    write("types", table)
    write("types_v2", table, data_page_version="2.0", use_dictionary=False,
          store_decimal_as_integer=True,
          column_encoding={"int32": "DELTA_BINARY_PACKED", "fixed": "DELTA_BYTE_ARRAY",
                           **dict.fromkeys(("float", "double", "huge"), "BYTE_STREAM_SPLIT")})
    write("int96", table.select(["local"]), use_deprecated_int96_timestamps=True)
    (FOLDER / "types.txt").write_text("".join(
        f"{name}\t{record(1, texts[:1])}{record(2, texts[1:])}\n"
        for name, (_, _, texts) in columns.items()))


def write_nested(rng: random.Random) -> None:
    def some(make: Any) -> list[Any] | None:
        return rng.choice([None, *([make() for _ in range(count)] for count in (0, 1, 2, 3))])

    def text() -> str | None:
        return words_or_null(rng)

    rows: list[Row] = [
        {"_id": f"d{number}", "title": text(),
         "meta": {"url": f"u{number}", "tags": some(text), "year": 2000 + number},
         "text": some(lambda: {"role": text(), "parts": some(lambda: some(text)), "done": True}),
         "notes": rng.choice([None, {word: text() for word in rng.sample(WORDS, 2)}])}
        for number in range(30)]
    strings = pa.list_(pa.string())
    message = pa.struct({"role": pa.string(), "parts": pa.list_(strings), "done": pa.bool_()})
    schema = pa.schema({
        "_id": pa.string(), "title": pa.string(),
        "meta": pa.struct({"url": pa.string(), "tags": strings, "year": pa.int32()}),
        "text": pa.list_(message), "notes": pa.map_(pa.string(), pa.string())})
    write_twins("nested", rows, schema, row_group_size=20, data_page_size=1, write_batch_size=8)
    (FOLDER / "nested_roles.txt").write_text("".join(
        record(row["_id"], [item["role"] for item in row["text"] or []]) for row in rows))


def write_ids() -> None:
    """The ways in which ids are chosen. Row groups are small, so that shards have places to cut."""
    tables: dict[str, list[Row]] = {
        "passages": [{"docid": n // 3, "pid": f"p{n}", "text": "x"} for n in range(9)],
        "restarts": [{"docid": f"d{n // 3}", "pid": n % 3, "text": "x"} for n in range(9)],
        "titles": [{"text": "x", "title": f"T{n}"} for n in range(3)],
        "pisa": [{"title": f"T{n}", "content": "x"} for n in range(3)],
        "numbered": [{"id": None, "uid": "same", "text": f"w{n}", "title": "T"} for n in range(14)],
        "gaps": [{"id": name, "docno": other, "text": "x"} for name, other in (
            ("a", "1"), (None, "2"), (None, None), (" ", "4"), ("e", "5"))],
        "lists": [{"id": names, "text": "x"} for names in (["a"], ["b", "c"], ["d"])]}
    for name, rows in tables.items():
        write_twins(f"ids_{name}", rows, row_group_size=2)


def write_vectors() -> None:
    weights: list[dict[str, float]] = [{"cat": 1.25, "dog": 0.5}, {}, {"dog": 2.0, "東京": 3.0}]
    forms = {"map": pa.map_(pa.string(), pa.float32()),
             "pairs": pa.list_(pa.struct({"token": pa.string(), "weight": pa.float64()})),
             "struct": pa.struct(dict.fromkeys(("cat", "dog", "東京"), pa.float64()))}
    for form, kind in forms.items():
        vectors = [list(vector.items()) if form == "pairs" else vector for vector in weights]
        write(f"vector_{form}", pa.table({"id": list("abc"), "vector": pa.array(vectors, kind)}))
    (FOLDER / "vector.jsonl").write_text("".join(
        json.dumps({"id": name, "vector": vector}) + "\n" for name, vector in zip("abc", weights)))
    write("vector_dense", pa.table({"id": ["a"], "vector": [[0.5, 0.25]]}))


def write_large_pages() -> None:
    """Six texts of 420 kB: a dictionary page of three, and a PLAIN page of three. And one text
    that is too large for the least cap, in the codec whose pages must be held whole."""
    table = pa.table({"text": [f"w{number} " * 140_000 for number in range(6)]})
    for codec in CODECS[1:]:
        write(f"large_{codec}", table, compression=codec, write_batch_size=3,
              dictionary_pagesize_limit=2**20, data_page_size=2**20)
    write("past_cap", pa.table({"text": ["word" + " " * 10_000_000]}), compression="lz4")


class OpenKeys(encryption.KmsClient):  # type: ignore[misc]
    """Stores the keys as they are, since nothing here is a secret."""

    def wrap_key(self, key_bytes: bytes, master_key_identifier: str) -> bytes:
        return base64.b64encode(key_bytes)


def write_refused() -> None:
    table = pa.table({"id": ["a"], "text": ["open"], "secret": ["hidden"]})
    write("brotli", table, compression="brotli")
    for name, plaintext_footer in (("encrypted", False), ("encrypted_column", True)):
        settings = encryption.EncryptionConfiguration(
            footer_key="f", column_keys={"c": ["secret"]}, plaintext_footer=plaintext_footer)
        factory = encryption.CryptoFactory(lambda _: OpenKeys())
        write(name, table, encryption_properties=factory.file_encryption_properties(
            encryption.KmsConnectionConfig(), settings))
    write("no_rows", table.slice(0, 0))
    write("no_text", pa.table({"id": ["a"], "prose": ["x"]}))
    write("other_text", pa.table({"id": ["a"], "title": ["T"], "prose": ["word " * 100]}))
    summary = pq.read_metadata(FOLDER / "ids_titles.parquet")
    summary.set_file_path("ids_titles.parquet")
    summary.write_metadata_file(FOLDER / "summary.parquet")


def main() -> None:
    if pa.__version__ != PYARROW_VERSION:
        sys.exit(f"this needs pyarrow {PYARROW_VERSION}, not {pa.__version__}")
    shutil.rmtree(FOLDER, ignore_errors=True)
    FOLDER.mkdir()
    write_matrix(random.Random(1))
    write_types()
    write_nested(random.Random(2))
    write_ids()
    write_vectors()
    write_large_pages()
    write_refused()


if __name__ == "__main__":
    main()
