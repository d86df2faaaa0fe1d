"""The tables of docs/performance.md, by the name of their markers."""
from harness import Figures
from rows import Row, between, figure, ratio

MB = 1e6
MIB = 2**20
BUILD, QUERY = "pairdex.build.docs", "pairdex.query.docs"
LUCENE_BUILD, LUCENE_QUERY = "lucene.build.docs", "lucene.query.docs"

BITS = Row("Bits a posting, Pairdex", figure(f"{BUILD}/bits_per_posting"))
SIZE = Row("Index size, over Lucene's", between(BUILD, LUCENE_BUILD, "total_bytes"), ".3f")
BLOCKS = Row("List blocks a query, over Lucene's", between(QUERY, LUCENE_QUERY, "posting_blocks"),
             ".3f")
BUILD_SPEED = Row("Build, times as fast as Lucene", between(LUCENE_BUILD, BUILD, "seconds"))
QUERY_SPEED = Row("Warm AND, times as fast as Lucene", between(LUCENE_QUERY, QUERY, "micros"))


def lucene_bits(results: Figures) -> float:
    return 8 * ratio(f"{LUCENE_BUILD}/bytes/doc", f"{BUILD}/postings")(results)


def counter_error_percent(results: Figures) -> float:
    return 100 * abs(ratio("cold.uring.j1/read_bytes", "cold.uring.j1/kernel_bytes")(results) - 1)


def stream_slowdown(results: Figures) -> float:
    return between("stream", BUILD, "seconds")(results) / between(
        "stream", BUILD, "input_bytes")(results)


def capped(cap_mib: int) -> list[Row]:
    name, cap = f"pairdex.build.{cap_mib}M", f"`-S {cap_mib}M`"
    return [
        Row(f"{cap}: build time, over `-S 256M`", between(name, BUILD, "seconds")),
        Row(f"{cap}: index size, over `-S 256M`", between(name, BUILD, "total_bytes"), ".3f"),
        Row(f"{cap}: peak RSS of the build, MiB", figure(f"{name}/rss_bytes", MIB), ".1f"),
        Row(f"{cap}: peak RSS of a batch, MiB", figure(f"{name}/query_rss_bytes", MIB), ".1f"),
    ]


def cold(threads: int, words: str) -> list[Row]:
    uring, pread, fio = (f"{name}.j{threads}" for name in ("cold.uring", "cold.pread", "fio"))
    return [
        Row(f"io_uring, {words}, µs a query", figure(f"{uring}/micros"), ",.1f"),
        Row(f"Cold AND, {words}, times as fast as with `pread`", between(pread, uring, "micros")),
        Row(f"fio, {words}, blocks a second", figure(f"{fio}/blocks_per_second"), ",.0f"),
        Row(f"Cold AND, {words}, blocks a second over fio's",
            between(uring, fio, "blocks_per_second")),
    ]


def richer(content: str, queries: str) -> list[Row]:
    """The rows of an index with frequencies or positions."""
    build, query = f"pairdex.build.{content}", f"pairdex.query.{content}"
    other_build, other_query = f"lucene.build.{content}", f"lucene.query.{content}"
    return [
        Row("Index, Pairdex, MB", figure(f"{build}/total_bytes", MB), ",.1f"),
        Row(f"Index size with `--{content}`, over Lucene's",
            between(build, other_build, "total_bytes"), ".3f"),
        Row("Build, Pairdex, s", figure(f"{build}/seconds")),
        Row(f"Build with `--{content}`, times as fast as Lucene",
            between(other_build, build, "seconds")),
        Row("Query, Pairdex, µs", figure(f"{query}/micros"), ",.1f"),
        Row(f"{queries}, times as fast as Lucene", between(other_query, query, "micros")),
        Row("Blocks of postings a query, Pairdex", figure(f"{query}/posting_blocks"), ",.1f"),
        Row(f"{queries}: blocks of postings, over Lucene's",
            between(query, other_query, "posting_blocks"), ".3f"),
    ]


TABLES: dict[str, list[Row]] = {
    "corpora": [
        Row("Text, MB", figure("corpus/bytes", MB), ",.0f"),
        *(Row(key.capitalize(), figure(f"{BUILD}/{key}"), ",.0f")
          for key in ("documents", "terms", "postings")),
    ],
    "summary": [BITS, SIZE, BLOCKS, BUILD_SPEED, QUERY_SPEED],
    "size": [
        Row("Index, Pairdex, MB", figure(f"{BUILD}/total_bytes", MB)),
        Row("Index, Lucene, MB", figure(f"{LUCENE_BUILD}/total_bytes", MB)),
        Row("Index, FTS5, without ids, MB", figure("fts5/total_bytes", MB)),
        Row("Bits a posting, Lucene's `.doc` file", lucene_bits),
        Row("Resident in Pairdex, MB", figure(f"{BUILD}/resident_bytes", MB)),
        Row("List blocks a query, Pairdex", figure(f"{QUERY}/list_blocks")),
        Row("The same if lists were fetched whole", figure(f"{QUERY}/full_list_blocks")),
        Row("List blocks a query, Lucene", figure(f"{LUCENE_QUERY}/posting_blocks")),
        Row("Vocabulary blocks a query, Pairdex", figure(f"{QUERY}/vocabulary_blocks")),
        Row("Vocabulary blocks a query, Lucene", figure(f"{LUCENE_QUERY}/blocks/tim")),
    ],
    "build": [
        Row("Pairdex, two threads, s", figure(f"{BUILD}/seconds")),
        Row("Pairdex, one thread, s", figure("threads.build/one")),
        Row("Lucene, two threads, s", figure(f"{LUCENE_BUILD}.j2/seconds")),
        Row("Lucene, one thread, s", figure(f"{LUCENE_BUILD}.j1/seconds")),
        Row("FTS5, s", figure("fts5/seconds")),
        Row("Build, times as fast as FTS5", between("fts5", BUILD, "seconds")),
        Row("Build, two threads over one", figure("threads.build/times")),
        Row("Peak RSS, Pairdex, MiB", figure(f"{BUILD}/rss_bytes", MIB), ".0f"),
        Row("Peak RSS, Lucene with `-Xms1g -Xmx2g`, MiB",
            figure(f"{LUCENE_BUILD}/rss_bytes", MIB), ",.0f"),
        *capped(64), *capped(32),
    ],
    "warm": [
        Row("Pairdex, µs", figure(f"{QUERY}/micros"), ",.1f"),
        Row("Lucene, µs", figure(f"{LUCENE_QUERY}/micros"), ",.1f"),
        Row("FTS5, µs", figure("fts5/micros"), ",.1f"),
        Row("CRoaring, µs", figure("roaring/micros"), ",.1f"),
        Row("Warm AND, two threads over one", figure("threads.query/times")),
        Row("One query from the shell, ms", figure("pairdex.shell/seconds", 1e-3), ".1f"),
    ],
    "cold": [
        *cold(1, "one thread"), *cold(2, "two threads"),
        Row("Blocks read a query", figure("cold.uring.j1/read_blocks")),
        Row("Reads a query", figure("cold.uring.j1/reads")),
        Row("`read_bytes` against the kernel's count, % apart", counter_error_percent),
    ],
    "ranked": [*richer("freqs", "Top-10 OR"),
               Row("Results shared with Lucene", figure("agreement/shared"), ".1%")],
    "phrases": richer("positions", "Phrases"),
    "workloads": [
        Row("Build from JSON lines, time over TSV's",
            between("pairdex.build.jsonl", BUILD, "seconds")),
        Row("Build from TREC, time over TSV's", between("pairdex.build.trec", BUILD, "seconds")),
        Row("Adding 1%, time over a build's", between("pairdex.add", BUILD, "seconds"), ".3f"),
        Row("MPI build, two ranks over one", figure("ranks.build/times")),
        Row("MPI batch, two ranks over one", figure("ranks.query/times")),
        Row("Two shards merged, size over one build's",
            between("ranks.merged", BUILD, "total_bytes"), ".3f"),
    ],
    "stream": [
        Row("Stream, GB", figure("stream/input_bytes", 1e9), ".1f"),
        Row("Terms of the stream, millions", figure("stream/terms", 1e6), ".1f"),
        Row("Postings, millions", figure("stream/postings", 1e6), ",.0f"),
        Row("Build, s", figure("stream/seconds"), ",.0f"),
        Row("Stream's time a byte, over one copy's", stream_slowdown),
        Row("Peak RSS under `-S 256M`, MiB", figure("stream/rss_bytes", MIB), ".0f"),
        Row("Index, MB", figure("stream/total_bytes", MB), ",.0f"),
        Row("Bits a posting", figure("stream/bits_per_posting")),
        Row("Stream's temporary space, over its index",
            ratio("stream/peak_temp_bytes", "stream/total_bytes")),
        Row("Peak RSS of a batch under `-S 128M`, MiB", figure("stream/query_rss_bytes", MIB),
            ".0f"),
        Row("Blocks a query", figure("stream/blocks")),
        Row("Vocabulary blocks among them", figure("stream/vocabulary_blocks")),
    ],
    "vaswani": [
        Row("MAP, Pairdex", figure("pairdex/map"), ".4f"),
        Row("MAP, Lucene", figure("lucene/map"), ".4f"),
        Row("MAP, Pairdex with `--stem english`", figure("pairdex.stemmed/map"), ".4f"),
    ],
    "game": [
        Row("Queries counted alike by Pairdex, Lucene and the oracle", figure("game/queries"),
            ",.0f"),
        Row("Their hits", figure("game/hits"), ",.0f"),
    ],
}
