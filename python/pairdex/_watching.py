"""Long work: it runs on a thread of its own, while the caller's shows progress and takes Ctrl-C."""
import sys
import threading
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from . import _native
from ._errors import warn

if TYPE_CHECKING:
    from ._native import Monitor

T = TypeVar("T")

POLL_SECONDS = 0.05
QUIET_SECONDS = 1.0  # shorter work gets no bar unless one is asked for
COUNTED_PHASES = ("documents", "queries", "terms")  # the others are in bytes


class Bar:
    """A progress bar on stderr. With `wanted` None, only for long work on a terminal or in a
    notebook."""

    def __init__(self, wanted: bool | None) -> None:
        seen = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        self._enabled = seen if wanted is None else wanted
        self._start = time.monotonic() + (0 if wanted else QUIET_SECONDS)
        self._phase = ""
        self._bar: Any = None

    def show(self, phase: str, done: int, total: int) -> None:
        if not self._enabled or not phase or time.monotonic() < self._start:
            return
        if phase != self._phase:
            from tqdm.auto import tqdm
            self.close()
            self._phase = phase
            self._bar = tqdm(desc=phase, total=total or None, initial=done, leave=False,
                             unit="" if phase in COUNTED_PHASES else "B", unit_scale=True)
        self._bar.total = total or None
        self._bar.update(done - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
        self._phase, self._bar = "", None


def _await_end(ended: threading.Event) -> None:
    """The library must have let go of the index before the caller goes on, so a further Ctrl-C
    does not cut this short."""
    while not ended.is_set():
        try:
            ended.wait()
        except KeyboardInterrupt:
            continue


def watch(work: Callable[[], T], monitor: "Monitor", progress: bool | None,
          tell: Callable[[list[bytes]], None] = warn) -> T:
    """Runs `work`, which reports to `monitor`. An exception here, such as KeyboardInterrupt or a
    warning that is made an error, cancels it."""
    results: list[T] = []
    failures: list[BaseException] = []
    ended = threading.Event()

    def run() -> None:
        try:
            results.append(work())
        except BaseException as failure:
            failures.append(failure)
        finally:
            ended.set()

    bar = Bar(progress)
    thread = threading.Thread(target=run, name="pairdex")
    try:
        thread.start()
        while not ended.wait(POLL_SECONDS):
            bar.show(*_native.progress(monitor))
            tell(_native.notices(monitor))
        bar.show(*_native.progress(monitor))
    except BaseException:
        _native.cancel(monitor)
        if thread.ident is not None:
            _await_end(ended)
        raise
    finally:
        bar.close()
    thread.join()
    tell(_native.notices(monitor))
    if failures:
        raise failures.pop()
    return results[0]
