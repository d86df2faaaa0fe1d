"""The library's errors as exceptions, and its notices as warnings."""
import os
import re
import sys
import warnings
from collections.abc import Iterable
from types import FrameType

from . import _native
from ._keywords import FLAGS, KEYWORDS, choices_of


class Error(Exception):
    """The base of Pairdex's exceptions. A call that the system refuses raises OSError instead."""


class UsageError(Error, ValueError):
    """An option is invalid or the index cannot serve it, or the object has been closed."""


class InputError(Error, ValueError):
    """An input is malformed."""


class MemoryCapError(Error, MemoryError):
    """The memory cap is too small, or an allocation failed."""


class CorruptError(Error):
    """An index is damaged."""


class LimitError(Error, ValueError):
    """An input or a query is past a documented limit."""


class BusyError(Error):
    """Another writer holds the index."""


class PairdexWarning(UserWarning):
    """Something was skipped or assumed, and the work went on."""


# By pairdex_code.
KINDS = {1: UsageError, 2: InputError, 4: MemoryCapError, 5: CorruptError, 6: LimitError,
         7: BusyError}
SYSTEM_REFUSAL = 3
NEXT_WORD = re.compile(rb" ([\w:/-]*\w)")
PLACEHOLDER = re.compile(r"[A-Z]+|\d+[KMG]?|\w:\w+")


def respell(message: bytes) -> str:
    """Writes options as keywords: `--freqs` as freqs=True, and `--op or` as op='or'."""
    done = b""
    while found := _native.find_option(message):
        start, end, name = found
        spelling = f"{name}=True" if name in FLAGS else f"`{name}`"
        value = NEXT_WORD.match(message, end)
        if value and name not in FLAGS:
            word = value[1].decode()
            if word in choices_of(name) or PLACEHOLDER.fullmatch(word):
                spelling, end = f"{name}={word if word.isdigit() else repr(word)}", value.end()
        done += message[:start] + spelling.encode() if name in KEYWORDS else message[:found[1]]
        message = message[end if name in KEYWORDS else found[1]:]
    return (done + message).decode(errors="backslashreplace")


def exception_for(code: int, errno: int, message: bytes) -> Exception:
    """Called by the extension module."""
    if code == SYSTEM_REFUSAL:
        return OSError(errno, respell(message)) if errno else OSError(respell(message))
    return KINDS.get(code, Error)(respell(message))


def warn(notices: Iterable[bytes]) -> None:
    """Each warning names the line that called the package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame, level = frame.f_back, level + 1
    for notice in notices:
        warnings.warn(respell(notice), PairdexWarning, stacklevel=level)
