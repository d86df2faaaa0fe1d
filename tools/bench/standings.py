"""The race's results: Pairdex beside each peer, cell by cell, and in summary."""
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import geometric_mean

from harness import CORPORA, Figures
from markup import significant
from workloads import COLD, WORKLOADS, Workload

Results = dict[str, Figures]
Grid = list[list[str]]  # a header, then the rows
ENGINES = {"pairdex": "Pairdex", "lucene": "Lucene", "tantivy": "Tantivy", "pisa": "PISA"}
CONTENTS = {"docs": "ids only", "freqs": "frequencies", "positions": "positions"}
ABSENT = "–"


@dataclass(frozen=True)
class Measure:
    """A figure of which less is better, taken for several cases on each corpus."""

    subject: str  # completes "Lucene is better at"
    unit: str
    keys: dict[str, str]  # each case's label, and its key in the results with {} for the engine
    field: str
    scale: float = 1


def of_queries(subject: str, kind: str, workloads: Iterable[Workload], unit: str = "µs",
               field: str = "micros", scale: float = 1) -> Measure:
    keys = {workload.label: f"{kind}.{workload.name}.{{}}" for workload in workloads}
    return Measure(subject, unit, keys, field, scale)


def of_builds(subject: str, unit: str, field: str, scale: float = 1) -> Measure:
    keys = {f"With {words}": f"{{}}.build.{content}" for content, words in CONTENTS.items()}
    return Measure(subject, unit, keys, field, scale)


MEASURES = {
    "warm": of_queries("warm queries", "warm", WORKLOADS.values()),
    "latency": of_queries("cold latency", "latency", COLD),
    "bytes": of_queries("bytes read by a cold query", "latency", COLD, "KiB", "bytes", 1024),
    "uncached": of_queries("a batch with no cache", "uncached", COLD),
    "batch": of_queries("a batch that starts cold", "batch", COLD),
    "builds": of_builds("build time", "s", "seconds"),
    "sizes": of_builds("index size", "MB", "total_bytes", 1e6),
}


@dataclass(frozen=True)
class Standing:
    """The engines' figures in one case on one corpus."""

    case: str
    corpus: str
    ours: float | None
    peers: dict[str, float]

    @property
    def best_peer(self) -> str:
        return min(self.peers, key=self.peers.__getitem__, default="")

    def lead(self, peer: str = "") -> float | None:
        """A peer's figure over Pairdex's, by default the best peer's. Below 1 is a loss."""
        theirs = self.peers.get(peer or self.best_peer)
        return theirs / self.ours if theirs and self.ours else None


def standings(measure: Measure, results: Results) -> list[Standing]:
    found = []
    for case, key in measure.keys.items():
        for corpus in CORPORA:
            stored = results.get(corpus, {})
            figures = {name: stored[key.format(engine)][measure.field] / measure.scale
                       for engine, name in ENGINES.items() if key.format(engine) in stored}
            if figures:
                found.append(Standing(case, corpus, figures.pop("Pairdex", None), figures))
    return found


def number(value: float | None) -> str:
    return ABSENT if value is None else significant(value)


def ratio(value: float | None) -> str:
    return ABSENT if value is None else f"{value:.2f}"


def mean_lead(cells: list[Standing], peer: str = "") -> float | None:
    leads = [lead for cell in cells if (lead := cell.lead(peer))]
    return geometric_mean(leads) if leads else None


def detail(measure: Measure, cells: list[Standing]) -> Grid:
    """A row for each cell, and the geometric means of the leads over each peer and the best."""
    peers = [name for name in ENGINES.values() if any(name in cell.peers for cell in cells)]
    return [[measure.unit, "Corpus", "Pairdex", *peers, "Best peer / Pairdex"],
            *([cell.case, cell.corpus, number(cell.ours),
               *(number(cell.peers.get(peer)) for peer in peers), ratio(cell.lead())]
              for cell in cells),
            ["Peer / Pairdex", "geometric mean", "",
             *(ratio(mean_lead(cells, peer)) for peer in (*peers, ""))]]


def overview(results: Results) -> Grid:
    """The lead over the best peer, with that peer's name: a column for each corpus."""
    def row(label: str, name: str, case: str) -> list[str]:
        cells = {cell.corpus: f"{ratio(cell.lead())} {cell.best_peer}"
                 for cell in standings(MEASURES[name], results)
                 if cell.case == case and cell.lead()}
        return [label, *(cells.get(corpus, ABSENT) for corpus in CORPORA)]

    # The cells where Pairdex leads least are among these.
    warm = ("AND count", "AND top-10", "OR top-10", "12-word top-10", "Phrase top-10")
    return [["Best peer / Pairdex", *CORPORA],
            *(row(f"{case}, warm", "warm", case) for case in warm),
            row("OR top-10, cold", "latency", "OR top-10"),
            *(row(f"{label}, positions", name, "With positions")
              for name, label in (("builds", "Build time"), ("sizes", "Index size")))]


def agreement(results: Results) -> Grid:
    """The share of Pairdex's results that each peer has too, from the least corpus to the most."""
    def shares(workload: Workload, engine: str) -> str:
        key = f"warm.{workload.name}.{engine}"
        found = [100 * stored[key]["shared"] for stored in results.values() if key in stored]
        ends = dict.fromkeys(f"{end(found):.0f}" for end in (min, max) if found)
        return " to ".join(ends) or ABSENT

    peers = list(ENGINES)[1:]
    return [["% of results shared", *(ENGINES[peer] for peer in peers)],
            *([w.label, *(shares(w, peer) for peer in peers)] for w in WORKLOADS.values() if w.top)]


def losses(results: Results) -> list[str]:
    """A sentence for each peer and measure in which that peer is the best and beats Pairdex."""
    sentences = []
    for measure in MEASURES.values():
        lost: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
        for cell in standings(measure, results):
            if (lead := cell.lead()) and lead < 1:
                case = cell.case.replace("With ", "with ")
                lost[cell.best_peer][case].append(f"{cell.corpus} ({1 / lead:.2f} times)")
        sentences += [f"{peer} is better at {measure.subject}: " + "; ".join(
            f"{case} on {', '.join(places)}" for case, places in cases.items()) + "."
            for peer, cases in lost.items()]
    return sentences
