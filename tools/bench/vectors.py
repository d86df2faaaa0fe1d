"""A synthetic collection of learned sparse vectors, with queries and their true answers.

It takes its shape from SPLADE++ on MS MARCO: 30,000 terms, 100 to 200 in a document with weights
of up to 300 that sum to about 5,900, and 19 to 84 in a query with weights of up to 3,399.

A vector mixes three sources: its main topic, a second topic, and the whole vocabulary. Each
source is Zipfian, and a topic's leading terms weigh the most. Common terms weigh less on average,
but any term can get a high weight. Such loose bounds are what makes pruning hard on real vectors.
Documents come in random order, so neighbours have nothing in common.
"""
import json
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy
from numpy.typing import NDArray

SEED = 1
TERMS = 30_000
TOPICS = 2000
TOPIC_TERMS = 400
QUERIES = 200
DEPTH = 1000  # of the true answers
CHUNK = 20_000  # vectors drawn at once
TABLE_SIZE = 1 << 20
WEIGHT_BITS = 12

Integers = NDArray[numpy.int32]


@dataclass(frozen=True)
class Shape:
    """Of the documents or the queries."""

    sizes: tuple[int, int, int]  # the least, the commonest and the most terms
    main_share: float  # of the terms, from the main topic
    second_share: float
    weight_unit: float  # sets the mean weight
    most_weight: int


DOCUMENT = Shape((100, 150, 200), 0.45, 0.15, 36.0, 300)
QUERY = Shape((19, 29, 84), 0.55, 0.10, 430.0, 3399)


def zipf_table(size: int, offset: float) -> Integers:
    """A random element of it is r with a probability in proportion to 1 / (r + offset)."""
    cumulative = numpy.cumsum(1 / (numpy.arange(size) + offset))
    steps = (numpy.arange(TABLE_SIZE) + 0.5) / TABLE_SIZE * cumulative[-1]
    return numpy.array(numpy.searchsorted(cumulative, steps), numpy.int32)


@dataclass(frozen=True)
class Vectors:
    """Their entries, end to end."""

    sizes: Integers
    terms: Integers
    weights: Integers


class Model:
    def __init__(self) -> None:
        self._random = numpy.random.default_rng(SEED)
        self._common = zipf_table(TERMS, 10)
        self._rank = zipf_table(TOPIC_TERMS, 10)
        self._topic = zipf_table(TOPICS, 200)
        self._topic_terms = self._draw(zipf_table(TERMS, 300), TOPICS, TOPIC_TERMS)
        self._rank_weight = 0.7 + 5 / (1 + numpy.arange(TOPIC_TERMS, dtype=numpy.float32) / 8)
        self._common_weight = (0.5 + 0.06 * numpy.log1p(numpy.arange(TERMS))).astype(numpy.float32)

    def _draw(self, table: Integers, *size: int) -> Integers:
        return table.take(self._random.integers(TABLE_SIZE, size=size, dtype=numpy.int32))

    def _entries(self, shape: Shape, count: int, draws: int) -> tuple[Integers, Integers]:
        """For each vector a row of terms, which may repeat, and a row of weights."""
        source = self._random.random((count, draws), dtype=numpy.float32)
        topics, ranks = self._draw(self._topic, count, 2), self._draw(self._rank, count, draws)
        main, topical = source < shape.main_share, source < shape.main_share + shape.second_share
        common = self._draw(self._common, count, draws)
        topic = numpy.where(main, topics[:, :1], topics[:, 1:])
        terms = numpy.where(topical, self._topic_terms[topic, ranks], common)
        means = numpy.where(topical, self._rank_weight[ranks], self._common_weight[common])
        means[topical & ~main] /= 2
        noise = self._random.standard_exponential((count, draws), dtype=numpy.float32)
        # Like the logarithm in SPLADE, this flattens the highest weights.
        level = numpy.tanh(means * noise * (shape.weight_unit / shape.most_weight))
        return terms, numpy.maximum(numpy.rint(level * shape.most_weight), 1).astype(numpy.int32)

    def vectors(self, shape: Shape, count: int) -> Vectors:
        """Each vector is the first so many distinct terms that are drawn for it."""
        draws = shape.sizes[2] * 3 // 2
        terms, weights = self._entries(shape, count, draws)
        ordered = numpy.sort(terms << WEIGHT_BITS | numpy.arange(draws, dtype=numpy.int32), axis=1)
        fresh = numpy.empty((count, draws), dtype=bool)
        numpy.put_along_axis(fresh, ordered & (1 << WEIGHT_BITS) - 1,
                             numpy.diff(ordered >> WEIGHT_BITS, prepend=-1) != 0, axis=1)
        wanted = numpy.rint(self._random.triangular(*shape.sizes, size=(count, 1)))
        kept = fresh & (fresh.cumsum(axis=1, dtype=numpy.int16) <= wanted)
        return Vectors(kept.sum(axis=1, dtype=numpy.int32), terms[kept], weights[kept])


def term_name(term: int) -> str:
    return f"t{term:05}"


def write_records(out: BinaryIO, chunk: Vectors, first: int) -> None:
    """As Anserini's JSON lines. Entries are padded to one width, so that numpy can write them."""
    entries = numpy.empty(len(chunk.terms), dtype=[("term", "S9"), ("weight", "S4")])
    entries["term"] = numpy.array([f'"{term_name(t)}":' for t in range(TERMS)], "S")[chunk.terms]
    entries["weight"] = numpy.array([f"{w:3}," for w in range(1000)], "S")[chunk.weights]
    text, ends = entries.tobytes(), (chunk.sizes.cumsum() * entries.itemsize).tolist()
    out.writelines(b'{"id":"%d","contents":"","vector":{%s}}\n' % (doc, text[start:end - 1])
                   for doc, (start, end) in enumerate(zip([0, *ends], ends), first))


class Lists:
    """The collection, inverted."""

    def __init__(self, chunks: list[Vectors]) -> None:
        self.documents = sum(len(chunk.sizes) for chunk in chunks)
        counts = [numpy.bincount(chunk.terms, minlength=TERMS) for chunk in chunks]
        self._starts = numpy.concatenate([[0], numpy.sum(counts, axis=0).cumsum()])
        self._docs = numpy.empty(self._starts[-1], dtype=numpy.int32)
        self._weights = numpy.empty_like(self._docs)
        free, first = self._starts[:-1].copy(), 0
        for chunk, count in zip(chunks, counts):
            order = numpy.argsort(chunk.terms.astype(numpy.uint16), kind="stable")
            places = numpy.repeat(free - (count.cumsum() - count), count) + numpy.arange(len(order))
            docs = numpy.repeat(numpy.arange(first, first + len(chunk.sizes)), chunk.sizes)
            self._docs[places], self._weights[places] = docs[order], chunk.weights[order]
            free, first = free + count, first + len(chunk.sizes)
        self.lengths = numpy.bincount(self._docs, self._weights, self.documents)

    def of(self, term: int) -> tuple[Integers, Integers]:
        """Its documents and their weights."""
        part = slice(self._starts[term], self._starts[term + 1])
        return self._docs[part], self._weights[part]

    def write_pisa(self, basename: Path) -> None:
        def write(part: str, sequences: list[Integers]) -> None:
            with basename.with_suffix(part).open("wb") as out:
                for sequence in sequences:
                    out.write(len(sequence).to_bytes(4, "little") + sequence.tobytes())

        terms = numpy.flatnonzero(numpy.diff(self._starts)).tolist()
        write(".docs", [numpy.array([self.documents], numpy.int32),
                        *(self.of(term)[0] for term in terms)])
        write(".freqs", [self.of(term)[1] for term in terms])
        write(".sizes", [self.lengths.astype(numpy.int32)])
        basename.with_suffix(".terms").write_text("".join(f"{term_name(t)}\n" for t in terms))
        basename.with_suffix(".documents").write_text(
            "".join(f"{doc}\n" for doc in range(self.documents)))

    def best(self, query: dict[int, int]) -> dict[str, int]:
        """By brute force: the ids and scores of the best documents, with all that tie the last."""
        scores = numpy.zeros(self.documents, dtype=numpy.int64)
        for term, weight in query.items():
            docs, weights = self.of(term)
            scores[docs] += weight * weights
        least = max(int(numpy.partition(scores, -DEPTH)[-DEPTH]), 1)
        docs = numpy.flatnonzero(scores >= least)
        ranked = docs[numpy.argsort(-scores[docs], kind="stable")]
        return {str(doc): int(scores[doc]) for doc in ranked}


def write_queries(folder: Path, drawn: Vectors, lists: Lists) -> None:
    ends = drawn.sizes.cumsum()[:-1]
    queries = [dict(zip(terms.tolist(), weights.tolist())) for terms, weights
               in zip(numpy.split(drawn.terms, ends), numpy.split(drawn.weights, ends))]
    (folder / "queries.jsonl").write_text("".join(
        json.dumps({"qid": str(qid), "vector": {term_name(t): w for t, w in query.items()}}) + "\n"
        for qid, query in enumerate(queries, 1)))
    (folder / "queries.txt").write_text("".join(
        f"{qid}:{' '.join(f'{term_name(t)} {w}' for t, w in query.items())}\n"
        for qid, query in enumerate(queries, 1)))
    (folder / "answers.json").write_text(json.dumps([lists.best(query) for query in queries]))
    (folder / "shape.json").write_text(json.dumps({
        "documents": lists.documents, "document_weight": lists.lengths.mean(),
        "query_terms": drawn.sizes.mean(), "query_weight": drawn.weights.sum() / QUERIES,
        "query_postings": sum(len(lists.of(t)[0]) for t in drawn.terms.tolist()) / QUERIES}))


def generate(folder: Path, documents: int) -> None:
    """Writes vectors.jsonl, the same as the PISA collection `lists`, and the queries' files."""
    folder.mkdir()
    model, chunks = Model(), []
    queries = model.vectors(QUERY, QUERIES)
    with (folder / "vectors.jsonl").open("wb") as out:
        for first in range(0, documents, CHUNK):
            chunks.append(model.vectors(DOCUMENT, min(CHUNK, documents - first)))
            write_records(out, chunks[-1], first)
    lists = Lists(chunks)
    lists.write_pisa(folder / "lists")
    write_queries(folder, queries, lists)
