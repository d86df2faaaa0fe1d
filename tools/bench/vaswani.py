"""Ranking quality on the Vaswani collection, whose files the user supplies."""
import json
import re
import sys
from pathlib import Path

import corpora
import pairdex
from engines import Engine, Peer
from harness import Bench, Corpus, Failure, Figures, execute
from rankings import read_answers
from workloads import Cell, Workload

DOCUMENT = re.compile(rb"<DOCNO>\s*(.*?)\s*</DOCNO>(.*?)</DOC>", re.DOTALL)
TOPIC = re.compile(r"<num>\s*(\d+)\s*</num>\s*<title>(.*?)</title>", re.DOTALL)
TITLES = Workload("titles", "Topic titles", "words", 0, "or", 1000)
EVALUATE = Path(__file__).resolve().parent.parent / "evaluate.py"


def mean_average_precision(run: Path, qrels: Path) -> Figures:
    scores = execute(sys.executable, EVALUATE, "--json", "--measures", "AP", "--score", run, qrels)
    return {"map": json.loads(scores)["AP"]}


def find(folder: Path, name: str) -> Path:
    for path in folder.rglob(name):
        return path
    raise Failure(f"{folder} holds no {name}")


def measure(bench: Bench, folder: Path, engines: list[Engine]) -> None:
    """MAP of the top 1000. Pairdex reads the TREC files themselves, and the peers a TSV copy."""
    text, topics, qrels = (find(folder, n) for n in ("doc-text.trec", "query-text.trec", "qrels"))
    corpus = Corpus("vaswani", bench.work / "vaswani.tsv", bench.work / "vaswani.queries")
    titles, run = dict(TOPIC.findall(topics.read_text())), bench.path(corpus, "run.txt")

    def ours(*options: str) -> Figures:
        index = pairdex.index_path(bench, corpus, "freqs")
        pairdex.build_index(bench, index, text, "--freqs", *options, runs=1)
        pairdex.query(bench, index, topics, run, "--top", TITLES.top)
        return mean_average_precision(run, qrels)

    def theirs(peer: Peer) -> Figures:
        with peer.start(Cell(corpus, TITLES, corpus.queries, [])) as driver:
            driver.ask("open", 1, peer.warm_settings(TITLES)[0])
            driver.ask("write", run)
        # A driver writes no scores, so each document gets one that keeps its rank.
        run.write_text("".join(f"{qid} Q0 {name} {rank} {-rank} {peer.name}\n"
                               for qid, (_, names) in zip(titles, read_answers(run))
                               for rank, name in enumerate(names, 1)))
        return mean_average_precision(run, qrels)

    corpus.text.write_bytes(b"".join(b"%s\t%s\n" % (name, b" ".join(body.split()))
                                     for name, body in DOCUMENT.findall(text.read_bytes())))
    corpora.write_queries(corpus.queries, (" ".join(re.findall("[a-z0-9]+", title.lower()))
                                           for title in titles.values()))
    for peer in (engine for engine in engines if isinstance(engine, Peer)):
        bench.measure(corpus, peer.name, lambda: theirs(peer))
    bench.measure(corpus, "pairdex", ours)
    bench.measure(corpus, "pairdex.stemmed", lambda: ours("--stem", "english"))
