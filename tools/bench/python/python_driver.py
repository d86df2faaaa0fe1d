"""Uses one engine from Python as its documentation suggests, and prints the times.

usage: python_driver.py ENGINE CORPUS QUERIES INDEX

At the first line of stdin it builds a BM25 index from a generator of dicts, and prints the seconds.
Each further line asks for a pass: `single` for top-10 queries one at a time, or `batch` for a
top-1000 batch. The reply is the microseconds a query, and the hits. Builds and batches get two
threads. No engine stems or drops stop words.
"""
import os
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

THREADS = 2
SINGLE_QUERIES, BATCH_QUERIES = 300, 1000

Documents = Iterator[dict[str, str]]


class Searcher(NamedTuple):
    """Each returns the number of hits."""

    one: Callable[[str, int], int]
    batch: Callable[[list[str], int], int]


def with_pairdex(path: Path, documents: Documents) -> Searcher:
    pairdex = import_module("pairdex")
    pairdex.build(path, documents, freqs=True, memory="256M", threads=THREADS)
    index = pairdex.open(path, buffered=True, memory="256M", threads=THREADS)
    return Searcher(lambda text, top: len(list(index.search(text, top=top))),
                    lambda texts, top: len(index.search_batch(texts, top=top).to_dataframe()))


def with_tantivy(path: Path, documents: Documents) -> Searcher:
    """Its hits stay document addresses, since their ids would cost a read of the store each."""
    def one(text: str, top: int) -> int:
        return len(searcher.search(index.parse_query(text, ["text"]), top, count=False).hits)

    tantivy = import_module("tantivy")
    schema = tantivy.SchemaBuilder()
    schema.add_bytes_field("docno", stored=True, indexed=False)
    schema.add_text_field("text", index_option="freq")
    path.mkdir()
    index = tantivy.Index(schema.build(), str(path))
    writer = index.writer(256_000_000, THREADS)
    for each in documents:
        writer.add_document(tantivy.Document(docno=each["docno"].encode(), text=each["text"]))
    writer.commit()
    writer.wait_merging_threads()
    index.reload()
    searcher, pool = index.searcher(), ThreadPoolExecutor(THREADS)
    return Searcher(one, lambda texts, top: sum(pool.map(one, texts, [top] * len(texts))))


def with_pisa(path: Path, documents: Documents) -> Searcher:
    def batch(texts: list[str], top: int) -> int:
        topics = pandas.DataFrame({"qid": list(map(str, range(len(texts)))), "query": texts})
        return len(retrievers[top].transform(topics))

    pandas = import_module("pandas")
    index = import_module("pyterrier_pisa").PisaIndex(
        str(path), text_field="text", stemmer="none", stops="none", threads=THREADS)
    index.index(documents)
    retrievers = {top: index.bm25(num_results=top, threads=threads, query_algorithm=algorithm)
                  for top, threads, algorithm in ((10, 1, "block_max_wand"),
                                                  (1000, THREADS, "maxscore"))}
    return Searcher(lambda text, top: len(retrievers[top].search(text)), batch)


def with_bm25s(_: Path, documents: Documents) -> Searcher:
    """With numba, its fastest back end. Its index stays in memory."""
    def batch(texts: list[str], top: int) -> int:
        found = index.retrieve([text.split() for text in texts], k=top, show_progress=False,
                               n_threads=min(THREADS, len(texts)))
        return int((found.scores > 0).sum())

    bm25s = import_module("bm25s")
    index = bm25s.BM25(k1=0.9, b=0.4, backend="numba")
    index.index(bm25s.tokenize((each["text"] for each in documents), token_pattern="[a-z0-9]+",
                               stopwords=None, show_progress=False), show_progress=False)
    return Searcher(lambda text, top: batch([text], top), batch)


# Each with the modules that it imports before its time starts.
ENGINES: dict[str, tuple[Callable[[Path, Documents], Searcher], tuple[str, ...]]] = {
    "pairdex": (with_pairdex, ("pairdex",)), "tantivy": (with_tantivy, ("tantivy",)),
    "pisa": (with_pisa, ("pandas", "pyterrier_pisa")), "bm25s": (with_bm25s, ("bm25s",))}


def read(corpus: Path) -> Documents:
    with corpus.open(encoding="utf-8", newline="\n") as lines:
        for name, _, text in (line.partition("\t") for line in lines):
            yield {"docno": name, "text": text}


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def main() -> None:
    name, corpus, queries, path = sys.argv[1:]
    # What the packages print must not get among the replies.
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    build, modules = ENGINES[name]
    for module in modules:
        import_module(module)
    texts = [line.partition(":")[2] for line in Path(queries).read_text().splitlines()]
    sys.stdin.readline()
    seconds, searcher = timed(lambda: build(Path(path), read(Path(corpus))))
    print(seconds, file=replies, flush=True)
    singles, batch = texts[:SINGLE_QUERIES], texts[:BATCH_QUERIES]
    passes = {"single": (lambda: sum(searcher.one(text, 10) for text in singles), len(singles)),
              "batch": (lambda: searcher.batch(batch, 1000), len(batch))}
    for line in sys.stdin:
        work, count = passes[line.strip()]
        seconds, hits = timed(work)
        print(seconds * 1e6 / count, hits, file=replies, flush=True)


if __name__ == "__main__":
    main()
