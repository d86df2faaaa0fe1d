"""Checks each engine's answers to a cell, and measures how far the rankings agree."""
import filecmp
from collections import defaultdict
from pathlib import Path
from statistics import fmean

import pairdex
from driver import Driver
from harness import Argument, Bench, Failure, Figures, check_hits, is_stale
from workloads import Cell

# Tantivy's parameters cannot be set, so its rankings are compared with Pairdex's at the same.
BM25_OF_PEER = {"tantivy": ("--k1", "1.2", "--b", "0.75")}


def read_run(run: Path) -> dict[str, list[str]]:
    """Each query's documents in a TREC run, best first."""
    ranking = defaultdict(list)
    for line in run.read_text().splitlines():
        qid, _, name, *_ = line.split()
        ranking[qid].append(name)
    return dict(ranking)


def read_answers(answers: Path) -> list[tuple[int, list[str]]]:
    """The hits and ids that a peer's driver wrote for each query."""
    return [(int(hits), ids) for hits, *ids in map(str.split, answers.read_text().splitlines())]


def answer(bench: Bench, cell: Cell, index: Path, answers: Path, *options: Argument) -> float:
    """Answers by Pairdex's command line. Returns the mean blocks a query."""
    work = cell.workload
    kind: list[Argument] = ["--top", work.top] if work.top else ["--count"]
    _, columns = pairdex.query_with_stats(bench, index, cell.queries, answers, "--buffered",
                                          "--op", work.op, *kind, *options)
    return fmean(columns["blocks"])


def check_pairdex(bench: Bench, cell: Cell, index: Path) -> Figures:
    """Counts must equal the oracle's, and a run must equal that of --exhaustive byte for byte."""
    def ranked_hits(run: Path) -> list[int]:
        ranking = read_run(run)
        return [len(ranking.get(str(qid), ())) for qid in range(1, len(cell.hits) + 1)]

    answers = cell.queries.with_suffix(".pairdex")
    figures = {"blocks": answer(bench, cell, index, answers)}
    if not cell.workload.top:
        check_hits(answers, cell.hits)
        return figures
    check_hits(answers, cell.hits, ranked_hits)
    exhaustive = cell.queries.with_suffix(".exhaustive")
    if is_stale(exhaustive, index, cell.queries):
        answer(bench, cell, index, exhaustive, "--exhaustive")
    if not filecmp.cmp(answers, exhaustive, shallow=False):
        raise Failure(f"{answers} differs from {exhaustive}")
    return figures


def check_peer(bench: Bench, name: str, driver: Driver, our_index: Path) -> Figures:
    """Checks its hits. When ranking, returns the mean share of Pairdex's results that it has."""
    cell = driver.cell
    answers, ours = cell.queries.with_suffix(f".{name}"), cell.queries.with_suffix(".compared")
    driver.ask("write", answers)
    check_hits(answers, cell.hits, lambda file: [hits for hits, _ in read_answers(file)])
    if not cell.workload.top:
        return {}
    answer(bench, cell, our_index, ours, *BM25_OF_PEER.get(name, ()))
    theirs = read_answers(answers)
    return {"shared": fmean(len(set(names) & set(theirs[int(qid) - 1][1])) / len(names)
                            for qid, names in read_run(ours).items())}
