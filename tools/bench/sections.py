"""The sections that measure builds, settings and back ends on each corpus."""
from statistics import fmean, median

import corpora
import pairdex
import race
import yardsticks
from engines import Engine, Pairdex, Peer
from harness import (Bench, Corpus, Failure, Figures, check_hits, files_under, remove, speed_up,
                     warm)
from workloads import WORKLOADS, Workload, make_cell

DEPTH = 64
SHELL_QUERIES = 9


def builds(bench: Bench, corpus: Corpus, engines: list[Engine]) -> None:
    """Build times and index sizes. A peer builds only the indexes that it lacks."""
    for engine in engines:
        for content in engine.contents:
            if isinstance(engine, Peer):
                engine.index(corpus, content, timed=True)
            else:
                pairdex.build(bench, corpus, content)


def counts(bench: Bench, corpus: Corpus) -> None:
    """More on AND counts: their blocks, one query from the shell, and CRoaring's time."""
    index = pairdex.current_index(bench, corpus, "docs")

    def blocks() -> Figures:
        answers = bench.path(corpus, "variant.answers")
        _, columns = pairdex.query_with_stats(bench, index, corpus.queries, answers, "--count",
                                              "--buffered")
        check_hits(answers, bench.oracle(corpus, corpus.queries))
        return {name: fmean(column) for name, column in columns.items() if "blocks" in name}

    def from_shell() -> Figures:
        runs = [bench.timed(bench.pairdex, "query", index, "--buffered", "--count", text, runs=3)
                for text in corpora.query_texts(corpus.queries, SHELL_QUERIES)]
        return {"seconds": median(usage.seconds for usage in runs)}

    bench.measure(corpus, "pairdex.blocks", blocks)
    bench.measure(corpus, "pairdex.shell", from_shell)
    yardsticks.roaring(bench, make_cell(bench, corpus, WORKLOADS["and-count"], None))


def calls(bench: Bench, corpus: Corpus) -> None:
    """pairdex_search_one for each query beside a batch on one thread. They take turns."""
    def take(workload: Workload) -> Figures:
        cell = make_cell(bench, corpus, workload, None)
        seconds: dict[str, list[float]] = {"warm": [], "singly": []}
        with Pairdex(bench).start(cell) as driver:
            for setting in [*seconds] * race.ROUNDS:
                driver.ask("open", 1, setting)
                driver.run()
                seconds[setting].append(race.best_pass(driver, race.TURN_SECONDS))
        return {setting: min(times) * 1e6 / len(cell.hits) for setting, times in seconds.items()}

    for name in ("and-count", "or-top10"):
        bench.measure(corpus, f"calls.{name}", lambda: take(WORKLOADS[name]))


def scaling(bench: Bench, corpus: Corpus) -> None:
    """One thread against two, and small memory caps."""
    index, answers = bench.path(corpus, "variant"), bench.path(corpus, "variant.answers")

    def variant(cap_mib: int) -> Figures:
        figures = pairdex.build_index(bench, index, corpus.text, "-j", 2, cap_mib=cap_mib)
        usage = pairdex.query(bench, index, corpus.queries, answers, "--count", "--buffered",
                              cap_mib=cap_mib)
        check_hits(answers, bench.oracle(corpus, corpus.queries))
        remove(index)
        return {**figures, "query_rss_bytes": usage.rss_bytes}

    def build(threads: int) -> float:
        figures = pairdex.build_index(bench, index, corpus.text, "-j", threads, runs=1)
        remove(index)
        return float(figures["seconds"])

    def batch(threads: int) -> float:
        built = pairdex.index_path(bench, corpus, "docs")
        warm(built)
        usage = pairdex.query(bench, built, corpus.queries, answers, "--count", "--buffered",
                              "-j", threads, runs=2)
        check_hits(answers, bench.oracle(corpus, corpus.queries))
        return usage.seconds

    pairdex.baseline(bench, corpus)
    bench.measure(corpus, "threads.query", lambda: speed_up(batch))
    bench.measure(corpus, "threads.build", lambda: speed_up(build))
    bench.measure(corpus, "pairdex.build.64M", lambda: variant(64))
    bench.measure(corpus, "pairdex.build.32M", lambda: variant(32))


def backends(bench: Bench, corpus: Corpus) -> None:
    """Direct reads without a cache: io_uring, pread and fio, and the kernel's count of bytes."""
    index, answers = pairdex.index_path(bench, corpus, "docs"), bench.path(corpus, "cold.answers")

    def run(backend: str, threads: int, warm_blocks: list[int]) -> Figures:
        options = ("--count", "--cache", 0, "-j", threads, "--depth", DEPTH // threads,
                   "--io", backend)
        nothing = corpora.write_queries(bench.path(corpus, "wordless.queries"), ["?"])
        opening = pairdex.query(bench, index, nothing, answers, *options, runs=2)
        usage, columns = pairdex.query_with_stats(bench, index, corpus.queries, answers, *options,
                                                  runs=2 if backend == "uring" else 1)
        check_hits(answers, bench.oracle(corpus, corpus.queries))
        if columns["blocks"] != warm_blocks:
            raise Failure(f"{index}: a cold batch by {backend} counts other blocks than a warm one")
        return {"micros": usage.seconds * 1e6 / len(warm_blocks),
                "read_blocks": fmean(columns["read_blocks"]), "reads": fmean(columns["reads"]),
                "blocks_per_second": sum(columns["read_blocks"]) / usage.seconds,
                "read_bytes": sum(columns["read_bytes"]),
                "kernel_bytes": usage.device_bytes - opening.device_bytes}

    pairdex.current_index(bench, corpus, "docs")
    warm(index)
    _, table = pairdex.query_with_stats(bench, index, corpus.queries, answers, "--count",
                                        "--buffered", "-j", 2)
    largest = max(files_under(index), key=lambda file: file.stat().st_size)
    for threads in (1, 2):
        for backend in ("pread", "uring"):
            bench.measure(corpus, f"cold.{backend}.j{threads}",
                          lambda: run(backend, threads, table["blocks"]))
        # Never reused: a device's speed drifts.
        bench.measure(corpus, f"fio.j{threads}",
                      lambda: yardsticks.fio(bench, largest, threads, DEPTH // threads))
