"""Pairdex: an inverted indexer for collections larger than RAM.

    import pairdex

    pairdex.build("my.idx", ["corpus.jsonl.gz"], positions=True, store=True, memory="256M")
    with pairdex.open("my.idx") as index:
        for hit in index.search("solar panel", top=10):
            print(hit.id, hit.score, index.get(hit.id))

Options are those of the command line, as keywords with underscores.
"""
from . import _native
from ._errors import (BusyError, CorruptError, Error, InputError, LimitError, MemoryCapError,
                      PairdexWarning, UsageError)
from ._hits import Counts, Hit, Hits, Results, Step
from ._index import Index, Term, open
from ._writing import Report, Writer, add, build, delete, export, merge, verify

__version__ = _native.version
__all__ = ["BusyError", "CorruptError", "Counts", "Error", "Hit", "Hits", "Index", "InputError",
           "LimitError", "MemoryCapError", "PairdexWarning", "Report", "Results", "Step", "Term",
           "UsageError", "Writer", "add", "build", "delete", "export", "merge", "open", "verify"]
