"""The keywords that each call takes, with their types. docs/commands.md gives their meaning."""
import os
from collections.abc import Mapping, Sequence
from typing import Literal, TypedDict, get_args, get_origin

Path = str | os.PathLike[str]
Size = int | str  # bytes, or such as "256M"
Names = str | Sequence[str]  # a string may have commas


class Runtime(TypedDict, total=False):
    memory: Size
    threads: int
    temp_dir: Path


class OpenOptions(Runtime, total=False):
    buffered: bool


class Coding(Runtime, total=False):
    duplicates: Literal["keep", "last", "error"]
    codec: Literal["repair", "repair-fixed", "vbyte", "rice"]
    sampling: str
    bitmaps: Literal["auto", "off", "paper"]
    pairs_per_round: int
    rules: int
    block_size: Size


class MergeOptions(Coding, total=False):
    force: bool
    reorder: bool


class AddOptions(Coding, total=False):
    format: Literal["auto", "text", "lines", "tsv", "csv", "jsonl", "trec", "warc", "html",
                    "plaintext", "xml", "parquet", "ciff", "pisa"]
    record: str
    encoding: str
    id_field: str
    text_field: Names
    exclude: str | Sequence[str]
    strict: bool
    pack: int
    freqs: bool
    positions: bool
    fields: Names
    store: bool
    store_field: Names
    impacts: bool
    impact_scale: float
    analyzer: Literal["standard", "anserini", "code", "whitespace"]
    fold_accents: bool
    stem: str
    stop_words: Path


class BuildOptions(AddOptions, total=False):
    force: bool
    reorder: bool
    shard: str | tuple[int, int]


class CountOptions(TypedDict, total=False):
    op: Literal["and", "or"]
    literal: bool
    pretokenized: bool
    limit: int
    skip_own_id: bool
    cache: Size
    io: Literal["uring", "pread"]
    depth: int
    intersect: Literal["auto", "merge", "skip", "svs-seq", "svs-bin", "svs-exp", "lookup", "by"]


class SearchOptions(CountOptions, total=False):
    top: int
    snippets: bool
    k1: float
    b: float
    field_weights: str | Mapping[str, float]
    scoring: Literal["exact", "anserini"]
    rm3: bool
    fb_docs: int
    fb_terms: int
    original_weight: float
    exhaustive: bool


class QueryFileOptions(TypedDict, total=False):
    query_format: Literal["auto", "lines", "bare", "priority", "csv", "jsonl", "topics",
                          "questions"]
    query_field: Names
    encoding: str
    strict: bool


class CountBatchOptions(CountOptions, QueryFileOptions, total=False):
    pass


class SearchBatchOptions(SearchOptions, QueryFileOptions, total=False):
    pass


KEYWORDS = {**BuildOptions.__annotations__, **OpenOptions.__annotations__,
            **SearchBatchOptions.__annotations__}
FLAGS = {name for name, kind in KEYWORDS.items() if kind is bool}


def choices_of(name: str) -> tuple[str, ...]:
    """Empty unless the keyword takes one of a few words."""
    kind = KEYWORDS.get(name)
    return get_args(kind) if get_origin(kind) is Literal else ()
