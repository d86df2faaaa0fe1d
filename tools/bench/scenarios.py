"""The sections that take one corpus through other uses: additions, ranks, a stream."""
import math
import os
import shutil
import string
import subprocess
from itertools import islice
from pathlib import Path

import corpora
import pairdex
from harness import Argument, Bench, Corpus, Failure, Figures, check_hits, remove, speed_up, warm

# Keeps the ranks on this machine: shared memory, loopback, no launcher.
MPIRUN = ("mpirun --allow-run-as-root --oversubscribe --bind-to none --host localhost:2"
          " --mca plm isolated --mca pml ob1 --mca btl self,vader"
          " --mca btl_vader_single_copy_mechanism none --mca oob_tcp_if_include lo").split()
RING = string.digits + string.ascii_lowercase
STREAM_QUERIES = 500
TENFOLD_CAP_MIB = 64
STREAM_QUERY_CAP_MIB = 128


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
        remove(index, more.text)
        return figures

    pairdex.build(bench, corpus, "docs")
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

    pairdex.build(bench, corpus, "docs")
    bench.measure(corpus, "ranks.build", lambda: speed_up(build))
    bench.measure(corpus, "ranks.query", lambda: speed_up(batch))
    bench.measure(corpus, "ranks.merged", merged)
    remove(*indexes.values())


def rotated(text: str, places: int) -> str:
    """The words of `text` as c/copies.c writes them in that copy."""
    places %= len(RING)
    return text.translate(str.maketrans(RING, RING[places:] + RING[:places]))


def search_stream(bench: Bench, corpus: Corpus, index: Path, copies: int) -> Figures:
    """A query's true count is the sum over the copies of the count of its words moved back."""
    texts = [rotated(text, number % copies)
             for number, text in enumerate(corpora.query_texts(corpus.queries, STREAM_QUERIES))]
    queries = corpora.write_queries(bench.path(corpus, "stream.queries"), texts)
    originals = corpora.write_queries(bench.path(corpus, "originals.queries"), (
        rotated(text, -copy) for text in texts for copy in range(copies)))
    hits, answers = bench.oracle(corpus, originals), bench.path(corpus, "stream.answers")
    usage, columns = pairdex.query_with_stats(bench, index, queries, answers, "--count",
                                              "--cache", 0, cap_mib=STREAM_QUERY_CAP_MIB)
    check_hits(answers, [sum(hits[at:at + copies]) for at in range(0, len(hits), copies)])
    paged = pairdex.stats(bench, index, "-S", f"{STREAM_QUERY_CAP_MIB}M")
    return {"query_rss_bytes": usage.rss_bytes, "query_seconds": usage.seconds,
            "queries": len(texts), "least_resident_bytes": paged["resident_bytes"],
            **{name: sum(columns[name]) / len(texts) for name in ("blocks", "vocabulary_blocks")}}


def build_copies(bench: Bench, corpus: Corpus, index: Path, copies: int, *options: Argument,
                 cap_mib: int = pairdex.CAP_MIB) -> Figures:
    """Builds from copies of the corpus that come through stdin, each with words of its own."""
    warm(corpus.text)
    with subprocess.Popen([bench.program("copies"), corpus.text, str(copies)],
                          stdout=subprocess.PIPE) as source:
        usage = bench.timed(bench.pairdex, "build", "-f", index, "-", "--format", "tsv", "--json",
                            "-j", 2, "-S", f"{cap_mib}M", *options, stdin=source.stdout)
    return pairdex.write_figures(bench, index, pairdex.capped(usage, cap_mib, "the stream"))


def tenfold(bench: Bench, corpus: Corpus) -> None:
    """Reordering ten copies beside one, under a cap that holds the forward index of neither."""
    def take(copies: int) -> Figures:
        figures = build_copies(bench, corpus, index, copies, "--reorder", cap_mib=TENFOLD_CAP_MIB)
        return {**figures, **search_stream(bench, corpus, index, copies)}

    index = bench.path(corpus, "tenfold")
    bench.measure(corpus, "reordered.once", lambda: take(1))
    bench.measure(corpus, "reordered.tenfold", lambda: take(10))
    remove(index)


def stream(bench: Bench, corpus: Corpus, gigabytes: float) -> None:
    """A collection larger than memory, through stdin."""
    def take() -> Figures:
        index = bench.path(corpus, "stream")
        remove(index)
        needed = 5 * copies * single["total_bytes"]
        if shutil.disk_usage(bench.work).free < needed:
            raise Failure(f"the stream needs {needed / 1e9:.1f} GB free in {bench.work}")
        try:
            figures = build_copies(bench, corpus, index, copies)
            if figures["postings"] != copies * single["postings"]:
                raise Failure(f"{copies} copies gave {figures['postings']} postings")
            return {**figures, **search_stream(bench, corpus, index, copies), "copies": copies}
        finally:
            remove(index)

    copies = min(len(RING), math.ceil(gigabytes * 1e9 / corpus.text.stat().st_size))
    single = pairdex.build(bench, corpus, "docs")
    bench.measure(corpus, "stream", take)
