"""The section on speed from Python, beside tantivy-py, pyterrier-pisa and bm25s."""
import json
import sys
from functools import cache
from pathlib import Path

from harness import SOURCES, Bench, Corpus, Failure, Figures, execute, remove, say, warm
from rows import Row, between, figure

CORPORA = ("gcide", "passages")
PEERS = {"tantivy": "tantivy-py", "pisa": "pyterrier-pisa", "bm25s": "bm25s"}
# The peers cut some words otherwise, so their hits may differ by this part.
HITS_TOLERANCE = 0.1


def rows(label: str, key: str, form: str) -> list[Row]:
    return [Row(label, figure(f"python.pairdex/{key}"), form),
            *(Row(f"Times as fast as {package}", between(f"python.{name}", "python.pairdex", key),
                  ",.1f") for name, package in PEERS.items())]


ROWS = [*rows("**Build from an iterable**, s", "seconds", ".2f"),
        *rows("**Top-10, one query at a time**, µs", "single_micros", ",.0f"),
        *rows("**Top-1000 batch**, µs a query", "batch_micros", ",.0f")]


@cache
def interpreter(home: Path) -> Path:
    """A virtual environment with the peers, and with the package built from this checkout."""
    say("installing the Python packages")
    execute(sys.executable, "-m", "venv", home)
    execute(home / "bin/pip", "install", "-r", SOURCES / "python/requirements.txt")
    execute(home / "bin/pip", "install", SOURCES.parents[1])
    return home / "bin/python"


def python(bench: Bench, corpus: Corpus) -> None:
    def take(name: str) -> Figures:
        index, out = bench.path(corpus, "variant"), bench.path(corpus, "python.json")
        program = interpreter(bench.work / "peers/python")
        remove(index)
        warm(corpus.text)
        execute(program, SOURCES / "python/python_driver.py", name, corpus.text, corpus.queries,
                index, out)
        remove(index)
        return dict(json.loads(out.read_text()))

    if corpus.name not in CORPORA:
        return
    ours = bench.measure(corpus, "python.pairdex", lambda: take("pairdex"))["hits"]
    for name, package in PEERS.items():
        theirs = bench.measure(corpus, f"python.{name}", lambda: take(name), reuse=True)["hits"]
        if abs(theirs - ours) > HITS_TOLERANCE * ours:
            raise Failure(f"{package} finds {theirs} hits on {corpus.name}, and Pairdex {ours}")
