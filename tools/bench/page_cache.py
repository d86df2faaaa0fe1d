"""Takes files out of the page cache, and makes sure that they have left it."""
import ctypes
import mmap
import os
import time
from pathlib import Path

from harness import Failure

PATIENCE_SECONDS = 2
_libc = ctypes.CDLL(None, use_errno=True)


def is_cached(descriptor: int) -> bool:
    """Whether any page of the file is in memory. The mapping is private only because ctypes takes
    no address of a read-only one, and it is never touched."""
    size = os.fstat(descriptor).st_size
    if size == 0:
        return False
    pages = ctypes.create_string_buffer(-(-size // mmap.PAGESIZE))
    with mmap.mmap(descriptor, size, access=mmap.ACCESS_COPY) as mapping:
        address = ctypes.c_void_p(ctypes.addressof(ctypes.c_char.from_buffer(mapping)))
        if _libc.mincore(address, ctypes.c_size_t(size), pages) != 0:
            raise Failure(f"mincore failed: {os.strerror(ctypes.get_errno())}")
    return b"\1" in pages.raw


def evict(file: Path) -> None:
    """No process may have its pages mapped. Those being read or written take some tries."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    with file.open("rb", buffering=0) as data:
        while is_cached(data.fileno()):
            if time.monotonic() > deadline:
                raise Failure(f"{file} stays in the page cache: is it on a disk, and not in use?")
            os.posix_fadvise(data.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
