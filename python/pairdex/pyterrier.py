"""Pairdex in PyTerrier, without Java. It needs the extra `pyterrier`.

    index = PairdexIndex("my.idx", analyzer="anserini")
    index.index(dataset.get_corpus_iter())
    pt.Experiment([index.bm25(), index.rm3()], topics, qrels, ["map"])
"""
import itertools
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Self, Unpack

try:
    import pandas
    import pyterrier as pt
except ImportError as error:
    raise ImportError("pairdex.pyterrier needs Pairdex to be installed with its extra, as in "
                      "pip install '.[pyterrier]'") from error

from ._errors import UsageError
from ._frames import query_of_each_hit
from ._index import Index
from ._keywords import BuildOptions, OpenOptions, Path
from ._writing import build

RESULT_COLUMNS = ["docno", "docid", "rank", "score", "blocks"]


def with_vector(document: Mapping[str, Any]) -> dict[str, Any]:
    """PyTerrier calls a document's term weights `toks`."""
    return {"vector" if key == "toks" else key: value for key, value in document.items()}


class PairdexIndex(pt.Artifact, pt.Indexer):  # type: ignore[misc]
    """An index as an artifact: it builds one, and gives retrievers over it.

    The options are those of pairdex.build, and `buffered`. By default it stores the text, which
    RM3 and the text loader need.
    """

    ARTIFACT_TYPE = "sparse_index"
    ARTIFACT_FORMAT = "pairdex"

    def __init__(self, path: Path, *, buffered: bool = False, verbose: bool | None = None,
                 **options: Unpack[BuildOptions]) -> None:
        super().__init__(path)
        self.buffered, self.verbose, self.options = buffered, verbose, options
        self._index: Index | None = None

    def built(self) -> bool:
        return os.path.exists(os.path.join(self.path, "manifest"))

    def index_inputs(self) -> list[list[str]]:
        return [["docno", "text"], ["docno", "toks"]]

    def index(self, iter: Iterable[Mapping[str, Any]], **_: object) -> Self:
        """Builds the index from dicts of `docno` and `text`, or of `docno` and `toks`."""
        documents = (document for document in iter)
        first = list(itertools.islice(documents, 1))
        impacts = self.options.get("impacts", bool(first) and "toks" in first[0])
        options: Any = {"id_field": "docno", "freqs": True, "impacts": impacts,
                        "store": not impacts, **self.options}
        whole = itertools.chain(first, documents)
        build(self.path, map(with_vector, whole) if impacts else whole, progress=self.verbose,
              **options)
        self._index = None
        return self

    def open(self) -> Index:
        """The index itself, which all the transformers of this artifact share."""
        if self._index is None:
            options: Any = {name: value for name, value in self.options.items()
                            if name in OpenOptions.__annotations__}
            self._index = Index(self.path, buffered=self.buffered, **options)
        return self._index

    def bm25(self, k1: float = 0.9, b: float = 0.4, num_results: int = 1000,
             **options: Any) -> "Retriever":
        """Further options are those of Index.search. Queries have no operators unless `op` or
        `literal=False` is given."""
        return Retriever(self, num_results, k1, b, options)

    def rm3(self, fb_docs: int = 10, fb_terms: int = 10, original_weight: float = 0.5,
            **options: Any) -> "Retriever":
        """BM25, and BM25 again with terms from the best documents. Options are those of bm25."""
        return self.bm25(rm3=True, fb_docs=fb_docs, fb_terms=fb_terms,
                         original_weight=original_weight, **options)

    def impacts(self, num_results: int = 1000, **options: Any) -> "Retriever":
        """The dot product of `query_toks` with each document's `toks`."""
        if self.built() and not self.open().stats()["impacts"]:
            raise UsageError(f"{self.path} has no impacts: index documents that have `toks`")
        return Retriever(self, num_results, None, None, options)

    def text_loader(self, fields: str | Sequence[str] = "*", *,
                    verbose: bool = False) -> "TextLoader":
        """Adds a column for each of these stored fields, or for all."""
        return TextLoader(self, fields)

    def __len__(self) -> int:
        return len(self.open())

    def __bool__(self) -> bool:
        return True

    def __repr__(self) -> str:
        return f"PairdexIndex({str(self.path)!r})"


class Retriever(pt.Transformer):  # type: ignore[misc]
    """Takes qid with query or query_toks. Adds docno, docid, rank, score and the query's blocks."""

    def __init__(self, index: PairdexIndex, num_results: int, k1: float | None, b: float | None,
                 options: dict[str, Any]) -> None:
        self.index, self.num_results, self.k1, self.b = index, num_results, k1, b
        self.options = options

    def transform_inputs(self) -> list[list[str]]:
        return [["qid", "query"], ["qid", "query_toks"]]

    def transform_outputs(self, input_columns: list[str]) -> list[str]:
        with pt.validate.any(input_columns, context=self) as check:
            check.query_frame(["query"])
            check.query_frame(["query_toks"])
        added = RESULT_COLUMNS + ["snippet"] * bool(self.options.get("snippets"))
        return [column for column in input_columns if column not in added] + added

    def transform(self, topics: pandas.DataFrame) -> pandas.DataFrame:
        columns = self.transform_outputs(list(topics.columns))
        if topics.empty:
            return pandas.DataFrame(columns=columns)
        queries = topics["query_toks" if "query_toks" in topics.columns else "query"]
        options: Any = {"top": self.num_results, "k1": self.k1, "b": self.b,
                        "literal": "op" not in self.options, **self.options}
        results = self.index.open().search_batch(
            pandas.DataFrame({"qid": topics["qid"].astype(str), "query": queries}),
            progress=self.index.verbose, **options)
        hits = results.to_dataframe().drop(columns="qid")
        frame = topics.take(query_of_each_hit(results)).reset_index(drop=True)
        return frame.assign(**hits).reindex(columns=columns)

    def fuse_rank_cutoff(self, k: int) -> "Retriever | None":
        """With skip_own_id a query may lose one of its best, so more than k must be asked for."""
        if self.options.get("skip_own_id"):
            return None
        return Retriever(self.index, min(k, self.num_results), self.k1, self.b, self.options)

    def __repr__(self) -> str:
        kind = "impacts" if self.k1 is None else "rm3" if self.options.get("rm3") else "bm25"
        return f"{self.index!r}.{kind}()"


class TextLoader(pt.Transformer):  # type: ignore[misc]
    """Takes docno, and adds stored fields. A field that a document lacks is empty."""

    def __init__(self, index: PairdexIndex, fields: str | Sequence[str]) -> None:
        self.index, self.fields = index, fields

    def _known_fields(self) -> list[str]:
        """For "*", those that the index's settings name. Its documents may have more."""
        if self.fields != "*":
            return [self.fields] if isinstance(self.fields, str) else list(self.fields)
        stats = self.index.open().stats()
        names = f"{stats['fields'] or 'text'},{stats['stored_fields']}".split(",")
        return list(dict.fromkeys(filter(None, names)))

    def transform(self, frame: pandas.DataFrame) -> pandas.DataFrame:
        pt.validate.columns(frame, includes=["docno"], context=self)
        index = self.index.open()
        texts = {docno: index.get(docno) for docno in frame["docno"].unique()}
        found = (name for text in texts.values() for name in text if self.fields == "*")
        names = dict.fromkeys([*self._known_fields(), *found])
        rows = [texts[docno] for docno in frame["docno"]]
        return frame.assign(**{name: [row.get(name, "") for row in rows] for name in names})

    def fuse_rank_cutoff(self, k: int) -> pt.Transformer:
        return pt.RankCutoff(k) >> self


def recognise(path: str, listing: list[str]) -> dict[str, str] | None:
    """Lets pt.Artifact.load open any Pairdex index, so that none needs a pt_meta.json."""
    if "manifest" not in listing or not os.path.isfile(manifest := os.path.join(path, "manifest")):
        return None
    with open(manifest, "rb") as file:
        if file.read(8) != b"PAIRDEX\n":
            return None
    return {"type": PairdexIndex.ARTIFACT_TYPE, "format": PairdexIndex.ARTIFACT_FORMAT,
            "package_hint": "pairdex"}
