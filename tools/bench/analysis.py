"""The section on the `anserini` analyzer: its terms and its builds beside Lucene's."""
import heapq
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import groupby, zip_longest
from pathlib import Path

import corpora
import pairdex
import scripts
from engines import BUILD_THREADS, Lucene
from harness import (SOURCES, Argument, Bench, Corpus, Failure, Figures, execute, is_stale, remove,
                     warm)
from rows import Row, between, figure

ANALYSIS_JAR = ("lucene-analysis-common", "10.6.0")
LONGEST_TERM_BYTES, KEPT_BYTES = 255, 219
OPTIONS = ("--analyzer", "anserini", "--encoding", "utf-8", "-j", BUILD_THREADS)
TEXTS: dict[str, Callable[[], Iterator[str]]] = {
    f.__name__: f for f in (scripts.translations, scripts.characters, scripts.mixtures)}

OURS, THEIRS, TERMS = "anserini.build", "lucene.english.build", "anserini.terms"
# With a column for each corpus.
ROWS = [
    Row("Pairdex, seconds", figure(f"{OURS}/seconds")),
    Row("Lucene, seconds", figure(f"{THEIRS}/seconds")),
    Row("Times as fast as Lucene", between(THEIRS, OURS, "seconds"), ".1f"),
    Row("Terms", figure(f"{TERMS}/terms"), ",.0f"),
    Row("Tokens", figure(f"{TERMS}/tokens"), ",.0f"),
    Row("Terms that differ, or differ in their number of documents", figure(f"{TERMS}/differing"),
        ",.0f"),
]
# With a column for each of TEXTS.
SCRIPT_ROWS = [
    Row("Documents", figure("anserini.lines/documents"), ",.0f"),
    Row("Documents whose sequence of terms differs", figure("anserini.lines/differing"), ",.0f"),
    *ROWS[3:],
]


class EnglishLucene(Lucene):
    """Lucene with its English analyzer, which is in a jar of its own."""

    @cached_property
    def english(self) -> list[Argument]:
        *java, path = self.java
        jar, source = self._jar(*ANALYSIS_JAR), SOURCES / "lucene/english/English.java"
        classes = self.home / "english"
        if is_stale(classes / "English.class", jar, source):
            execute(Path(str(java[0])).with_name("javac"), "-cp", f"{path}:{jar}", "-d", classes,
                    source)
        return [*java, f"{path}:{jar}:{classes}", "English"]


def comparable(term: bytes) -> bytes:
    """Of a long term, only the beginning that Pairdex stores. It then ends in #."""
    shortened = len(term) > KEPT_BYTES + 32 and term[-33:-32] == b"#"
    return term[:KEPT_BYTES] + b"#" if shortened or len(term) > LONGEST_TERM_BYTES else term


def counted_terms(listing: Path) -> Iterator[tuple[bytes, int]]:
    """The terms with their numbers of documents, in order but for the long ones, which are last."""
    long = []
    with listing.open("rb") as lines:
        for line in lines:
            term, documents = line.split(b"\t")[:2]
            if len(term) < KEPT_BYTES:
                yield term, int(documents)
            else:
                long.append((b"\xff" + comparable(term), int(documents)))
    yield from sorted(long)


def count_differences(ours: Path, theirs: Path) -> int:
    """How many pairs of a term and its number of documents are in only one of the listings."""
    if all(a == b for a, b in zip_longest(counted_terms(ours), counted_terms(theirs))):
        return 0
    both = heapq.merge(((entry, 1) for entry in counted_terms(ours)),
                       ((entry, -1) for entry in counted_terms(theirs)))
    return sum(abs(sum(side for _, side in same))
               for _, same in groupby(both, key=lambda pair: pair[0]))


def output_to(path: Path, *command: Argument) -> list[Argument]:
    return ["sh", "-c", 'exec "$@" > "$0"', path, *command]


def compare_terms(lucene: EnglishLucene, corpus: Corpus, ours: Path, theirs: Path) -> None:
    bench = lucene.bench
    listings = bench.path(corpus, "pairdex.terms"), bench.path(corpus, "lucene.terms")
    execute(*output_to(listings[0], bench.pairdex, "terms", ours))
    tokens = int(execute(*lucene.english, "terms", theirs, listings[1]))
    stats = pairdex.stats(bench, ours)
    differing = count_differences(*listings)
    bench.record(corpus, TERMS, {"terms": stats["terms"], "tokens": tokens, "differing": differing})
    if differing > 0 or stats["words"] != tokens:
        raise Failure(f"{listings[0]} and {listings[1]} differ in {differing} terms, and count "
                      f"{stats['words']} and {tokens} tokens")
    remove(*listings)


def compare_lines(lucene: EnglishLucene, corpus: Corpus, index: Path) -> None:
    """Queries take another way through the analyzer than builds, and `analyze` shows that one."""
    bench = lucene.bench
    texts, ours, theirs = (bench.path(corpus, f"{name}.lines")
                           for name in ("text", "pairdex", "lucene"))
    corpora.write_synced(texts, (text + b"\n" for _, text in corpora.documents(corpus)))
    with texts.open("rb") as stdin:
        execute(*output_to(ours, bench.pairdex, "analyze", index), stdin=stdin)
    execute(*lucene.english, "analyze", corpus.text, theirs)
    with ours.open("rb") as left, theirs.open("rb") as right:
        equal = Counter(a == b or [*map(comparable, a.split())] == [*map(comparable, b.split())]
                        for a, b in zip_longest(left, right, fillvalue=b"\0"))
    bench.record(corpus, "anserini.lines", {"documents": equal.total(), "differing": equal[False]})
    if equal[False] > 0:
        raise Failure(f"{ours} and {theirs} differ in {equal[False]} lines")
    remove(texts, ours, theirs)


def build_both(lucene: EnglishLucene, corpus: Corpus) -> tuple[Path, Path]:
    """Both times are those of the whole process."""
    def build_theirs() -> Figures:
        remove(theirs)
        warm(corpus.text)
        usage = bench.timed(*lucene.english, "build", theirs, corpus.text, BUILD_THREADS)
        return {"seconds": usage.seconds, "cpu_seconds": usage.cpu_seconds}

    bench = lucene.bench
    ours, theirs = bench.path(corpus, "pairdex-anserini"), bench.path(corpus, "lucene-english")
    bench.measure(corpus, OURS, lambda: pairdex.build_index(bench, ours, corpus.text, *OPTIONS))
    bench.measure(corpus, THEIRS, build_theirs)
    return ours, theirs


def analysis(bench: Bench, corpus: Corpus) -> None:
    """On one corpus: the times of the builds, and every term with its number of documents."""
    lucene = EnglishLucene(bench)
    indexes = build_both(lucene, corpus)
    compare_terms(lucene, corpus, *indexes)
    remove(*indexes)


def other_scripts(bench: Bench) -> None:
    """The same on each of TEXTS, and also each document's sequence of terms."""
    lucene = EnglishLucene(bench)
    for name, texts in TEXTS.items():
        corpus = Corpus(name, bench.work / name / "text.tsv", Path())
        corpora.write_synced(bench.path(corpus, "text.tsv"), (
            f"{number}\t{text}\n".encode() for number, text in enumerate(texts())))
        ours, theirs = build_both(lucene, corpus)
        compare_lines(lucene, corpus, ours)
        compare_terms(lucene, corpus, ours, theirs)
        remove(bench.work / name)
