"""An open index."""
import os
import pathlib
import struct
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, Self, Unpack

from . import _native
from ._errors import UsageError, warn
from ._hits import Columns, Hits, Results, Step, all_strings
from ._keywords import (CountBatchOptions, CountOptions, OpenOptions, Path, QueryFileOptions,
                        Runtime, SearchBatchOptions, SearchOptions)
from ._members import Signature
from ._values import id_of, text_of, vector_of
from ._watching import watch

if TYPE_CHECKING:
    from ._native import Handle, Members, Text, Vector

Query = str | Mapping[str, float]  # text, or stored terms with their weights
Queries = Mapping[str, Query] | Iterable[Query] | Path

OPEN = Signature(runtime=Runtime, open=OpenOptions)
COUNT = Signature(search=CountOptions)
SEARCH = Signature(search=SearchOptions)
COUNT_BATCH = Signature(search=CountOptions, query_file=QueryFileOptions)
SEARCH_BATCH = Signature(search=SearchOptions, query_file=QueryFileOptions)


class Term(NamedTuple):
    """A term, with the size of its lists."""

    term: str
    documents: int
    bytes: int
    blocks: int


def query_of(query: Query) -> "Text | Vector":
    return text_of(query) if isinstance(query, str | bytes) else vector_of(query)


def queries_of(queries: Any) -> "bytes | tuple[Text | Vector, ...]":
    if isinstance(queries, str | os.PathLike):
        return os.fsencode(queries)
    if hasattr(queries, "columns"):  # a DataFrame of topics
        pairs = zip(queries["qid"], queries["query"])
    else:
        pairs = queries.items() if hasattr(queries, "items") else enumerate(queries, 1)
    return tuple([part for qid, query in pairs for part in (id_of(qid), query_of(query))])


class Index:
    """A snapshot of an index: later commits change it only through `refresh`.

    Any number of threads may search it at once. A forked process goes on with the same snapshot,
    and a pickled copy opens the latest commit at the same path.
    """

    def __init__(self, path: Path, **options: Unpack[OpenOptions]) -> None:
        self.path = pathlib.Path(path).absolute()
        self._options = options
        self._monitor = _native.monitor()
        self._runtime = OPEN.members(options)
        self._handle: Handle | None = _native.open(os.fsencode(self.path), self._runtime,
                                                   self._monitor)

    def _open_handle(self) -> "Handle":
        if (handle := self._handle) is None:
            raise UsageError(f"the index {self.path} is closed")
        return handle

    def _warn(self) -> None:
        if notices := _native.notices(self._monitor):
            warn(notices)

    def _one(self, query: Query, qid: str, members: "Members", matching: bool = True,
             explaining: bool = False) -> Columns:
        answers = _native.search(self._open_handle(), (id_of(qid), query_of(query)), members,
                                 matching, explaining, None)
        self._warn()
        return Columns._make(answers)

    def _batch(self, queries: Queries, members: "Members", matching: bool,
               progress: bool | None) -> Results:
        handle, given, monitor = self._open_handle(), queries_of(queries), _native.monitor()
        members = self._runtime | members
        results = Results(Columns._make(watch(
            lambda: _native.search(handle, given, members, matching, False, monitor), monitor,
            progress)))
        self._warn()
        warn(refusal.encode() for refusal in results.refused.values())
        return results

    def count(self, query: Query, **options: Unpack[CountOptions]) -> int:
        """How many documents match. It reads no ids."""
        return Hits(self._one(query, "", COUNT.members(options), matching=False), 0).counts.hits

    def search(self, query: Query, *, qid: str = "", **options: Unpack[SearchOptions]) -> Hits:
        """The `top` best matches, or without `top` all matches in index order.

        A query is text in the query language, or a mapping from stored terms to weights. `qid`
        is the id that `skip_own_id` leaves out.
        """
        return Hits(self._one(query, qid, SEARCH.members(options)), 0)

    def explain(self, query: Query, **options: Unpack[SearchOptions]) -> list[Step]:
        """The lists that the search reads, in its order of work, with their blocks."""
        columns = self._one(query, "", SEARCH.members(options), explaining=True)
        Hits(columns, 0)  # raises if the query was refused
        return columns.steps()

    def search_batch(self, queries: Queries, *, progress: bool | None = None,
                     **options: Unpack[SearchBatchOptions]) -> Results:
        """Searches on all threads, with many reads in flight.

        `queries` is a mapping from ids to queries, a DataFrame with the columns qid and query, the
        path of a query file, or any other iterable, whose queries get the ids "1", "2" and so on.
        """
        return self._batch(queries, SEARCH_BATCH.members(options), True, progress)

    def count_batch(self, queries: Queries, *, progress: bool | None = None,
                    **options: Unpack[CountBatchOptions]) -> Results:
        """As search_batch, but it only counts: the numbers are in `results[qid].counts`."""
        return self._batch(queries, COUNT_BATCH.members(options), False, progress)

    def get(self, id: str | int) -> dict[str, str]:
        """A document's stored text, by field. KeyError if no document has the id."""
        column, found = _native.get(self._open_handle(), id_of(id))
        if not any(found):
            raise KeyError(id)
        parts = iter(all_strings(column))
        return dict(zip(parts, parts))

    def analyze(self, text: str) -> list[str]:
        """The terms that the index's analyzer makes of a text."""
        return all_strings(_native.analyze(self._open_handle(), text_of(text))[0])

    def terms(self, prefix: str = "") -> Iterator[Term]:
        """The terms that start with `prefix`, in byte order."""
        handle, monitor = self._open_handle(), _native.monitor()
        start = prefix.encode(errors="surrogateescape")
        column, numbers = watch(lambda: _native.terms(handle, start, monitor), monitor, None)
        return (Term(_native.strings(column, number, number + 1)[0], *sizes)
                for number, sizes in enumerate(struct.iter_unpack("3Q", numbers)))

    def stats(self) -> dict[str, int | float | str | bool]:
        """The keys of `pairdex stats --json`."""
        return _native.stats(self._open_handle())

    def has_newer(self) -> bool:
        """Whether a writer has committed since this snapshot was taken."""
        return _native.has_newer(self._open_handle())

    def refresh(self) -> bool:
        """Moves to the latest commit, and returns whether that is another. Searches that are under
        way finish on the old one."""
        if not self.has_newer():
            return False
        self._handle = _native.reopen(self._open_handle())
        return True

    def close(self) -> None:
        """Gives back the files and the memory, as soon as no other thread is searching."""
        self._handle = None

    def __len__(self) -> int:
        """The number of documents."""
        return int(self.stats()["documents"])

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __getstate__(self) -> tuple[pathlib.Path, object]:
        self._open_handle()
        return self.path, self._options

    def __setstate__(self, state: tuple[pathlib.Path, Any]) -> None:
        Index.__init__(self, state[0], **state[1])

    def __repr__(self) -> str:
        state = "closed" if self._handle is None else f"{len(self):,} documents"
        return f"<Index {str(self.path)!r}, {state}>"


def open(path: Path, **options: Unpack[OpenOptions]) -> Index:
    """Opens an index for searching. `memory` caps what it holds, its block cache included."""
    return Index(path, **options)
