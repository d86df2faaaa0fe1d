"""The section on what learned rules and reordering earn, beside Lucene's own reordering."""
import mmap
import random
import shutil
from dataclasses import replace
from pathlib import Path

import pairdex
import race
import rankings
from driver import Driver
from engines import BUILD_THREADS, Engine, Lucene, Pairdex
from harness import Argument, Bench, Corpus, Figures, is_stale, remove, size_bytes
from workloads import WORKLOADS, Workload, make_cell

SHUFFLE_SEED = 1
SMALL_CAP_MIB = 64
VARIANTS: dict[str, tuple[Argument, ...]] = {
    "unlearned": ("--rules", 0), "learned": (), "reordered": ("--reorder",)}


def build(bench: Bench, corpus: Corpus, variant: str, content: str) -> Path:
    """The index of one of the variants, built and timed if the program is newer."""
    index = bench.path(corpus, f"pairdex-{variant}-{content}")
    options: list[Argument] = ["-j", BUILD_THREADS, *VARIANTS[variant],
                               *pairdex.content_options(content)]
    bench.measure(corpus, f"{variant}.build.{content}",
                  lambda: pairdex.build_index(bench, index, corpus.text, *options, runs=1),
                  reuse=not is_stale(index, bench.pairdex))
    return index


class ReorderedPairdex(Pairdex):
    name = "reordered"

    def index(self, corpus: Corpus, content: str) -> Path:
        return build(self.bench, corpus, self.name, content)


class ReorderedLucene(Engine):
    name = "lucene-bp"
    warm_up_seconds = Lucene.warm_up_seconds

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self._plain = Lucene(bench)

    def index(self, corpus: Corpus, content: str) -> Path:
        """One run of the bisection serves the indexes of all contents."""
        def take() -> Figures:
            remove(*paths.values())
            pairs = [path for kind in paths
                     for path in (self._plain.index(corpus, kind), paths[kind])]
            usage = self.bench.timed(*self._plain.java, "Reorder", BUILD_THREADS, *pairs)
            return {**usage.figures(), **{kind: size_bytes(paths[kind]) for kind in paths}}

        paths = {kind: self.bench.path(corpus, f"{self.name}-{Lucene.version}-{kind}")
                 for kind in self.contents}
        self.bench.measure(corpus, f"{self.name}.build", take,
                           reuse=all(path.exists() for path in paths.values()))
        return paths[content]

    def server(self) -> list[Argument]:
        return self._plain.server()


def shuffle(text: Path, out: Path) -> None:
    with text.open("rb") as file, out.open("wb") as shuffled:
        with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
            ends = [data.tell() for _ in iter(data.readline, b"")]
            lines = list(zip([0, *ends], ends))
            random.Random(SHUFFLE_SEED).shuffle(lines)
            shuffled.writelines(data[start:end] for start, end in lines)


def other_builds(bench: Bench, corpus: Corpus) -> None:
    """Under a small cap, and from the shuffled corpus."""
    index, shuffled = bench.path(corpus, "variant"), bench.path(corpus, "shuffled.tsv")

    def variant(text: Path, *options: Argument, cap_mib: int = pairdex.CAP_MIB) -> Figures:
        figures = pairdex.build_index(bench, index, text, "-j", BUILD_THREADS, *options,
                                      cap_mib=cap_mib, runs=1)
        pairdex.check_index(bench, corpus, index)
        return figures

    bench.measure(corpus, "reordered.capped",
                  lambda: variant(corpus.text, "--reorder", cap_mib=SMALL_CAP_MIB))
    shuffle(corpus.text, shuffled)
    bench.measure(corpus, "shuffled.learned", lambda: variant(shuffled))
    bench.measure(corpus, "shuffled.reordered", lambda: variant(shuffled, "--reorder"))
    remove(index, shuffled)


def earnings(bench: Bench, corpus: Corpus) -> None:
    """AND counts on each variant, which take turns as the engines of the race do."""
    cell = make_cell(bench, corpus, WORKLOADS["and-count"], None)
    indexes = {variant: build(bench, corpus, variant, "docs") for variant in VARIANTS}
    seconds: dict[str, list[float]] = {variant: [] for variant in VARIANTS}
    for _ in range(race.ROUNDS):
        for variant, index in indexes.items():
            with Driver(variant, Pairdex(bench).server(), index, cell) as driver:
                driver.ask("open", 1, "warm")
                driver.run()
                seconds[variant].append(race.best_pass(driver, race.TURN_SECONDS))
    for variant, index in indexes.items():
        bench.record(corpus, f"{variant}.counts", {
            "micros": min(seconds[variant]) * 1e6 / len(cell.hits),
            **rankings.check_pairdex(bench, cell, index)})


def measure(bench: Bench, corpus: Corpus, workloads: list[Workload], game: Path | None,
            with_lucene: bool) -> None:
    earnings(bench, corpus)
    other_builds(bench, corpus)
    ours = ReorderedPairdex(bench)
    engines: list[Engine] = [ours, ReorderedLucene(bench)] if with_lucene else [ours]
    for workload in workloads:
        cell = make_cell(bench, corpus, workload, game)
        # Rankings are kept beside the queries, and equal scores come in another order here.
        queries = shutil.copy(cell.queries, cell.queries.with_stem(f"{workload.name}-reordered"))
        race.warm(bench, replace(cell, queries=Path(queries)), ours, engines)
