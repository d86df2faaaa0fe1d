"""Pairdex, through its command line. Its times are those of the whole process."""
import json
from pathlib import Path

from harness import (Argument, Bench, Corpus, Failure, Figures, Runner, Usage, check_hits, execute,
                     is_stale, read_table, warm)

CAP_MIB = 256
BUILD_RUNS = 2


def capped(usage: Usage, cap_mib: int, what: str) -> Usage:
    if usage.rss_bytes > cap_mib << 20:
        raise Failure(f"{what} took {usage.rss_bytes / 2**20:.1f} MiB under -S {cap_mib}M")
    return usage


def stats(runner: Runner, index: Path, *options: Argument) -> Figures:
    return dict(json.loads(execute(runner.pairdex, "stats", index, "--json", *options)))


def write_figures(runner: Runner, index: Path, usage: Usage) -> Figures:
    """The summary of a command that wrote an index, and that index's statistics."""
    return {**usage.figures(), **stats(runner, index), "seconds": usage.seconds,
            "cpu_seconds": usage.cpu_seconds}


def build_index(runner: Runner, index: Path, text: Path, *options: Argument,
                cap_mib: int = CAP_MIB, runs: int = BUILD_RUNS) -> Figures:
    warm(text)
    usage = runner.timed(runner.pairdex, "build", "-f", "--json", "-S", f"{cap_mib}M", *options,
                         index, text, runs=runs)
    return write_figures(runner, index, capped(usage, cap_mib, f"building {index}"))


def index_path(bench: Bench, corpus: Corpus, content: str) -> Path:
    return bench.path(corpus, f"pairdex-{content}")


def content_options(content: str) -> list[str]:
    return [] if content == "docs" else [f"--{content}"]


def build(bench: Bench, corpus: Corpus, content: str) -> Figures:
    """Times the build of the index whose content is docs, freqs or positions, on two threads."""
    return bench.measure(corpus, f"pairdex.build.{content}", lambda: build_index(
        bench, index_path(bench, corpus, content), corpus.text, "-j", 2, *content_options(content)))


def current_index(bench: Bench, corpus: Corpus, content: str) -> Path:
    """The index, built once more if the program is newer."""
    index = index_path(bench, corpus, content)
    if is_stale(index, bench.pairdex):
        build_index(bench, index, corpus.text, *content_options(content), runs=1)
    return index


def baseline(bench: Bench, corpus: Corpus) -> None:
    """Makes sure of the index of ids and of its figures. A build time that is stored stays, since
    it was taken beside the peers'."""
    if "pairdex.build.docs" not in bench.results()[corpus.name]:
        build(bench, corpus, "docs")
    current_index(bench, corpus, "docs")


def query(runner: Runner, index: Path, queries: Path, answers: Path, *options: Argument,
          cap_mib: int = CAP_MIB, runs: int = 1) -> Usage:
    usage = runner.timed(runner.pairdex, "query", index, "-q", queries, "-o", answers,
                         "-S", f"{cap_mib}M", *options, runs=runs)
    return capped(usage, cap_mib, f"searching {index}")


def query_with_stats(runner: Runner, index: Path, queries: Path, answers: Path, *options: Argument,
                     cap_mib: int = CAP_MIB, runs: int = 1) -> tuple[Usage, dict[str, list[int]]]:
    """Also returns the columns of --io-stats."""
    table = runner.work / "io-stats.tsv"
    usage = query(runner, index, queries, answers, "--io-stats", table, *options,
                  cap_mib=cap_mib, runs=runs)
    return usage, read_table(table)


def check_index(bench: Bench, corpus: Corpus, index: Path) -> None:
    """The index must count the corpus's queries as the oracle does."""
    answers = bench.path(corpus, "variant.answers")
    query(bench, index, corpus.queries, answers, "--count", "--buffered")
    check_hits(answers, bench.oracle(corpus, corpus.queries))
