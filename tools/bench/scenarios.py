"""The sections that take one corpus through other uses: additions and MPI ranks."""
import os
import shutil
from itertools import islice

import corpora
import pairdex
from harness import Argument, Bench, Corpus, Figures, check_hits, remove, speed_up, warm

# Keeps the ranks on this machine: shared memory, loopback, no launcher.
MPIRUN = ("mpirun --allow-run-as-root --oversubscribe --bind-to none --host localhost:2"
          " --mca plm isolated --mca pml ob1 --mca btl self,vader"
          " --mca btl_vader_single_copy_mechanism none --mca oob_tcp_if_include lo").split()


def updates(bench: Bench, corpus: Corpus) -> None:
    """Adding 1% more documents: every hundredth one, under a new id."""
    def take() -> Figures:
        more = Corpus(corpus.name, bench.path(corpus, "more.tsv"), corpus.queries)
        index, answers = bench.path(corpus, "variant"), bench.path(corpus, "variant.answers")
        hundredths = islice(corpora.documents(corpus), 0, None, 100)
        corpora.write_synced(more.text, (b"%s+\t%s\n" % document for document in hundredths))
        runs = []
        for _ in range(3):
            remove(index)
            shutil.copytree(pairdex.index_path(bench, corpus, "docs"), index)
            os.sync()
            usage = bench.timed(bench.pairdex, "add", index, more.text, "--json", "-j", 2,
                                "-S", f"{pairdex.CAP_MIB}M")
            runs.append(pairdex.capped(usage, pairdex.CAP_MIB, f"adding to {index}"))
        pairdex.query(bench, index, corpus.queries, answers, "--count", "--buffered")
        parts = zip(bench.oracle(corpus, corpus.queries), bench.oracle(more, corpus.queries))
        check_hits(answers, [old + new for old, new in parts])
        figures = pairdex.write_figures(bench, index, min(runs, key=lambda run: run.seconds))
        whole = pairdex.build_index(bench, index, corpus.text, "-j", 2)
        remove(index, more.text)
        return {**figures, "build_seconds": whole["seconds"]}

    pairdex.baseline(bench, corpus)
    bench.measure(corpus, "pairdex.add", take)


def mpi(bench: Bench, corpus: Corpus) -> None:
    """One and two MPI ranks of one thread each."""
    indexes = {ranks: bench.path(corpus, f"ranks-{ranks}") for ranks in (1, 2)}
    answers, cap = bench.path(corpus, "variant.answers"), f"{pairdex.CAP_MIB}M"

    def job(ranks: int, command: str, *options: Argument) -> float:
        return bench.timed(*MPIRUN, "-n", ranks, bench.pairdex.with_name("pairdex-mpi"), command,
                           indexes[ranks], *options, "-j", 1, "-S", cap).seconds

    def build(ranks: int) -> float:
        remove(indexes[ranks])
        warm(corpus.text)
        return job(ranks, "build", corpus.text)

    def batch(ranks: int) -> float:
        seconds = job(ranks, "query", "-q", corpus.queries, "-o", answers, "--count", "--buffered")
        check_hits(answers, bench.oracle(corpus, corpus.queries))
        return seconds

    def merged() -> Figures:
        bench.timed(bench.pairdex, "merge", indexes[2], "-S", cap)
        pairdex.check_index(bench, corpus, indexes[2])
        return pairdex.stats(bench, indexes[2])

    pairdex.baseline(bench, corpus)
    bench.measure(corpus, "ranks.build", lambda: speed_up(build))
    bench.measure(corpus, "ranks.query", lambda: speed_up(batch))
    bench.measure(corpus, "ranks.merged", merged)
    remove(*indexes.values())
