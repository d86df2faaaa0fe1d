"""Builds from the same documents in other forms. The forms stay in the work directory."""
import gzip
import os
import sys
from collections.abc import Callable, Iterable
from itertools import islice
from operator import itemgetter
from pathlib import Path

import corpora
import pairdex
from harness import SOURCES, Bench, Corpus, Failure, Figures, execute, remove

GZIP_FILES = 8
GZIP_LEVEL = 6
SMALL_FILES = 100_000
FILES_A_FOLDER = 1000
ROUNDS = 2


def made(bench: Bench, corpus: Corpus, name: str, write: Callable[[Path], None]) -> Path:
    """The file or directory of this name, written unless an earlier run finished it."""
    path = bench.path(corpus, name)
    if not path.exists():
        staged = bench.path(corpus, "unfinished")
        remove(staged)
        write(staged)
        os.sync()
        staged.rename(path)
    return path


def write_gzip_files(folder: Path, lines: Path) -> None:
    """Cuts the lines into files of about equal size."""
    folder.mkdir()
    with lines.open("rb") as source:
        for number in range(GZIP_FILES):
            part = source.read(lines.stat().st_size // GZIP_FILES + 1) + source.readline()
            (folder / f"{number}.jsonl.gz").write_bytes(gzip.compress(part, GZIP_LEVEL, mtime=0))


def write_small_files(folder: Path, documents: Iterable[tuple[bytes, bytes]]) -> None:
    for number, (_, text) in enumerate(documents):
        file = folder / f"{number // FILES_A_FOLDER:03}/{number:06}.txt"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(text)


def write_parquet(bench: Bench, corpus: Corpus, path: Path) -> None:
    """Debian has no pyarrow, so it is installed in the work directory."""
    home, folder = bench.work / "pyarrow", SOURCES / "parquet"
    execute(sys.executable, "-m", "venv", home)
    execute(home / "bin/pip", "install", "--no-compile", "-r", folder / "requirements.txt")
    execute(home / "bin/python", folder / "write_parquet.py", corpus.text, path)


def compare(bench: Bench, corpus: Corpus, forms: dict[str, Path]) -> None:
    """Builds from each form in turn. All must count as the oracle does, and hold equal postings."""
    def build(source: Path) -> Figures:
        figures = pairdex.build_index(bench, index, source, "-j", 2, runs=1)
        pairdex.check_index(bench, corpus, index)
        remove(index)
        return figures

    index = bench.path(corpus, "variant")
    rounds = [{name: build(source) for name, source in forms.items()} for _ in range(ROUNDS)]
    postings = {name: figures["postings"] for name, figures in rounds[0].items()}
    if len(set(postings.values())) > 1:
        raise Failure(f"the forms of {corpus.text} give different postings: {postings}")
    for name in forms:
        bench.record(corpus, f"formats.{name}",
                     min((builds[name] for builds in rounds), key=itemgetter("seconds")))


def formats(bench: Bench, corpus: Corpus) -> None:
    """TSV against JSON lines, TREC, gzip files and Parquet; and a directory of small files."""
    def converted(name: str, convert: Callable[[bytes, bytes], bytes],
                  count: int | None = None) -> Path:
        return made(bench, corpus, name, lambda path: corpora.write_synced(
            path, (convert(*document) for document in islice(corpora.documents(corpus), count))))

    jsonl = converted("copy.jsonl", corpora.as_jsonl)
    compare(bench, corpus, {
        "tsv": corpus.text, "trec": converted("copy.trec", corpora.as_trec), "jsonl": jsonl,
        "gzip": made(bench, corpus, "gzip", lambda path: write_gzip_files(path, jsonl)),
        "parquet": made(bench, corpus, "copy.parquet",
                        lambda path: write_parquet(bench, corpus, path))})
    first = Corpus(corpus.name, converted("first.tsv", corpora.as_tsv, SMALL_FILES), corpus.queries)
    files = made(bench, corpus, "files",
                 lambda path: write_small_files(path, corpora.documents(first)))
    compare(bench, first, {"first": first.text, "files": files})
