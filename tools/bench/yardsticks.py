"""Speed limits to hold Pairdex against: CRoaring's bitmaps in memory, and fio's raw reads."""
import json
from pathlib import Path

from harness import Bench, Figures, check_hits
from workloads import Cell

FIO_SECONDS = 2
ROARING_PASSES = 6


def roaring(bench: Bench, cell: Cell) -> Figures:
    def take() -> Figures:
        counts = cell.queries.with_suffix(".roaring")
        usage = bench.timed(bench.program("roaring", "-lroaring"), cell.corpus.text, cell.queries,
                            ROARING_PASSES, counts)
        check_hits(counts, cell.hits)
        return usage.figures()

    return bench.measure(cell.corpus, "roaring", take, reuse=True)


def fio(bench: Bench, file: Path, threads: int, depth: int) -> Figures:
    """Direct 4 KiB random reads of a file, with `depth` in flight on each thread."""
    name = str(file).replace(":", "\\:")
    usage = bench.timed("fio", "--name=reads", f"--filename={name}", "--readonly", "--rw=randread",
                        "--bs=4k", "--direct=1", "--ioengine=io_uring", f"--iodepth={depth}",
                        f"--iodepth_batch_submit={depth}", f"--iodepth_batch_complete_max={depth}",
                        f"--numjobs={threads}", "--thread", "--group_reporting", "--randrepeat=0",
                        "--time_based", f"--runtime={FIO_SECONDS}", "--output-format=json")
    report = json.loads(usage.output[usage.output.index("{"):])
    return {"blocks_per_second": report["jobs"][0]["read"]["iops"]}
