"""Runs Pairdex beside its peers, checks every answer, and rewrites the tables of the page."""
import argparse
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import analysis
import corpora
import deletes
import engines
import from_python
import impacts
import machine
import markup
import page
import race
import reorder
import scenarios
import sections
import standings
import stored
import streams
import vaswani
from arguments import TOP, add_program, existing, names_among
from combinations import combinations
from formats import formats
from harness import CORPORA, Bench, Corpus, Failure, run_program, say
from tables import TABLES
from workloads import COLD, WORKLOADS, Workload, make_cell

# The sections that run the peers too, with the measures that each prints.
RACES = {"builds": ("builds", "sizes"), "warm": ("warm",),
         "cold": ("latency", "bytes", "uncached", "batch")}
Section = Callable[[Bench, Corpus], None]
ON_EACH_CORPUS: dict[str, Section] = {f.__name__: f for f in (
    sections.counts, sections.calls, sections.scaling, sections.backends, analysis.analysis,
    from_python.python)}
ON_ONE_CORPUS: dict[str, Section] = {f.__name__: f for f in (
    streams.tenfold, formats, scenarios.updates, deletes.deletes, scenarios.mpi, combinations)}
SECTIONS = (*RACES, *ON_EACH_CORPUS, "reorder", "stored", *ON_ONE_CORPUS, "stream", "scripts",
            "impacts", "vaswani")
DEFAULT_SECTIONS = tuple(name for name in SECTIONS if name != "combinations")
GAME_CORPUS = "gcide"


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tools/bench/run.sh", description=__doc__,
                                     allow_abbrev=False)
    add = parser.add_argument
    add("--sections", type=names_among(SECTIONS), default=DEFAULT_SECTIONS, metavar="A,B",
        help=f"any of {', '.join(SECTIONS)}; '' only rewrites the page "
        "(default: all but combinations)")
    add("--corpora", type=names_among(CORPORA), default=CORPORA, metavar="A,B",
        help=f"any of {', '.join(CORPORA)} (default: all). tenfold, formats, updates, deletes, "
        "mpi and stream take passages, or else the first; combinations takes the first")
    add("--workloads", type=names_among(tuple(WORKLOADS)), default=tuple(WORKLOADS), metavar="A,B",
        help=f"for warm, cold and reorder: any of {', '.join(WORKLOADS)} (default: all)")
    add("--engines", type=names_among(engines.NAMES), default=engines.NAMES, metavar="A,B",
        help=f"any of {', '.join(engines.NAMES)} (default: all); the others' results are kept")
    add("--keep-indexes", action="store_true",
        help="in warm and cold, use Pairdex's indexes even if the program is newer")
    add("--retime-peers", action="store_true",
        help="repeat the peers' builds, the trials of their settings, and CRoaring's run")
    add("--no-page", action="store_true", help="print the results, and rewrite nothing")
    add("--work", type=Path, default=TOP / "build/bench", metavar="DIR",
        help="for indexes and results.json, on the disk to measure (default: build/bench)")
    add("--corpus-dir", type=Path, metavar="DIR", help="default: corpora in the work directory")
    add("--page", type=existing, default=TOP / "docs/performance.md", metavar="FILE",
        help="the page to rewrite; its plot goes beside it (default: docs/performance.md)")
    add("--readme", type=existing, default=TOP / "README.md", metavar="FILE",
        help="the file that gets the summary table (default: README.md)")
    add("--stream-gb", type=float, default=30, metavar="N",
        help="the stream's size, up to 36 copies of its corpus (default: 30)")
    add("--game", type=existing, metavar="FILE", help="search-benchmark-game's queries.txt")
    add("--vaswani", type=existing, metavar="DIR",
        help="holds doc-text.trec, query-text.trec and qrels of the Vaswani collection")
    add_program(parser)
    options = parser.parse_args()
    if not options.corpora or options.stream_gb <= 0:
        parser.error("--corpora needs a name, and --stream-gb a positive number")
    return options


class Run:
    """A failed step does not stop the others; it is noted in `failed`."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.bench = Bench(options.work.resolve(), options.pairdex.resolve(), options.wrapper)
        self.bench.reuses = not options.retime_peers
        self.failed: list[str] = []
        self._options = options
        self._ours = engines.Pairdex(self.bench)
        self._ours.keeps_indexes = options.keep_indexes
        known = (self._ours, *(peer(self.bench) for peer in engines.PEERS.values()))
        self._engines = [engine for engine in known if engine.name in options.engines]

    @contextmanager
    def _step(self, name: str) -> Iterator[None]:
        try:
            yield
        except Failure as failure:
            say(f"FAILED: {failure}")
            self.failed.append(name)

    def _workloads(self, corpus: Corpus) -> list[Workload]:
        has_game = self._options.game and corpus.name == GAME_CORPUS
        return [WORKLOADS[name] for name in self._options.workloads
                if WORKLOADS[name].source != "game" or has_game]

    def _race(self, section: str, corpus: Corpus) -> None:
        contest = race.warm if section == "warm" else race.cold
        for workload in self._workloads(corpus):
            if section == "warm" or workload in COLD:
                with self._step(f"{section} {workload.name} on {corpus.name}"):
                    cell = make_cell(self.bench, corpus, workload, self._options.game)
                    contest(self.bench, cell, self._ours, self._engines)

    def _on_corpus(self, section: str, name: str) -> None:
        folder = self._options.corpus_dir or self.bench.work / "corpora"
        corpus = corpora.prepare(self.bench, name, folder)
        if section == "builds":
            sections.builds(self.bench, corpus, self._engines)
        elif section in RACES:
            self._race(section, corpus)
        elif section == "reorder":
            reorder.measure(self.bench, corpus, self._workloads(corpus), self._options.game,
                            with_lucene=engines.Lucene.name in self._options.engines)
        elif section == "stored":
            stored.measure(self.bench, corpus, self._engines)
        elif section == "stream":
            streams.stream(self.bench, corpus, self._options.stream_gb)
        else:
            (ON_EACH_CORPUS | ON_ONE_CORPUS)[section](self.bench, corpus)

    def section(self, section: str) -> None:
        if section not in ("scripts", "impacts", "vaswani"):
            for name in corpora_of(section, self._options.corpora):
                with self._step(f"{section} on {name}"):
                    self._on_corpus(section, name)
            return
        with self._step(section):
            if section == "scripts":
                analysis.other_scripts(self.bench)
            elif section == "impacts":
                impacts.measure(self.bench, list(self._options.engines))
            elif self._options.vaswani:
                vaswani.measure(self.bench, self._options.vaswani, self._engines)


def corpora_of(section: str, chosen: list[str]) -> list[str]:
    if section in (*RACES, *ON_EACH_CORPUS, "reorder", "stored"):
        return chosen
    return chosen[:1] if section == "combinations" or "passages" not in chosen else ["passages"]


def print_results(section: str, options: argparse.Namespace, results: standings.Results) -> None:
    """Of a race, only the chosen corpora and workloads."""
    others = {w.label for name, w in WORKLOADS.items() if name not in options.workloads}
    for measure in (standings.MEASURES[name] for name in RACES.get(section, ())):
        cells = [cell for cell in standings.standings(measure, results)
                 if cell.corpus in options.corpora and cell.case not in others]
        print(f"\n{measure.subject.capitalize()}")
        print(markup.aligned(standings.detail(measure, cells), labels=2), flush=True)
    if section in TABLES:
        print(f"\n{page.table(section, results)}", flush=True)


def main() -> None:
    options = parse_options()
    run = Run(options)
    if options.sections:
        run.bench.store("machine", {**machine.describe(run.bench),
                                    "peers": engines.describe_peers()})
    for section in options.sections:
        start = time.monotonic()
        run.section(section)
        print_results(section, options, run.bench.results())
        say(f"{section} took {time.monotonic() - start:.0f} s")
    if run.failed:
        sys.exit(f"{options.page} is unchanged, because these failed: {', '.join(run.failed)}")
    if not options.no_page:
        page.rewrite(options.page, options.readme, run.bench.results())


if __name__ == "__main__":
    run_program(main)
