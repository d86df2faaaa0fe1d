"""Times the engines on one cell, warm or cold.

All of a cell's engines run at once as drivers, and take turns in rounds, so that a machine whose
speed drifts treats them alike. The best round of each counts.
"""
import mmap
import time
from collections.abc import Callable
from contextlib import ExitStack
from operator import itemgetter
from statistics import fmean, median

import page_cache
import pairdex
import rankings
from driver import Driver
from engines import Engine, Pairdex
from harness import Bench, Failure, Figures, say
from workloads import Cell

ROUNDS = 4
TURN_SECONDS = 0.2
# A warm-up goes on while its latest second beat the best pass by this factor.
SETTLED = 0.97
COLD_ROUNDS = 2
COLD_QUERIES = 200
TRIAL_QUERIES = 40
BATCH_THREADS = 2


def best_pass(driver: Driver, seconds: float) -> float:
    """Makes one pass over the queries, and more until the time is up."""
    end, best = time.monotonic() + seconds, driver.run()
    while time.monotonic() < end:
        best = min(best, driver.run())
    return best


def warm_up(engine: Engine, driver: Driver) -> None:
    best = best_pass(driver, max(engine.warm_up_seconds - 1, 0))
    while engine.warm_up_seconds and (latest := best_pass(driver, 1)) < SETTLED * best:
        best = latest


def choose(bench: Bench, cell: Cell, name: str, settings: tuple[str, ...],
           seconds: Callable[[str], float]) -> str:
    """The fastest setting. The trial is made once, and its outcome is kept for later runs."""
    def take() -> Figures:
        rounds = [[seconds(setting) for setting in settings] for _ in range(2)]
        return dict(zip(settings, map(min, *rounds)))

    if len(settings) == 1:
        return settings[0]
    trial = bench.measure(cell.corpus, f"trial.{name}", take, reuse=True)
    return min(trial, key=trial.__getitem__)


def check_cap(driver: Driver) -> None:
    if driver.peak_rss_bytes() > pairdex.CAP_MIB << 20:
        raise Failure(f"searching {driver.index} took {driver.peak_rss_bytes() / 2**20:.1f} MiB")


def take_turns(bench: Bench, cell: Cell, drivers: dict[Engine, Driver],
               figures: dict[Engine, Figures]) -> None:
    """Times drivers that are open and warm, and records each one's time with its other figures."""
    rounds = [{engine: best_pass(driver, TURN_SECONDS) for engine, driver in drivers.items()}
              for _ in range(ROUNDS)]
    for engine, driver in drivers.items():
        if isinstance(engine, Pairdex):
            check_cap(driver)
        micros = min(turns[engine] for turns in rounds) * 1e6 / len(cell.hits)
        bench.record(cell.corpus, f"warm.{cell.workload.name}.{engine.name}",
                     {**figures[engine], "micros": micros})


def warm(bench: Bench, cell: Cell, ours: Pairdex, engines: list[Engine]) -> None:
    """One thread, with the index in memory."""
    def key(engine: Engine) -> str:
        return f"warm.{cell.workload.name}.{engine.name}"

    def prepare(engine: Engine, driver: Driver) -> Figures:
        def seconds(setting: str) -> float:
            driver.ask("open", 1, setting)
            return driver.run()

        setting = choose(bench, cell, key(engine), engine.warm_settings(cell.workload), seconds)
        driver.ask("open", 1, setting)
        if engine is ours:
            checked = rankings.check_pairdex(bench, cell, our_index)
        else:
            checked = rankings.check_peer(bench, engine.name, driver, our_index)
        warm_up(engine, driver)
        return {"setting": setting, **checked}

    say(f"{cell.corpus.name}: warm {cell.workload.name}")
    our_index = ours.index(cell.corpus, cell.workload.content)
    with ExitStack() as stack:
        drivers = {engine: stack.enter_context(engine.start(cell))
                   for engine in engines if engine.warm_settings(cell.workload)}
        figures = {engine: prepare(engine, driver) for engine, driver in drivers.items()}
        take_turns(bench, cell, drivers, figures)


class ColdReader:
    """A driver whose postings and ids can be taken out of memory."""

    def __init__(self, engine: Engine, driver: Driver) -> None:
        self.driver = driver
        self._files = engine.cold_files(driver.index)
        self._mappings: list[tuple[int, int]] = []

    def _advise(self, advice: int) -> None:
        for address, size in self._mappings:
            self.driver.ask("advise", address, size, advice)

    def open(self, threads: int, setting: str) -> None:
        self.driver.ask("open", threads, setting)
        self._mappings = self.driver.mappings(self._files)
        if setting.startswith("mmap"):
            self._advise(mmap.MADV_RANDOM if setting == "mmap-random" else mmap.MADV_NORMAL)

    def run(self, start: int = 0, end: int | None = None) -> tuple[float, int]:
        """Evicts, then runs these queries. Returns their seconds, and the kernel's bytes read."""
        self._advise(mmap.MADV_DONTNEED)
        for file in self._files:
            page_cache.evict(file)
        before = self.driver.device_bytes()
        seconds = self.driver.run(start, end)
        return seconds, self.driver.device_bytes() - before

    def singly(self, setting: str, queries: int = COLD_QUERIES) -> Figures:
        """One query at a time, each on an evicted index."""
        self.open(1, setting)
        self.run(0, 1)
        seconds, sizes = zip(*(self.run(i, i + 1) for i in range(queries)))
        if sum(sizes) == 0:
            raise Failure(f"the kernel counts no bytes read from {self.driver.index}")
        return {"micros": fmean(seconds) * 1e6, "median_micros": median(seconds) * 1e6,
                "bytes": fmean(sizes)}

    def batch(self, threads: int, setting: str) -> Figures:
        """All the queries, on an index that is evicted once."""
        self.open(threads, setting)
        seconds, size = self.run()
        queries = len(self.driver.cell.hits)
        return {"micros": seconds * 1e6 / queries, "bytes": size / queries}


def cold(bench: Bench, cell: Cell, ours: Pairdex, engines: list[Engine]) -> None:
    """Three measures, each in microseconds a query.

    latency   One query at a time, with nothing cached before it.
    uncached  A batch on one thread in which no query gains from another's reads. Pairdex overlaps
              its queries. A peer answers one after the other, so this equals its latency.
    batch     A batch on two threads that starts cold, and in which each engine keeps what it read.
    """
    def key(measure: str, engine: Engine) -> str:
        return f"{measure}.{cell.workload.name}.{engine.name}"

    def prepare(engine: Engine, reader: ColdReader) -> tuple[str, str]:
        """The settings for single queries and for the batch."""
        if engine is ours:
            return "uncached", "cached"
        reader.open(1, "mmap")
        warm_up(engine, reader.driver)
        return (choose(bench, cell, key("latency", engine), engine.cold_settings,
                       lambda setting: float(reader.singly(setting, TRIAL_QUERIES)["micros"])),
                choose(bench, cell, key("batch", engine), engine.cold_settings,
                       lambda setting: float(reader.batch(BATCH_THREADS, setting)["micros"])))

    def turn(engine: Engine, reader: ColdReader) -> dict[str, Figures]:
        single, batch = settings[engine]
        latency = {**reader.singly(single), "setting": single}
        return {"latency": latency,
                "uncached": reader.batch(1, single) if engine is ours else latency,
                "batch": {**reader.batch(BATCH_THREADS, batch), "setting": batch}}

    say(f"{cell.corpus.name}: cold {cell.workload.name}")
    with ExitStack() as stack:
        readers = {engine: ColdReader(engine, stack.enter_context(engine.start(cell)))
                   for engine in engines if engine.cold_settings}
        settings = {engine: prepare(engine, reader) for engine, reader in readers.items()}
        rounds = [{engine: turn(engine, reader) for engine, reader in readers.items()}
                  for _ in range(COLD_ROUNDS)]
        if ours in readers:
            check_cap(readers[ours].driver)
    for engine in readers:
        for measure in rounds[0][engine]:
            best = min((turns[engine][measure] for turns in rounds), key=itemgetter("micros"))
            bench.record(cell.corpus, key(measure, engine), best)
