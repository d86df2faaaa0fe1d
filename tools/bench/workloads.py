"""The workloads of the race: which queries, answered how, on which kind of index."""
from dataclasses import dataclass
from pathlib import Path

import corpora
from harness import Bench, Corpus


@dataclass(frozen=True)
class Workload:
    name: str
    label: str
    source: str  # of its queries: "words", "long", "phrases" or "game"
    queries: int  # how many it takes from the start of the source
    op: str
    top: int  # or 0 to count

    @property
    def content(self) -> str:
        """The least that an index must hold to answer it."""
        return "positions" if self.source in ("phrases", "game") else (
            "freqs" if self.top else "docs")


ON_EACH_CORPUS = (
    Workload("and-count", "AND count", "words", 4000, "and", 0),
    Workload("or-count", "OR count", "words", 2000, "or", 0),
    Workload("and-top10", "AND top-10", "words", 2000, "and", 10),
    Workload("or-top10", "OR top-10", "words", 1000, "or", 10),
    Workload("or-top1000", "OR top-1000", "words", 300, "or", 1000),
    Workload("long-top10", "12-word top-10", "long", 300, "or", 10),
    Workload("phrase-count", "Phrase count", "phrases", 500, "and", 0),
    Workload("phrase-top10", "Phrase top-10", "phrases", 500, "and", 10),
)
GAME = (
    Workload("game-count", "Game count", "game", 1000, "or", 0),
    Workload("game-top10", "Game top-10", "game", 1000, "or", 10),
)
WORKLOADS = {workload.name: workload for workload in (*ON_EACH_CORPUS, *GAME)}
COLD = tuple(WORKLOADS[name] for name in ("and-count", "and-top10", "or-top10"))


@dataclass(frozen=True)
class Cell:
    """A workload on a corpus."""

    corpus: Corpus
    workload: Workload
    queries: Path
    hits: list[int]  # for each query, by the oracle; when ranking, at most `top`


def make_cell(bench: Bench, corpus: Corpus, workload: Workload, game: Path | None) -> Cell:
    if workload.source == "game" and game is not None:
        source = corpora.game_queries(bench, corpus, game)
    elif workload.source == "words":
        source = corpus.queries
    else:
        draw = {"long": corpora.long_queries, "phrases": corpora.phrase_queries}[workload.source]
        source = draw(bench, corpus)
    queries = corpora.write_queries(bench.path(corpus, f"{workload.name}.queries"),
                                    corpora.query_texts(source, workload.queries))
    hits = bench.oracle(corpus, source, workload.op)[:workload.queries]
    return Cell(corpus, workload, queries, [min(n, workload.top or n) for n in hits])
