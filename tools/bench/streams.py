"""The sections that build from many copies of a corpus, which come through stdin."""
import filecmp
import json
import math
import random
import shutil
import string
import subprocess
from pathlib import Path
from statistics import fmean

import corpora
import pairdex
from harness import Argument, Bench, Corpus, Failure, Figures, check_hits, read_table, remove, warm
from rows import MB, MIB, Row, between, figure, ratio

RING = string.digits + string.ascii_lowercase
QUERIES = 500
DRAWN_DOCUMENTS = 500
TENFOLD_CAP_MIB = 64
QUERY_CAP_MIB = 128
# The two builds of the stream: the measurement's name, that of one copy's build, and the options.
IDS_ONLY = ("stream", "stream.once")
FULL = ("stream.full", "stream.full.once", "--positions", "--store")


def build_rows(label: str, name: str, once: str) -> list[Row]:
    def slowdown(results: Figures) -> float:
        return between(name, once, "seconds")(results) / between(name, once, "input_bytes")(results)

    return [
        Row(f"**{label}**: build, s", figure(f"{name}/seconds"), ",.0f"),
        Row("Time a byte, over one copy's", slowdown),
        Row("Peak RSS under `-S 256M`, MiB", figure(f"{name}/rss_bytes", MIB), ".0f"),
        Row("Index, MB", figure(f"{name}/total_bytes", MB), ",.0f"),
        Row("Temporary space, over the index",
            ratio(f"{name}/peak_temp_bytes", f"{name}/total_bytes")),
        Row("Peak RSS of a batch under `-S 128M`, MiB", figure(f"{name}/query_rss_bytes", MIB),
            ".0f"),
        Row("Blocks an AND count", figure(f"{name}/blocks")),
        Row("Vocabulary blocks among them", figure(f"{name}/vocabulary_blocks")),
    ]


ROWS = [
    Row("Stream, GB", figure("stream/input_bytes", 1e9), ".1f"),
    Row("Terms, millions", figure("stream/terms", 1e6), ".1f"),
    Row("Postings, millions", figure("stream/postings", 1e6), ",.0f"),
    *build_rows("Ids only", *IDS_ONLY),
    Row("Bits a posting", figure("stream/bits_per_posting")),
    *build_rows("`--positions --store`", *FULL[:2]),
    Row("Blocks a phrase count", figure("stream.full/phrase_blocks"), ",.1f"),
    Row("Blocks an OR top-10", figure("stream.full/top_blocks"), ",.1f"),
    Row("Blocks to get a document", figure("stream.full/get_blocks")),
]


def rotated(text: str, places: int) -> str:
    """The words of `text` as c/copies.c writes them in that copy."""
    places %= len(RING)
    moved = RING[places:] + RING[:places]
    return text.translate(str.maketrans(RING + string.ascii_uppercase, moved + moved[10:]))


def build_copies(bench: Bench, corpus: Corpus, index: Path, copies: int, *options: Argument,
                 cap_mib: int = pairdex.CAP_MIB) -> Figures:
    """Builds from copies of the corpus that come through stdin, each with words of its own."""
    warm(corpus.text)
    with subprocess.Popen([bench.program("copies"), corpus.text, str(copies)],
                          stdout=subprocess.PIPE) as source:
        usage = bench.timed(bench.pairdex, "build", "-f", index, "-", "--format", "tsv", "--json",
                            "-j", 2, "-S", f"{cap_mib}M", *options, stdin=source.stdout)
    return pairdex.write_figures(bench, index, pairdex.capped(usage, cap_mib, "the stream"))


def spread(source: Path, copies: int) -> list[str]:
    """The first queries of a file, each in the words of another copy."""
    return [rotated(text, number % copies)
            for number, text in enumerate(corpora.query_texts(source, QUERIES))]


def count(bench: Bench, corpus: Corpus, index: Path, copies: int, source: Path) -> Figures:
    """A query's true count is the sum over the copies of the count of its words moved back."""
    texts = spread(source, copies)
    queries = corpora.write_queries(bench.path(corpus, "stream.queries"), texts)
    originals = corpora.write_queries(bench.path(corpus, f"originals-{source.stem}.queries"), (
        rotated(text, -copy) for text in texts for copy in range(copies)))
    hits, answers = bench.oracle(corpus, originals), bench.path(corpus, "stream.answers")
    usage, columns = pairdex.query_with_stats(bench, index, queries, answers, "--count",
                                              "--cache", 0, cap_mib=QUERY_CAP_MIB)
    check_hits(answers, [sum(hits[at:at + copies]) for at in range(0, len(hits), copies)])
    paged = pairdex.stats(bench, index, "-S", f"{QUERY_CAP_MIB}M")
    return {"query_rss_bytes": usage.rss_bytes, "query_seconds": usage.seconds,
            "queries": len(texts), "least_resident_bytes": paged["resident_bytes"],
            **{name: fmean(columns[name]) for name in ("blocks", "vocabulary_blocks")}}


def rank(bench: Bench, corpus: Corpus, index: Path, copies: int) -> float:
    """The top 10 must equal those of --exhaustive. Returns the mean blocks a query."""
    queries = corpora.write_queries(bench.path(corpus, "stream.queries"),
                                    spread(corpus.queries, copies))
    pruned, exhaustive = (bench.path(corpus, f"stream.{end}") for end in ("run", "exhaustive"))
    options = ("--top", 10, "--op", "or")
    pairdex.query(bench, index, queries, exhaustive, *options, "--exhaustive",
                  cap_mib=QUERY_CAP_MIB)
    _, columns = pairdex.query_with_stats(bench, index, queries, pruned, *options,
                                          cap_mib=QUERY_CAP_MIB)
    if not filecmp.cmp(pruned, exhaustive, shallow=False):
        raise Failure(f"{pruned} differs from {exhaustive}")
    return fmean(columns["blocks"])


def get(bench: Bench, corpus: Corpus, index: Path, copies: int, documents: int) -> float:
    """Random documents must have their copy's text. Returns the mean blocks a document."""
    rng = random.Random(1)
    drawn = {rng.randrange(documents): rng.randrange(copies) for _ in range(DRAWN_DOCUMENTS)}
    expected = {f"{drawn[number]}/{rotated(name.decode(), drawn[number])}":
                rotated(text.decode(), drawn[number])
                for number, (name, text) in enumerate(corpora.documents(corpus)) if number in drawn}
    ids, table = bench.path(corpus, "stream.ids"), bench.work / "io-stats.tsv"
    ids.write_text("".join(f"{name}\n" for name in expected))
    usage = bench.timed(bench.pairdex, "get", index, "--ids", ids, "--io-stats", table,
                        "-S", f"{QUERY_CAP_MIB}M")
    lines = pairdex.capped(usage, QUERY_CAP_MIB, f"getting from {index}").output.splitlines()
    if {got["id"]: got["fields"].get("text", "") for got in map(json.loads, lines)} != expected:
        raise Failure(f"{index} gives other texts for {ids} than the stream had")
    return fmean(read_table(table)["blocks"])


def tenfold(bench: Bench, corpus: Corpus) -> None:
    """Reordering ten copies beside one, under a cap that holds the forward index of neither."""
    def take(copies: int) -> Figures:
        figures = build_copies(bench, corpus, index, copies, "--reorder", cap_mib=TENFOLD_CAP_MIB)
        return {**figures, **count(bench, corpus, index, copies, corpus.queries)}

    index = bench.path(corpus, "tenfold")
    bench.measure(corpus, "reordered.once", lambda: take(1))
    bench.measure(corpus, "reordered.tenfold", lambda: take(10))
    remove(index)


def stream(bench: Bench, corpus: Corpus, gigabytes: float) -> None:
    """A collection larger than memory: with ids only, then with positions and stored text."""
    def take(single: Figures, options: list[str]) -> Figures:
        needed = 1.1 * copies * (single["total_bytes"] + single["peak_temp_bytes"])
        if shutil.disk_usage(bench.work).free < needed:
            raise Failure(f"the stream needs {needed / 1e9:.1f} GB free in {bench.work}")
        figures = build_copies(bench, corpus, index, copies, *options)
        if figures["postings"] != copies * single["postings"]:
            raise Failure(f"{copies} copies gave {figures['postings']} postings")
        figures |= {**count(bench, corpus, index, copies, corpus.queries), "copies": copies}
        if options:
            phrases = count(bench, corpus, index, copies, corpora.phrase_queries(bench, corpus))
            figures |= {"phrase_blocks": phrases["blocks"],
                        "top_blocks": rank(bench, corpus, index, copies),
                        "get_blocks": get(bench, corpus, index, copies, single["documents"])}
        return figures

    copies = min(len(RING), math.ceil(gigabytes * 1e9 / corpus.text.stat().st_size))
    index = bench.path(corpus, "stream")
    for name, once, *options in (IDS_ONLY, FULL):
        single = bench.measure(corpus, once,
                               lambda: build_copies(bench, corpus, index, 1, *options))
        remove(index)
        bench.measure(corpus, name, lambda: take(single, options))
        remove(index)
