"""The section on stored text: its size, getting random documents, and builds that store."""
import json
import random
from collections.abc import Callable
from pathlib import Path

import corpora
import pairdex
from engines import BUILD_THREADS, Engine, Lucene, Pairdex, Peer
from harness import (SOURCES, Argument, Bench, Corpus, Failure, Figures, execute, files_under,
                     remove, size_bytes, warm)
from rows import Row, between, figure, ratio

DRAWN_DOCUMENTS = 2000
SEED = 1
GET_SECONDS = 3
# Tantivy builds much faster than Lucene, so it is the one to beat with positions too.
BUILDS = (("lucene", "docs", "BEST_COMPRESSION"), ("tantivy", "docs", "LZ4"),
          ("tantivy", "positions", "LZ4"))
STORED_SUFFIXES = {"lucene": (".fdt", ".fdx", ".fdm"), "tantivy": (".store",)}
# Getting a whole file of linux is not a random access.
SKIPPED_CORPORA = ("linux",)

ROWS = [
    Row("Input over stored text", ratio("stored.corpus/bytes", "stored.pairdex.docs/text_bytes")),
    Row("The same for Lucene's `BEST_COMPRESSION`, with its ids",
        ratio("stored.corpus/bytes", "stored.lucene.docs/stored_bytes")),
    Row("The same for Tantivy's LZ4, with its ids",
        ratio("stored.corpus/bytes", "stored.tantivy.docs/stored_bytes")),
    Row("Id table, bytes a document",
        ratio("stored.pairdex.docs/id_table_bytes", "stored.pairdex.docs/documents")),
    Row("Most blocks to find an id", figure("stored.get.pairdex/most_name_blocks"), ".0f"),
    Row("Text blocks of a random document",
        figure("stored.get.pairdex/text_blocks", DRAWN_DOCUMENTS)),
    Row("Getting it by its id, µs", figure("stored.get.pairdex/seconds", DRAWN_DOCUMENTS / 1e6),
        ".1f"),
    Row("Times as fast as Lucene, by its number",
        between("stored.get.lucene", "stored.get.pairdex", "seconds")),
    Row("Build with `--store`, s", figure("stored.pairdex.docs/seconds")),
    Row("Times as fast as Lucene", between("stored.lucene.docs", "stored.pairdex.docs", "seconds")),
    Row("Times as fast as Tantivy",
        between("stored.tantivy.docs", "stored.pairdex.docs", "seconds")),
    Row("Build with `--store --positions`, s", figure("stored.pairdex.positions/seconds")),
    Row("Times as fast as Tantivy",
        between("stored.tantivy.positions", "stored.pairdex.positions", "seconds")),
]


def draw(bench: Bench, corpus: Corpus) -> tuple[Path, Path, Figures]:
    """Files of the ids and of the numbers of random documents, and what their texts add up to."""
    count = sum(1 for _ in corpora.documents(corpus))
    numbers = random.Random(SEED).choices(range(count), k=DRAWN_DOCUMENTS)
    wanted = set(numbers)
    drawn = {n: document for n, document in enumerate(corpora.documents(corpus)) if n in wanted}
    id_file, number_file = bench.path(corpus, "drawn.ids"), bench.path(corpus, "drawn.numbers")
    id_file.write_bytes(b"".join(drawn[n][0] + b"\n" for n in numbers))
    number_file.write_text("".join(f"{n}\n" for n in numbers))
    texts = b"".join(drawn[n][1] for n in numbers)
    return id_file, number_file, {"size": len(texts), "sum": sum(texts)}


def time_gets(command: list[Argument], index: Path, keys: Path, expected: Figures,
              seconds: float) -> Figures:
    warm(index)
    figures = dict(json.loads(execute(*command, index, keys, str(seconds))))
    if any(figures[key] != value for key, value in expected.items()):
        raise Failure(f"{index} gives texts with {figures}, but the corpus has {expected}")
    return figures


def peer_index(bench: Bench, corpus: Corpus, peer: Peer, content: str, mode: str) -> Path:
    """Only Lucene's is read afterwards, so the others are kept only as figures."""
    def take() -> Figures:
        remove(index)
        warm(corpus.text)
        usage = bench.timed(*peer.builder(), index, corpus.text, content, BUILD_THREADS, mode)
        stored = [file for file in files_under(index) if file.suffix in STORED_SUFFIXES[peer.name]]
        return {**usage.figures(), "stored_bytes": sum(map(size_bytes, stored))}

    index = bench.path(corpus, f"{peer.name}-{peer.version}-stored")
    kept = isinstance(peer, Lucene)
    bench.measure(corpus, f"stored.{peer.name}.{content}", take, reuse=index.exists() or not kept)
    if not kept:
        remove(index)
    return index


def get_driver(bench: Bench) -> list[Argument]:
    folder = bench.pairdex.parent
    program = bench.program("get", f"-I{SOURCES.parents[1]}/include", f"-L{folder}", "-lpairdex")
    return ["env", f"LD_LIBRARY_PATH={folder}", program]


def measure(bench: Bench, corpus: Corpus, engines: list[Engine]) -> None:
    def record(name: str, take: Callable[[], Figures]) -> None:
        bench.measure(corpus, f"stored.{name}", take)

    if corpus.name in SKIPPED_CORPORA:
        return
    record("corpus", lambda: {"bytes": size_bytes(corpus.text)})
    ids, numbers, expected = draw(bench, corpus)
    if any(isinstance(engine, Pairdex) for engine in engines):
        ours = bench.path(corpus, "pairdex-stored")
        for content in ("positions", "docs"):
            record(f"pairdex.{content}", lambda: pairdex.build_index(
                bench, ours, corpus.text, "-j", BUILD_THREADS, "--store",
                *pairdex.content_options(content)))
        record("get.pairdex",
               lambda: time_gets(get_driver(bench), ours, ids, expected, GET_SECONDS))
        remove(ours)
    peers = {engine.name: engine for engine in engines if isinstance(engine, Peer)}
    for name, content, mode in (build for build in BUILDS if build[0] in peers):
        peer = peers[name]
        index = peer_index(bench, corpus, peer, content, mode)
        if isinstance(peer, Lucene):
            command: list[Argument] = [*peer.java, "Get"]
            record("get.lucene", lambda: time_gets(command, index, numbers, expected,
                                                   peer.warm_up_seconds + GET_SECONDS))
