"""The section on speed from Python, beside tantivy-py, pyterrier-pisa and bm25s."""
import sys
from contextlib import ExitStack
from functools import cache
from itertools import product
from pathlib import Path

from driver import Server
from harness import SOURCES, Bench, Corpus, Failure, Figures, execute, remove, say, warm
from rows import Row, between, figure

DRIVER = SOURCES / "python/python_driver.py"
CORPORA = ("gcide", "passages")
PEERS = {"tantivy": "tantivy-py", "pisa": "pyterrier-pisa", "bm25s": "bm25s"}
# The peers cut some words otherwise, so their hits may differ by this part.
HITS_TOLERANCE = 0.1
PASSES = ("single", "batch")
ROUNDS = 8


def rows(label: str, key: str, form: str) -> list[Row]:
    return [Row(label, figure(f"python.pairdex/{key}"), form),
            *(Row(f"Times as fast as {package}", between(f"python.{name}", "python.pairdex", key))
              for name, package in PEERS.items())]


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


class Package:
    """A process that has built an index with one package, and makes passes over the queries."""

    def __init__(self, stack: ExitStack, bench: Bench, corpus: Corpus, name: str) -> None:
        program = interpreter(bench.work / "peers/python")
        index = bench.path(corpus, f"python-{name}")
        say(f"{corpus.name}: python.{name}")
        remove(index)
        stack.callback(remove, index)
        warm(corpus.text)
        self._server = stack.enter_context(Server(f"{name} from Python on {corpus.name}", program,
                                                  DRIVER, name, corpus.text, corpus.queries, index))
        self.figures: Figures = {"seconds": float(self._server.ask("build"))}

    def make_pass(self, kind: str) -> None:
        micros, self.figures[f"{kind}_hits"] = map(float, self._server.ask(kind).split())
        self.figures[f"{kind}_micros"] = min(micros, self.figures.get(f"{kind}_micros", micros))


def python(bench: Bench, corpus: Corpus) -> None:
    """The packages build one after the other, and then take turns at the queries."""
    if corpus.name not in CORPORA:
        return
    with ExitStack() as stack:
        packages = {name: Package(stack, bench, corpus, name) for name in ("pairdex", *PEERS)}
        for kind, _, package in product(PASSES, range(ROUNDS), packages.values()):
            package.make_pass(kind)
    for (name, package), kind in product(packages.items(), PASSES):
        ours, theirs = (each.figures[f"{kind}_hits"] for each in (packages["pairdex"], package))
        if abs(theirs - ours) > HITS_TOLERANCE * ours:
            raise Failure(f"{corpus.name}: {name} finds {theirs:.0f} hits, and Pairdex {ours:.0f}")
    for name, package in packages.items():
        bench.record(corpus, f"python.{name}", package.figures)
