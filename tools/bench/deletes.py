"""Deleting from 20 million documents under the least memory cap. It needs no corpus."""
import os
import random
import shutil
from pathlib import Path

import corpora
import pairdex
from harness import Bench, Corpus, Failure, Figures, execute, remove
from rows import Row, between, figure

DOCUMENTS = 20_000_000
CAP_MIB = 32
FEW_IDS = 100
RUNS = 2
MIB = 1 << 20

ROWS = [
    Row("Deleting half of 20 million ids under `-S 32M`, s", figure("deletes.ordered/seconds")),
    Row("The same ids shuffled, s", figure("deletes.shuffled/seconds")),
    Row("Peak RSS, MiB", figure("deletes.shuffled/rss_bytes", MIB), ".0f"),
    Row("Temporary space, MB", figure("deletes.shuffled/peak_temp_bytes", 1e6), ",.0f"),
    Row(f"Deleting {FEW_IDS} ids, s", figure("deletes.few/seconds"), ".3f"),
    Row("With `--store`, s", figure("deletes.few_stored/seconds"), ".3f"),
    Row("Speed with `--store` over that without",
        between("deletes.few", "deletes.few_stored", "seconds"), ".0f"),
]


def time_deletion(bench: Bench, index: Path, ids: Path, count: int) -> Figures:
    """The fastest of some runs, each on a fresh copy. The even ids have the term `even`."""
    copy, runs = index.with_name("variant"), []
    for _ in range(RUNS):
        remove(copy)
        shutil.copytree(index, copy)
        os.sync()
        usage = bench.timed(bench.pairdex, "delete", copy, "--ids", ids, "--json",
                            "-S", f"{CAP_MIB}M")
        runs.append(pairdex.capped(usage, CAP_MIB, f"deleting from {copy}"))
    answers = execute(bench.pairdex, "query", copy, "--count", "even", "odd")
    hits = [int(line.split("\t")[1]) for line in answers.splitlines()]
    if hits != [DOCUMENTS // 2 - count, DOCUMENTS // 2]:
        raise Failure(f"after deleting {ids}, the even and odd documents number {hits}")
    remove(copy)
    best = min(runs, key=lambda run: run.seconds)
    return {**best.figures(), "seconds": best.seconds}


def deletes(bench: Bench, corpus: Corpus) -> None:
    """Half of all ids, in order and shuffled; and a few, by a scan and through the id table."""
    def measure(name: str, numbers: list[int]) -> None:
        corpora.write_synced(ids, (b"%d\n" % number for number in numbers))
        bench.measure(corpus, f"deletes.{name}",
                      lambda: time_deletion(bench, index, ids, len(numbers)))

    text, ids, index = (bench.path(corpus, f"numbered{end}") for end in (".tsv", ".ids", ""))
    corpora.write_synced(text, (b"%d\todd\n%d\teven\n" % (number, number + 1)
                                for number in range(1, DOCUMENTS, 2)))
    even = list(range(2, DOCUMENTS + 1, 2))
    pairdex.build_index(bench, index, text, runs=1)
    measure("ordered", even)
    random.Random(1).shuffle(even)
    measure("shuffled", even)
    measure("few", even[:FEW_IDS])
    pairdex.build_index(bench, index, text, "--store", runs=1)
    measure("few_stored", even[:FEW_IDS])
    remove(text, ids, index)
