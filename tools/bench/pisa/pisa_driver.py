"""PISA's side of the benchmark. driver.py describes the commands; a setting is an algorithm.

usage: pisa_driver.py build INDEX CORPUS freqs THREADS
       pisa_driver.py build INDEX BASENAME impacts THREADS
       pisa_driver.py serve INDEX QUERIES and|or|vector TOP

It calls the compiled module of pyterrier-pisa directly, once for a whole pass, so that no Python
runs between queries. The module makes a Python string of each id; the time that Python takes to
make as many strings is measured and taken off.
"""
import importlib.machinery
import importlib.util
import json
import os
import sys
import sysconfig
import time
from collections import Counter
from pathlib import Path
from typing import Any

import numpy

BATCH_DOCUMENTS = 10_000
# Letters and digits in lower case, and a space for any other byte.
FOLDED = bytes(ord(chr(c).lower()) if c < 128 and chr(c).isalnum() else 32 for c in range(256))
SEARCHED_FILES = ("bm25.", "quantized.", "fwd.termlex", "fwd.doclex")


def load_module() -> Any:
    """Importing the package itself would import PyTerrier."""
    folder = Path(sysconfig.get_path("platlib")) / "pyterrier_pisa"
    spec = importlib.machinery.PathFinder.find_spec("_pisathon", [str(folder)])
    if spec is None:
        sys.exit(f"{folder} holds no compiled module")
    return importlib.util.module_from_spec(spec)


# PISA logs to stdout, so the replies get a copy of it, and the log goes to stderr.
replies = os.fdopen(os.dup(1), "w", buffering=1)
os.dup2(2, 1)
pisa = load_module()


def open_index(index: Path, scorer: str = "bm25") -> Any:
    """The first call also compresses the lists and computes their block maxima."""
    context = pisa.RetrievalContext()
    pisa.prepare_index(context, str(index), "block_simdbp", scorer, "", bm25_k1=0.9, bm25_b=0.4)
    return context


def build(index: Path, corpus: Path, threads: int) -> None:
    """PISA's tokenizer cannot be replaced, so its text is cut beforehand, outside its time."""
    index.mkdir()
    text = index / "text"
    with corpus.open("rb") as lines, text.open("wb") as out:
        for name, _, body in (line.partition(b"\t") for line in lines):
            out.write(b"%s %s\n" % (name, body.translate(FOLDED)))
    start = time.perf_counter()
    pisa.index(str(text), str(index), "", BATCH_DOCUMENTS, threads)
    finish(index, "bm25", start)


def build_impacts(index: Path, basename: Path) -> None:
    """From a binary collection, which is already inverted."""
    index.mkdir()
    start = time.perf_counter()
    for part in ("docs", "freqs", "sizes"):
        (index / f"inv.{part}").symlink_to(f"{basename}.{part}")
    pisa.build_binlex(f"{basename}.terms", str(index / "fwd.termlex"))
    pisa.build_binlex(f"{basename}.documents", str(index / "fwd.doclex"))
    finish(index, "quantized", start)


def finish(index: Path, scorer: str, start: float) -> None:
    open_index(index, scorer)
    print(json.dumps({"seconds": time.perf_counter() - start}), file=replies)
    for file in index.iterdir():
        if not file.name.startswith(SEARCHED_FILES):
            file.unlink()


def term_weights(words: list[str], vectors: bool) -> dict[str, float]:
    if vectors:
        return dict(zip(words[::2], map(float, words[1::2])))
    return {term: float(count) for term, count in Counter(words).items()}


class Search:
    def __init__(self, index: Path, queries: Path, vectors: bool, top: int) -> None:
        self.algorithm = ""
        self._context, self._top = open_index(index, "quantized" if vectors else "bm25"), top
        self._options = {"query_weighted": 1} if vectors else {}
        texts = (line.partition(":")[2] for line in queries.read_text().splitlines())
        self._queries = [(number, term_weights(text.split(), vectors))
                         for number, text in enumerate(texts)]

    def _retrieve(self, start: int, end: int) -> tuple[float, list[int], list[str]]:
        """The seconds, and each result's query and id."""
        queries, room = self._queries[start:end], (end - start) * self._top
        numbers, ids, ranks, scores = (numpy.full(room, 0, dtype=kind)
                                       for kind in ("int32", "object", "int32", "float32"))
        before = time.perf_counter()
        size = pisa.retrieve(self._context, self.algorithm, queries, k=self._top, threads=1,
                             pretokenised=1, result_qidxs=numbers, result_docnos=ids,
                             result_ranks=ranks, result_scores=scores, **self._options)
        return time.perf_counter() - before, numbers[:size].tolist(), ids[:size].tolist()

    def run(self, start: int, end: int) -> str:
        seconds, numbers, ids = self._retrieve(start, end)
        joined = " ".join(ids)
        del ids
        before = time.perf_counter()
        strings = joined.split(" ")
        seconds -= time.perf_counter() - before
        del strings
        return f"{seconds} {len(numbers)}"

    def write(self, file: Path) -> None:
        rankings: list[list[str]] = [[] for _ in self._queries]
        _, numbers, ids = self._retrieve(0, len(rankings))
        for number, name in zip(numbers, ids):
            rankings[number].append(name)
        file.write_text("".join(f"{len(names)} {' '.join(names)}\n" for names in rankings))


def serve(search: Search) -> None:
    for line in sys.stdin:
        reply = ""
        match line.rstrip("\n").split(" "):
            case ["open", "1", algorithm]:
                search.algorithm = algorithm
            case ["run", start, end]:
                reply = search.run(int(start), int(end))
            case ["write", *words]:
                search.write(Path(" ".join(words)))
            case _:
                sys.exit(f"unexpected command: {line}")
        print(reply, file=replies)


def main() -> None:
    match sys.argv[1:]:
        case ["build", index, corpus, "freqs", threads]:
            build(Path(index), Path(corpus), int(threads))
        case ["build", index, basename, "impacts", _]:
            build_impacts(Path(index), Path(basename))
        case ["serve", index, queries, op, top]:
            serve(Search(Path(index), Path(queries), op == "vector", int(top)))
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
