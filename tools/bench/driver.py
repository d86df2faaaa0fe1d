"""A running engine, which answers one cell's queries on command and times itself.

Every engine has a driver program that is started as `PROGRAM INDEX QUERIES and|or TOP`, reads a
command from each line of stdin, and replies with one line, which is empty but for `run`. With
`vector` for the operator, the index is one of impacts and a query's words are terms and weights.

  open THREADS SETTING       Opens the index, anew if it is open. Settings are the engine's own.
  run FROM TO                Answers these queries, from 0. Replies with the seconds and the hits.
  advise ADDRESS SIZE ADVICE Calls madvise, which only the process itself may do.
  write FILE                 Peers only. Writes a line for each query: its hits, then any ids.
"""
import re
import subprocess
import tempfile
from pathlib import Path
from typing import Self

from harness import Argument, Failure
from workloads import Cell


class Server:
    """A process that answers each line of stdin with one line."""

    def __init__(self, name: str, *command: Argument) -> None:
        self._name = name
        self._messages = tempfile.TemporaryFile("w+", errors="replace")
        self._process = subprocess.Popen([str(word) for word in command], text=True, bufsize=1,
                                         stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                         stderr=self._messages)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._process.communicate()
        self._messages.close()

    def ask(self, *command: Argument) -> str:
        try:
            print(*command, file=self._process.stdin)
            reply = str(next(iter(self._process.stdout or ()), ""))
        except BrokenPipeError:
            reply = ""
        if not reply:
            status = self._process.wait()
            self._messages.seek(0)
            raise Failure(f"{self._name}: status {status}\n{self._messages.read()}")
        return reply


class Driver(Server):
    def __init__(self, name: str, program: list[Argument], index: Path, cell: Cell) -> None:
        super().__init__(f"{name}, {cell.workload.name} on {cell.corpus.name}", *program, index,
                         cell.queries, cell.workload.op, cell.workload.top)
        self.index, self.cell = index, cell

    def run(self, start: int = 0, end: int | None = None) -> float:
        """The seconds that these queries take, by default all. Their hits are checked."""
        expected = self.cell.hits[start:end]
        seconds, hits = self.ask("run", start, start + len(expected)).split()
        if int(hits) != sum(expected):
            raise Failure(f"{self._name}: {hits} hits, but the oracle counts {sum(expected)}")
        return float(seconds)

    def _about(self, subject: str) -> str:
        return Path(f"/proc/{self._process.pid}/{subject}").read_text()

    def _counter(self, subject: str, name: str) -> int:
        return int(re.findall(rf"^{name}:\s*(\d+)", self._about(subject), re.MULTILINE)[0])

    def device_bytes(self) -> int:
        """What the kernel has read from devices for this process."""
        return self._counter("io", "read_bytes")

    def peak_rss_bytes(self) -> int:
        return self._counter("status", "VmHWM") * 1024

    def mappings(self, files: list[Path]) -> list[tuple[int, int]]:
        """The address and size of each mapping of these files."""
        names = {str(file) for file in files}
        found = re.findall(r"^(\w+)-(\w+) [^/\n]*(/.*)", self._about("maps"), re.MULTILINE)
        return [(int(start, 16), int(end, 16) - int(start, 16))
                for start, end, name in found if name in names]
