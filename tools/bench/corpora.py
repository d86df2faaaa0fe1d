"""The corpora, and the query files and other forms that are derived from them."""
import hashlib
import json
import os
import random
import sys
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

from harness import SOURCES, Bench, Corpus, Failure, execute, remove, say
from make_corpus import WORD

DRAWN_QUERIES = 1000
LONG_QUERY_WORDS = 12
LONGEST_WORD = 40


def prepare(bench: Bench, name: str, folder: Path) -> Corpus:
    """Makes a corpus unless it is there, and drops results that came from another edition of it."""
    corpus = Corpus(name, folder / f"{name}.tsv", folder / f"{name}.queries")
    if not (corpus.text.exists() and corpus.queries.exists()):
        say(f"{name}: making the corpus")
        execute(sys.executable, SOURCES / "make_corpus.py", name, folder)
        os.sync()  # or else the first build shares the disk with the writing of the corpus
    edition = {"bytes": corpus.text.stat().st_size,
               "queries_sha256": hashlib.sha256(corpus.queries.read_bytes()).hexdigest()}
    if bench.results().get(name, {}).get("corpus") != edition:
        remove(bench.work / name)
        bench.store(name, {"corpus": edition})
    return corpus


def documents(corpus: Corpus) -> Iterator[tuple[bytes, bytes]]:
    with corpus.text.open("rb") as lines:
        for line in lines:
            name, _, text = line.rstrip(b"\n").partition(b"\t")
            yield name, text


def write_synced(path: Path, records: Iterable[bytes]) -> None:
    """Waits for the disk, so that the writing does not slow the step that is timed next."""
    with path.open("wb") as out:
        out.writelines(records)
        out.flush()
        os.fsync(out.fileno())


def query_texts(queries: Path, count: int) -> list[str]:
    return [line.partition(":")[2] for line in queries.read_text().splitlines()[:count]]


def write_queries(path: Path, texts: Iterable[str]) -> Path:
    """Leaves an equal file untouched, so that the oracle's counts for it stay valid."""
    content = "".join(f"{number}:{text}\n" for number, text in enumerate(texts, 1))
    if not path.exists() or path.read_text() != content:
        path.write_text(content)
    return path


def random_runs(corpus: Corpus, size: int, rng: random.Random) -> Iterator[list[bytes]]:
    """The whole words in `size` bytes of one document, from random places in the corpus."""
    with corpus.text.open("rb") as text:
        while True:
            text.seek(rng.randrange(corpus.text.stat().st_size))
            piece = text.readline(size).rpartition(b"\t")[2]
            yield WORD.findall(piece.lower())[1:-1]


def phrase_queries(bench: Bench, corpus: Corpus) -> Path:
    """Phrases of two to four words."""
    def phrases(rng: random.Random) -> Iterator[str]:
        for words in random_runs(corpus, 400, rng):
            length = rng.choice((2, 2, 3, 4))
            if len(words) >= length:
                yield '"' + b" ".join(words[:length]).decode() + '"'

    return write_queries(bench.path(corpus, "phrases.queries"),
                         islice(phrases(random.Random(1)), DRAWN_QUERIES))


def long_queries(bench: Bench, corpus: Corpus) -> Path:
    """Twelve different words that stand near each other in a document."""
    def texts(rng: random.Random) -> Iterator[str]:
        for words in random_runs(corpus, 1000, rng):
            distinct = sorted({word for word in words if len(word) <= LONGEST_WORD})
            if len(distinct) >= LONG_QUERY_WORDS:
                yield b" ".join(rng.sample(distinct, LONG_QUERY_WORDS)).decode()

    return write_queries(bench.path(corpus, "long.queries"),
                         islice(texts(random.Random(1)), DRAWN_QUERIES))


def game_queries(bench: Bench, corpus: Corpus, file: Path) -> Path:
    """The queries of search-benchmark-game, from its JSON lines."""
    try:
        texts = [json.loads(line)["query"] for line in file.read_text().splitlines() if line]
    except (ValueError, KeyError, TypeError) as error:
        raise Failure(f'{file}: each line must be a JSON object with a "query"') from error
    return write_queries(bench.path(corpus, "game.queries"), texts)


def as_tsv(name: bytes, text: bytes) -> bytes:
    return b"%s\t%s\n" % (name, text)


def as_jsonl(name: bytes, text: bytes) -> bytes:
    return json.dumps({"id": name.decode(), "contents": text.decode()}).encode() + b"\n"


def as_trec(name: bytes, text: bytes) -> bytes:
    escaped = text.replace(b"&", b"&amp;").replace(b"<", b"&lt;").replace(b">", b"&gt;")
    return b"<DOC>\n<DOCNO>%s</DOCNO>\n<TEXT>\n%s\n</TEXT>\n</DOC>\n" % (name, escaped)
