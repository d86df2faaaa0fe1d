"""Answers as DataFrames. The columns of strings already have Arrow's layout, so they are wrapped
and not converted."""
from typing import TYPE_CHECKING, Any

try:
    import numpy
    import pandas
except ImportError as error:
    raise ImportError(f"DataFrames need {error.name}: pip install pandas pyarrow") from error

from ._hits import FIGURES, Columns, Counts, Results, all_strings

if TYPE_CHECKING:
    from ._native import Strings


def string_array(column: "Strings", rows: Any) -> Any:
    """The chosen strings: a slice, or an array of their numbers."""
    text, offsets = column
    try:
        import pyarrow
        strings = pyarrow.LargeStringArray.from_buffers(
            len(offsets) // 8 - 1, pyarrow.py_buffer(offsets), pyarrow.py_buffer(text))
        strings.validate(full=not text.isascii())
    except (ImportError, ValueError):  # Arrow takes only UTF-8, and an imported id need not be
        return pandas.Series(numpy.array(all_strings(column), object)[rows], dtype=object)
    chosen = strings[rows] if isinstance(rows, slice) else strings.take(rows)
    return pandas.array(chosen, dtype=pandas.StringDtype("pyarrow"))


def figures_of(columns: Columns) -> Any:
    return numpy.frombuffer(columns.figures, numpy.int64).reshape(-1, FIGURES.size // 8)


def query_of_each_hit(results: Results) -> Any:
    """For each row of its DataFrame, the query's place in the batch."""
    ends = figures_of(results._columns)[:, 0]
    return numpy.repeat(numpy.arange(len(ends)), numpy.diff(ends, prepend=0))


def hits_frame(columns: Columns, first: int, end: int) -> pandas.DataFrame:
    """The hits of the queries [first, end)."""
    figures = figures_of(columns)
    starts = numpy.concatenate(([0], figures[:, 0]))
    hits = numpy.diff(starts[first:end + 1])
    rows = slice(int(starts[first]), int(starts[end]))
    ranks = numpy.arange(rows.start, rows.stop)
    ranks -= numpy.repeat(starts[first:end], hits)
    # The numbers that the columns hold are copied, so that the frame can be written to.
    data = {"qid": string_array(columns.qids, numpy.repeat(numpy.arange(first, end), hits)),
            "docno": string_array(columns.ids, rows),
            "docid": numpy.frombuffer(columns.documents, numpy.int64)[rows].copy(),
            "rank": ranks,
            "score": numpy.frombuffer(columns.scores, numpy.float64)[rows].copy(),
            "blocks": numpy.repeat(figures[first:end, 1 + Counts._fields.index("blocks")], hits)}
    if len(columns.snippets[1]) > 8:
        data["snippet"] = string_array(columns.snippets, rows)
    return pandas.DataFrame(data, copy=False)


def counts_frame(columns: Columns) -> pandas.DataFrame:
    refusal_sizes = numpy.diff(numpy.frombuffer(columns.refusals[1], numpy.int64))
    answered = numpy.flatnonzero(refusal_sizes == 0)
    frame = pandas.DataFrame(figures_of(columns)[answered, 1:], columns=list(Counts._fields))
    frame.insert(0, "qid", string_array(columns.qids, answered))
    return frame
