"""The section on learned sparse vectors: exact top-k by the dot product, warm, on one thread.

The collection is the synthetic one of vectors.py. It and the peers' indexes stay in the work
directory. Every engine's rankings must have the scores that brute force finds.
"""
import json
from contextlib import ExitStack
from pathlib import Path

import pairdex
import race
import rankings
import vectors
from driver import Driver
from engines import BUILD_THREADS, Engine, Lucene, Pairdex, Pisa
from formats import made
from harness import Argument, Bench, Corpus, Failure, Figures, is_stale, say, warm
from rows import Row, between, figure
from workloads import Cell, Workload

NAME = "impacts"
DOCUMENTS = 1_000_000
TOPS = (10, 1000)
CONTENT = "impacts"
TRIAL_QUERIES = 10

Answers = list[dict[str, int]]


class PairdexImpacts(Pairdex):
    def index(self, corpus: Corpus, content: str) -> Path:
        index = pairdex.index_path(self.bench, corpus, content)
        self.bench.measure(corpus, f"{self.name}.build.{content}", lambda: pairdex.build_index(
            self.bench, index, corpus.text, "-j", BUILD_THREADS, "--impacts", runs=1),
            reuse=not is_stale(index, self.bench.pairdex))
        return index


class LuceneImpacts(Lucene):
    def builder(self) -> list[Argument]:
        return [*self.java, "Impacts"]

    def warm_settings(self, workload: Workload) -> tuple[str, ...]:
        return ("warm", "warm-exhaustive")


class PisaImpacts(Pisa):
    def index(self, corpus: Corpus, content: str, timed: bool = False) -> Path:
        """It is built from the lists, since PISA's package cannot read vectors by itself."""
        lists = Corpus(corpus.name, corpus.text.with_name("lists"), corpus.queries)
        return super().index(lists, content, timed)


def check_scores(name: str, ranked: list[list[str]], answers: Answers, top: int) -> None:
    """Documents of equal score may come in any order."""
    for qid, (ids, best) in enumerate(zip(ranked, answers, strict=True), 1):
        if [best.get(doc) for doc in dict.fromkeys(ids)] != list(best.values())[:top]:
            raise Failure(f"{name}: query {qid} does not get its best {top} vectors")


def check_pairdex(bench: Bench, cell: Cell, index: Path, answers: Answers) -> Figures:
    """By the command line, whose ties and printed scores must be right too."""
    run, top = bench.path(cell.corpus, "run.txt"), cell.workload.top
    _, columns = pairdex.query_with_stats(bench, index, cell.queries.with_suffix(".jsonl"), run,
                                          "--buffered", "--top", top)
    lines = map(str.split, run.read_text().splitlines())
    if [(int(qid), doc, float(score)) for qid, _, doc, _, score, _ in lines] != [
            (qid, *hit) for qid, best in enumerate(answers, 1) for hit in list(best.items())[:top]]:
        raise Failure(f"{run} differs from the answers of brute force")
    return {"blocks": sum(columns["blocks"]) / len(answers)}


def prepare(bench: Bench, engine: Engine, driver: Driver, answers: Answers) -> Figures:
    """Finds the engine's fastest setting, checks its answers under that, and warms it up."""
    def seconds(setting: str) -> float:
        driver.ask("open", 1, setting)
        return min(driver.run(0, TRIAL_QUERIES) for _ in range(2))

    cell, file = driver.cell, bench.path(driver.cell.corpus, "answers.txt")
    setting = race.choose(bench, cell, f"{cell.workload.name}.{engine.name}",
                          engine.warm_settings(cell.workload), seconds)
    driver.ask("open", 1, setting)
    if isinstance(engine, Pairdex):
        return {"setting": setting, **check_pairdex(bench, cell, driver.index, answers)}
    driver.ask("write", file)
    check_scores(engine.name, [ids for _, ids in rankings.read_answers(file)], answers,
                 cell.workload.top)
    return {"setting": setting}


def contest(bench: Bench, cell: Cell, engines: list[Engine], answers: Answers) -> None:
    say(f"{NAME}: warm {cell.workload.name}")
    with ExitStack() as stack:
        drivers = {}
        for engine in engines:
            index = engine.index(cell.corpus, CONTENT)
            warm(index)
            drivers[engine] = stack.enter_context(Driver(engine.name, engine.server(), index, cell))
        figures = {engine: prepare(bench, engine, driver, answers)
                   for engine, driver in drivers.items()}
        race.take_turns(bench, cell, drivers, figures)


def measure(bench: Bench, names: list[str], documents: int = DOCUMENTS) -> None:
    """`names` are those of the engines to run."""
    folder = made(bench, Corpus(NAME, Path(), Path()), f"collection-{documents}",
                  lambda path: vectors.generate(path, documents))
    corpus = Corpus(NAME, folder / "vectors.jsonl", folder / "queries.txt")
    answers: Answers = json.loads((folder / "answers.json").read_text())
    bench.record(corpus, "shape", json.loads((folder / "shape.json").read_text()))
    known = (PairdexImpacts(bench), LuceneImpacts(bench), PisaImpacts(bench))
    engines: list[Engine] = [engine for engine in known if engine.name in names]
    for top in TOPS:
        workload = Workload(f"top{top}", f"Top-{top}", "vectors", len(answers), "vector", top)
        hits = [min(len(best), top) for best in answers]
        contest(bench, Cell(corpus, workload, corpus.queries, hits), engines, answers)


def race_rows(top: int) -> list[Row]:
    ours, lucene, pisa = (f"warm.top{top}.{name}" for name in ("pairdex", "lucene", "pisa"))
    return [Row(f"**Top-{top}**: Pairdex, ms a query", figure(f"{ours}/micros", 1e3)),
            Row("Times as fast as Lucene", between(lucene, ours, "micros")),
            Row("Times as fast as PISA", between(pisa, ours, "micros")),
            Row("Blocks a query", figure(f"{ours}/blocks"), ",.0f")]


ROWS = [
    Row("Synthetic vectors", figure("shape/documents"), ",.0f"),
    Row("Postings, millions", figure("pairdex.build.impacts/postings", 1e6), ".0f"),
    Row("Sum of a vector's weights", figure("shape/document_weight"), ",.0f"),
    Row("Terms of a query", figure("shape/query_terms"), ".0f"),
    Row("Postings in their lists, millions", figure("shape/query_postings", 1e6)),
    Row("Build from JSON lines, Pairdex, s", figure("pairdex.build.impacts/seconds"), ".1f"),
    *(Row(f"Index, {label}, MB", figure(f"{label.lower()}.build.impacts/total_bytes", 1e6), ",.0f")
      for label in ("Pairdex", "Lucene", "PISA")),
    *(row for top in TOPS for row in race_rows(top)),
]
