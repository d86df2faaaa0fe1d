"""The tables of docs/performance.md that have a column for each corpus, by their markers' names."""
import analysis
import deletes
import from_python
import impacts
import stored
import streams
from engines import JVM_HEAP
from harness import Figures
from rows import MB, MIB, Row, between, figure, ratio
from workloads import ON_EACH_CORPUS, WORKLOADS, Workload

BUILD = "pairdex.build.docs"


def counter_error_percent(results: Figures) -> float:
    return 100 * abs(ratio("cold.uring.j1/read_bytes", "cold.uring.j1/kernel_bytes")(results) - 1)


def capped(cap_mib: int) -> list[Row]:
    name, cap = f"pairdex.build.{cap_mib}M", f"`-S {cap_mib}M`"
    return [
        Row(f"{cap}: build time, over `-S 256M`", ratio(f"{name}/seconds", "threads.build/two")),
        Row(f"{cap}: index size, over `-S 256M`", between(name, BUILD, "total_bytes"), ".3f"),
        Row(f"{cap}: peak RSS of the build, MiB", figure(f"{name}/rss_bytes", MIB), ".1f"),
        Row(f"{cap}: peak RSS of a batch, MiB", figure(f"{name}/query_rss_bytes", MIB), ".1f"),
    ]


def backends(threads: int, words: str) -> list[Row]:
    uring, pread, fio = (f"{name}.j{threads}" for name in ("cold.uring", "cold.pread", "fio"))
    return [
        Row(f"io_uring, {words}, µs a query", figure(f"{uring}/micros"), ",.1f"),
        Row(f"Cold AND, {words}, times as fast as with `pread`", between(pread, uring, "micros")),
        Row(f"fio, {words}, blocks a second", figure(f"{fio}/blocks_per_second"), ",.0f"),
        Row(f"Cold AND, {words}, blocks a second over fio's",
            between(uring, fio, "blocks_per_second")),
    ]


def earned(label: str, path: str, unit: float = 1, form: str = ",.2f") -> list[Row]:
    ways = {"unlearned": "no learned rules", "learned": "rules", "reordered": "rules, reordered"}
    return [Row(f"{label}: {words}", figure(f"{way}.{path}", unit), form)
            for way, words in ways.items()]


def reordered_race(workload: Workload) -> list[Row]:
    ours, plain, theirs, their_plain = (f"warm.{workload.name}.{name}" for name in (
        "reordered", "pairdex", "lucene-bp", "lucene"))
    return [
        Row(f"**{workload.label}**: Pairdex reordered, µs", figure(f"{ours}/micros"), ",.1f"),
        Row("Times as fast as Lucene reordered", between(theirs, ours, "micros")),
        Row("Times as fast as in the given order", between(plain, ours, "micros")),
        Row("The same for Lucene", between(their_plain, theirs, "micros")),
    ]


TABLES: dict[str, list[Row]] = {
    "corpora": [
        Row("Text, MB", figure("corpus/bytes", MB), ",.0f"),
        *(Row(key.capitalize(), figure(f"{BUILD}/{key}"), ",.0f")
          for key in ("documents", "terms", "postings")),
    ],
    "blocks": [
        Row("Bits a posting, ids only", figure(f"{BUILD}/bits_per_posting")),
        Row("Resident, ids only, MB", figure(f"{BUILD}/resident_bytes", MB)),
        Row("List blocks, all 10,000 AND counts", figure("pairdex.blocks/list_blocks")),
        Row("The same if lists were fetched whole", figure("pairdex.blocks/full_list_blocks")),
        *(Row(f"Blocks, {workload.label}", figure(f"warm.{workload.name}.pairdex/blocks"), ",.1f")
          for workload in ON_EACH_CORPUS),
    ],
    "earnings": [
        *earned("Index, MB", "build.docs/total_bytes", MB),
        *earned("Bits a posting", "build.docs/bits_per_posting"),
        *earned("Blocks an AND count", "counts/blocks"),
        *earned("AND count, µs", "counts/micros", form=",.1f"),
        *earned("Build, s", "build.docs/seconds"),
    ],
    "reorder": [
        Row("Bits a posting: reordered", figure("reordered.build.docs/bits_per_posting")),
        Row("Reordered under `-S 64M`", figure("reordered.capped/bits_per_posting")),
        Row("Shuffled", figure("shuffled.learned/bits_per_posting")),
        Row("Shuffled, then reordered", figure("shuffled.reordered/bits_per_posting")),
        Row("Build time, over that without `--reorder`",
            between("reordered.build.docs", "learned.build.docs", "seconds"), ".1f"),
        Row("The same under `-S 64M`", between("reordered.capped", "learned.build.docs", "seconds"),
            ".1f"),
        Row("Ten copies under `-S 64M`, time over one's",
            between("reordered.tenfold", "reordered.once", "seconds"), ".1f"),
        Row("Build, Pairdex, s", figure("reordered.build.docs/seconds"), ".1f"),
        Row("Reordering a built index, Lucene, s", figure("lucene-bp.build/seconds"), ".1f"),
        *(row for content in ("docs", "freqs", "positions") for row in (
            Row(f"Reordered index, {content}, Pairdex, MB",
                figure(f"reordered.build.{content}/total_bytes", MB)),
            Row(f"Reordered index, {content}, Lucene, MB",
                figure(f"lucene-bp.build/{content}", MB)))),
    ],
    "reordered-race": [row for workload in WORKLOADS.values() for row in reordered_race(workload)],
    "memory": [
        Row("Peak RSS, Pairdex with `-S 256M`, MiB", figure(f"{BUILD}/rss_bytes", MIB), ".0f"),
        Row(f"Peak RSS, Lucene with `{' '.join(JVM_HEAP)}`, MiB",
            figure("lucene.build.docs/rss_bytes", MIB), ",.0f"),
        Row("Peak RSS, Tantivy, MiB", figure("tantivy.build.docs/rss_bytes", MIB), ",.0f"),
        Row("Peak RSS, PISA (frequencies), MiB", figure("pisa.build.freqs/rss_bytes", MIB), ",.0f"),
        Row("Pairdex, speed on two threads over one", figure("threads.build/times")),
        *capped(64), *capped(32),
    ],
    "counts": [
        Row("Pairdex, µs", figure("warm.and-count.pairdex/micros"), ",.1f"),
        Row("CRoaring, µs", figure("roaring/micros"), ",.1f"),
        Row("Pairdex, speed on two threads over one", figure("threads.query/times")),
        Row("One query from the shell, ms", figure("pairdex.shell/seconds", 1e-3), ".1f"),
    ],
    "calls": [row for name in ("and-count", "or-top10") for row in (
        Row(f"{WORKLOADS[name].label}, a call for each, µs", figure(f"calls.{name}/singly"),
            ",.1f"),
        Row("Over its share of a batch", ratio(f"calls.{name}/singly", f"calls.{name}/warm")))],
    "backends": [
        *backends(1, "one thread"), *backends(2, "two threads"),
        Row("Blocks read a query", figure("cold.uring.j1/read_blocks")),
        Row("Reads a query", figure("cold.uring.j1/reads")),
        Row("`read_bytes` against the kernel's count, % apart", counter_error_percent),
    ],
    "formats": [
        Row("JSON lines, time over TSV's", between("formats.jsonl", "formats.tsv", "seconds")),
        Row("TREC, time over TSV's", between("formats.trec", "formats.tsv", "seconds")),
        Row("Snappy Parquet, time over TSV's",
            between("formats.parquet", "formats.tsv", "seconds")),
        Row("Eight gzip files of JSON lines, time over the plain file's",
            between("formats.gzip", "formats.jsonl", "seconds")),
        Row("Small files, thousands", figure("formats.files/documents", 1e3), ".0f"),
        Row("Small files, time over that of the same text as TSV",
            between("formats.files", "formats.first", "seconds")),
        Row("Small files, cores busy", ratio("formats.files/cpu_seconds", "formats.files/seconds")),
    ],
    "updates": [
        Row("Adding 1%, time over a build's",
            ratio("pairdex.add/seconds", "pairdex.add/build_seconds"), ".3f"),
        Row("MPI build, two ranks over one", figure("ranks.build/times")),
        Row("MPI batch, two ranks over one", figure("ranks.query/times")),
        Row("Two shards merged, size over one build's",
            between("ranks.merged", BUILD, "total_bytes"), ".3f"),
    ],
    "stream": streams.ROWS,
    "stored": stored.ROWS,
    "deletes": deletes.ROWS,
    "analysis": analysis.ROWS,
    "scripts": analysis.SCRIPT_ROWS,
    "impacts": impacts.ROWS,
    "python": from_python.ROWS,
    "vaswani": [
        Row("MAP, Pairdex", figure("pairdex/map"), ".4f"),
        Row("MAP, Lucene", figure("lucene/map"), ".4f"),
        Row("MAP, Tantivy", figure("tantivy/map"), ".4f"),
        Row("MAP, PISA", figure("pisa/map"), ".4f"),
        Row("MAP, Pairdex with `--stem english`", figure("pairdex.stemmed/map"), ".4f"),
    ],
}

# The columns of the tables that are not about the corpora.
OTHER_COLUMNS = {"vaswani": ["vaswani"], "impacts": [impacts.NAME], "scripts": list(analysis.TEXTS)}
