"""Answers. They stay in the columns that the library filled, and a hit becomes an object only when
it is asked for."""
import struct
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, overload

from . import _native
from ._errors import LimitError, respell

if TYPE_CHECKING:
    import pandas

    from ._native import Strings


class Hit(NamedTuple):
    """One match."""

    id: str
    score: float  # 0 unless ranked
    document: int  # its place in the index, from 0
    snippet: str | None = None
    highlights: tuple[tuple[int, int], ...] = ()  # the matched words are snippet[start:end]


class Counts(NamedTuple):
    """What one query found and cost: the columns of `pairdex query --io-stats`."""

    hits: int
    blocks: int
    list_blocks: int
    vocabulary_blocks: int
    name_blocks: int
    full_list_blocks: int
    read_blocks: int
    reads: int
    read_bytes: int
    micros: int
    freq_blocks: int
    position_blocks: int
    text_blocks: int


class Step(NamedTuple):
    """One list's part in a query, as `pairdex query --explain` shows it."""

    action: str
    codec: str
    term: str
    segment: int
    order: int
    documents: int
    bytes: int
    blocks: int
    fetched_blocks: int


# A query's row: where its matches end, and its Counts.
FIGURES = struct.Struct(f"{1 + len(Counts._fields)}Q")


def all_strings(column: "Strings") -> list[str]:
    return _native.strings(column, 0, len(column[1]) // 8 - 1)


def string_bytes(column: "Strings", number: int) -> bytes:
    start, end = struct.unpack_from("2q", column[1], 8 * number)
    return column[0][start:end]


class Columns(NamedTuple):
    """All the answers of one call, as python/native/search.c collects them."""

    qids: "Strings"
    refusals: "Strings"
    figures: bytes
    ids: "Strings"
    scores: bytes
    documents: bytes
    snippets: "Strings"
    highlights: "Strings"
    step_texts: "Strings"
    step_numbers: bytes

    def steps(self) -> list[Step]:
        texts = iter(all_strings(self.step_texts))
        return [Step._make((next(texts), next(texts), next(texts), *numbers))
                for numbers in struct.iter_unpack("6Q", self.step_numbers)]


class Hits(Sequence[Hit]):
    """The matches of one query: the best first if they are ranked, and otherwise in index order."""

    __slots__ = ("_columns", "_query", "_start", "_figures")

    def __init__(self, columns: Columns, query: int) -> None:
        if columns.refusals[0] and (refusal := string_bytes(columns.refusals, query)):
            raise LimitError(respell(refusal))
        self._columns, self._query = columns, query
        self._figures: tuple[int, ...] = FIGURES.unpack_from(columns.figures, query * FIGURES.size)
        self._start: int = query and FIGURES.unpack_from(columns.figures,
                                                         (query - 1) * FIGURES.size)[0]

    @property
    def counts(self) -> Counts:
        """The query's blocks by kind, its reads and its latency."""
        return Counts._make(self._figures[1:])

    @property
    def blocks(self) -> int:
        """The distinct blocks that the query needs beyond the resident data."""
        return self._figures[2]

    @property
    def ids(self) -> list[str]:
        return _native.strings(self._columns.ids, self._start, self._figures[0])

    @property
    def scores(self) -> list[float]:
        return list(self._numbers(self._columns.scores, "d", self._start, self._figures[0]))

    @staticmethod
    def _numbers(column: bytes, kind: str, start: int, end: int) -> tuple[int, ...]:
        return struct.unpack_from(f"{end - start}{kind}", column, 8 * start)

    def _with_snippet(self, hit: Hit, number: int) -> Hit:
        text = string_bytes(self._columns.snippets, number)
        ranges = struct.iter_unpack("2I", string_bytes(self._columns.highlights, number))
        return hit._replace(snippet=text.decode(), highlights=tuple(
            (len(text[:start].decode()), len(text[:end].decode())) for start, end in ranges))

    def _between(self, start: int, end: int) -> Iterator[Hit]:
        columns = self._columns
        hits = map(Hit, _native.strings(columns.ids, start, end),
                   self._numbers(columns.scores, "d", start, end),
                   self._numbers(columns.documents, "Q", start, end))
        has_snippets = len(columns.snippets[1]) > 8
        return map(self._with_snippet, hits, range(start, end)) if has_snippets else hits

    def __len__(self) -> int:
        return self._figures[0] - self._start

    def __iter__(self) -> Iterator[Hit]:
        return self._between(self._start, self._figures[0])

    @overload
    def __getitem__(self, index: int) -> Hit: ...

    @overload
    def __getitem__(self, index: slice) -> list[Hit]: ...

    def __getitem__(self, index: int | slice) -> Hit | list[Hit]:
        chosen = range(self._start, self._figures[0])[index]
        if isinstance(chosen, range):
            return [next(self._between(number, number + 1)) for number in chosen]
        return next(self._between(chosen, chosen + 1))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Hits | list) and list(self) == list(other)

    def __repr__(self) -> str:
        more = f" and {len(self) - 10:,} more" if len(self) > 10 else ""
        return f"<Hits {self[:10]}{more}, from {self.blocks:,} blocks>"

    def to_dataframe(self) -> "pandas.DataFrame":
        """As Results.to_dataframe, for this query alone."""
        from ._frames import hits_frame
        return hits_frame(self._columns, self._query, self._query + 1)


class Results(Mapping[str, Hits]):
    """A batch's hits by query id, in the order of the queries.

    Looking up a query that was refused, for being past a limit, raises LimitError. Iterating
    leaves such queries out. Of queries that share an id, the last one counts.
    """

    def __init__(self, columns: Columns) -> None:
        self._columns = columns

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {qid: number for number, qid in enumerate(all_strings(self._columns.qids))}

    @cached_property
    def refused(self) -> dict[str, str]:
        """Why each query that was past a limit has no answer."""
        if not self._columns.refusals[0]:
            return {}
        return {qid: respell(refusal) for qid, number in self._numbers.items()
                if (refusal := string_bytes(self._columns.refusals, number))}

    def __getitem__(self, qid: str | int) -> Hits:
        return Hits(self._columns, self._numbers[str(qid)])

    def __contains__(self, qid: object) -> bool:
        return str(qid) in self._numbers and str(qid) not in self.refused

    def __iter__(self) -> Iterator[str]:
        return (qid for qid in self._numbers if qid not in self.refused)

    def __len__(self) -> int:
        return len(self._numbers) - len(self.refused)

    def __repr__(self) -> str:
        return f"<Results of {len(self):,} queries, {len(self._columns.scores) // 8:,} hits>"

    def to_dataframe(self) -> "pandas.DataFrame":
        """A row for each hit: qid, docno, docid, rank from 0, score, the query's blocks, and any
        snippet. With pyarrow installed, it makes no Python object for a hit."""
        from ._frames import hits_frame
        return hits_frame(self._columns, 0, len(self._columns.figures) // FIGURES.size)

    def to_run(self) -> "pandas.DataFrame":
        """The run as ir-measures takes it: query_id, doc_id and score."""
        frame = self.to_dataframe()[["qid", "docno", "score"]]
        return frame.rename(columns={"qid": "query_id", "docno": "doc_id"})

    def io_stats(self) -> "pandas.DataFrame":
        """A row for each query: qid, and its Counts."""
        from ._frames import counts_frame
        return counts_frame(self._columns)
