"""usage: write_parquet.py TSV PARQUET

Writes a collection as pyarrow does by default: with Snappy, dictionaries and pages of version 1.
Row groups have about 100 MB, like those of Hugging Face's data sets."""
import sys

import pyarrow as pa
import pyarrow.parquet as pq

ROW_GROUP_BYTES = 100_000_000


def main(source: str, target: str) -> None:
    schema = pa.schema({"id": pa.string(), "text": pa.string()})
    with open(source, "rb") as lines, pq.ParquetWriter(target, schema) as writer:
        while group := lines.readlines(ROW_GROUP_BYTES):
            ids, _, texts = zip(*(line.rstrip(b"\n").partition(b"\t") for line in group))
            writer.write_table(pa.table({"id": ids, "text": texts}, schema))


if __name__ == "__main__":
    main(*sys.argv[1:])
