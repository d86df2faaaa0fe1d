"""What every section shares: the work directory, timed commands and the stored results."""
import json
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from typing import IO, Any

SOURCES = Path(__file__).resolve().parent
CORPORA = ("gcide", "linux", "passages", "versions")
C_FLAGS = (
    "-std=c17 -D_GNU_SOURCE -O3 -march=native -Wall -Wextra -Wpedantic -Wshadow -Wconversion"
    " -Wstrict-prototypes -Wmissing-prototypes -Wformat=2 -Wvla -Wundef"
).split()
SPEED_UP_ROUNDS = 3

Argument = str | int | Path
Figures = dict[str, Any]


class Failure(Exception):
    """A wrong answer, or a step that could not run."""


@dataclass(frozen=True)
class Corpus:
    """A TSV collection and its AND queries."""

    name: str
    text: Path
    queries: Path


@dataclass(frozen=True)
class Usage:
    """What a command cost, and what it printed unless that went to a file."""

    seconds: float
    cpu_seconds: float
    rss_bytes: int
    device_bytes: int
    output: str

    def figures(self) -> Figures:
        """The JSON object that the command printed last, with its peak memory."""
        return {**json.loads(self.output.splitlines()[-1]), "rss_bytes": self.rss_bytes}


def say(message: str) -> None:
    print(time.strftime("%H:%M:%S"), message, file=sys.stderr, flush=True)


def run_program(main: Callable[[], None]) -> None:
    """Ends a failure or an interruption with one message instead of a traceback."""
    try:
        main()
    except (Failure, OSError) as failure:
        sys.exit(str(failure).rstrip())
    except KeyboardInterrupt:
        sys.exit("interrupted; the results so far are stored")


def execute(*command: Argument, stdin: IO[bytes] | None = None) -> str:
    """Runs a command and returns its output. Its messages are shown only if it fails."""
    words = [str(word) for word in command]
    try:
        done = subprocess.run(words, stdin=stdin or subprocess.DEVNULL, capture_output=True)
    except OSError as error:
        raise Failure(f"cannot run {words[0]}: {error.strerror}") from error
    if done.returncode != 0:
        messages = done.stderr.decode(errors="replace")
        raise Failure(f"status {done.returncode} from {' '.join(words)}\n{messages}")
    return done.stdout.decode()


def speed_up(seconds: Callable[[int], float]) -> Figures:
    """The best time with one worker over that with two. They take turns, as machines drift."""
    rounds = [(seconds(1), seconds(2)) for _ in range(SPEED_UP_ROUNDS)]
    one, two = min(pair[0] for pair in rounds), min(pair[1] for pair in rounds)
    return {"one": one, "two": two, "times": one / two}


def read_hits(counts: Path) -> list[int]:
    return [int(line.split("\t")[1]) for line in counts.read_text().splitlines()]


def check_hits(counts: Path, expected: list[int],
               read: Callable[[Path], list[int]] = read_hits) -> None:
    for line, (got, wanted) in enumerate(zip_longest(read(counts), expected), 1):
        if got != wanted:
            raise Failure(f"{counts}:{line}: {got} hits, but the oracle counts {wanted}")


def read_table(path: Path) -> dict[str, list[int]]:
    """The numeric columns of a file written by --io-stats."""
    header, *rows = (line.split("\t")[1:] for line in path.read_text().splitlines())
    return {name: [int(row[i]) for row in rows] for i, name in enumerate(header)}


def files_under(path: Path) -> list[Path]:
    return [path] if path.is_file() else [p for p in path.rglob("*") if p.is_file()]


def size_bytes(path: Path) -> int:
    return sum(file.stat().st_size for file in files_under(path))


def warm(path: Path) -> None:
    """Brings a file or a directory into the page cache."""
    for file in files_under(path):
        with file.open("rb", buffering=0) as data:
            while data.read(1 << 20):
                pass


def remove(*paths: Path) -> None:
    for path in paths:
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)


def is_stale(product: Path, *sources: Path) -> bool:
    return not product.exists() or any(s.stat().st_mtime > product.stat().st_mtime for s in sources)


class Runner:
    """Times commands. Each is started through the wrapper, whose own time does not count."""

    def __init__(self, work: Path, pairdex: Path, wrapper: list[str]) -> None:
        self.work = work
        self.pairdex = pairdex
        self._wrapper = wrapper
        (work / "bin").mkdir(parents=True, exist_ok=True)

    def timed(self, *command: Argument, runs: int = 1, stdin: IO[bytes] | None = None) -> Usage:
        """The time of the fastest run, and the memory of the largest."""
        report = self.work / "stopwatch.txt"
        output = execute(*self._wrapper, self.program("stopwatch"), report, runs, *command,
                         stdin=stdin)
        seconds, cpu_seconds, device_bytes, rss_bytes = report.read_text().split()
        return Usage(float(seconds), float(cpu_seconds), int(rss_bytes), int(device_bytes), output)

    def program(self, name: str, *flags: Argument) -> Path:
        """One of the programs in c/, compiled if need be."""
        program, folder = self.work / "bin" / name, SOURCES / "c"
        sources = [folder / f"{name}.c", folder / "common.c"]
        if is_stale(program, *sources, folder / "common.h"):
            execute("cc", *C_FLAGS, "-o", program, *sources, *flags)
        return program


class Bench(Runner):
    """One run. Results are stored as they come, under corpus and measurement name."""

    def __init__(self, work: Path, pairdex: Path, wrapper: list[str]) -> None:
        super().__init__(work, pairdex, wrapper)
        self.reuses = True  # whether measure() heeds `reuse`
        self._results_file = work / "results.json"
        self._measured: set[tuple[str, str]] = set()

    def path(self, corpus: Corpus, name: str) -> Path:
        (self.work / corpus.name).mkdir(exist_ok=True)
        return self.work / corpus.name / name

    def results(self) -> dict[str, Figures]:
        stored = self._results_file.read_text() if self._results_file.exists() else "{}"
        return dict(json.loads(stored))

    def store(self, group: str, figures: Figures) -> None:
        """Replaces all that is stored for a corpus, or for the machine."""
        draft = self._results_file.with_suffix(".new")
        draft.write_text(json.dumps({**self.results(), group: figures}, indent=1) + "\n")
        draft.replace(self._results_file)

    def record(self, corpus: Corpus, name: str, figures: Figures) -> None:
        self.store(corpus.name, {**self.results().get(corpus.name, {}), name: figures})

    def measure(self, corpus: Corpus, name: str, take: Callable[[], Figures],
                reuse: bool = False) -> Figures:
        """Takes a measurement at most once a run; with `reuse`, only if none is stored."""
        stored = self.results().get(corpus.name, {})
        if name in stored and (reuse and self.reuses or (corpus.name, name) in self._measured):
            return dict(stored[name])
        say(f"{corpus.name}: {name}")
        figures = take()
        self.record(corpus, name, figures)
        self._measured.add((corpus.name, name))
        return figures

    def oracle(self, corpus: Corpus, queries: Path, op: str = "and") -> list[int]:
        """The true hit count of each query."""
        counts = self.path(corpus, f"{corpus.text.stem}.{queries.stem}.{op}.counts")
        if is_stale(counts, corpus.text, queries):
            execute(self.program("oracle"), corpus.text, queries, op, counts)
        return read_hits(counts)
