#!/usr/bin/env python3
"""Indexes a test collection, runs its topics, and prints their scores and blocks a query.

The scores are trec_eval's, through the package ir-measures. As with `trec_eval -c`, a judged topic
without hits scores 0. If this Python lacks the package, it is installed once in build-evaluate/.
"""
import argparse
import csv
import gzip
import importlib.util
import json
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import fmean
from typing import Any, Iterator, NamedTuple

CHECKOUT = Path(__file__).resolve().parent.parent
VENV = CHECKOUT / "build-evaluate"
REQUIREMENT = "ir-measures==0.4.3"
MEASURES = "nDCG@10 R@100 R@1000 AP P@30"
USAGE = """%(prog)s [OPTIONS] BEIR_FOLDER
       %(prog)s [OPTIONS] CORPUS TOPICS QRELS
       %(prog)s [--measures LIST] --score RUN QRELS"""

# The options that go to each command as they are, and whether they take a value.
PASSED_ON = {
    "build": {"--analyzer": True, "--fields": True, "--text-field": True, "--id-field": True,
              "--format": True, "--stem": True, "--stop-words": True, "--fold-accents": False,
              "--impacts": False, "--reorder": False},
    "query": {"--top": True, "--scoring": True, "--k1": True, "--b": True,
              "--field-weights": True, "--query-field": True, "--skip-own-id": False,
              "--rm3": False, "--fb-docs": True, "--fb-terms": True, "--original-weight": True},
}

Judgements = dict[str, dict[str, int]]  # by topic and document


class Failure(Exception):
    """Ends the program with this message."""


class Collection(NamedTuple):
    corpus: Path
    topics: Path
    judgements: Judgements


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, usage=USAGE, allow_abbrev=False)
    add = parser.add_argument
    add("paths", nargs="+", type=Path, help=argparse.SUPPRESS)
    add("--measures", default=MEASURES, metavar="LIST",
        help=f"as ir-measures names them, between spaces (default: {MEASURES})")
    add("--split", default="test", help="the judgements of a BEIR folder (default: test)")
    add("--run", type=Path, metavar="FILE", help="keep the run in this file")
    add("--score", action="store_true", help="only score a run that exists")
    add("--json", action="store_true", help="print one JSON object, with unrounded figures")
    add("--pairdex", metavar="PROGRAM", help="default: build/pairdex, or else the one in PATH")
    defaults = {"build": "--analyzer anserini", "query": "--top 1000"}
    for command, options in PASSED_ON.items():
        group = parser.add_argument_group(f"for pairdex {command} (default: {defaults[command]})")
        for option, has_value in options.items():
            if has_value:
                group.add_argument(option, dest=option, metavar="X")
            else:
                group.add_argument(option, dest=option, action="store_const", const=True)
        group.add_argument(f"--{command}-options", default="", metavar="'...'",
                           help="any others, after an equals sign")
    arguments = parser.parse_intermixed_args()
    if len(arguments.paths) not in ((2,) if arguments.score else (1, 3)):
        parser.error("give the paths of one of these forms")
    for path in arguments.paths:
        if not path.exists():
            parser.error(f"{path} does not exist")
    return arguments


def enter_venv() -> None:
    """Starts this script again in an environment that has ir-measures."""
    python, stamp = VENV / "bin" / "python", VENV / REQUIREMENT
    if Path(sys.prefix).resolve() == VENV.resolve():
        raise Failure(f"{VENV} lacks ir-measures: remove that folder and try again")
    if not (stamp.exists() and python.exists()):
        print(f"Installing {REQUIREMENT} in {VENV}", file=sys.stderr)
        for command in ([sys.executable, "-m", "venv", "--clear", str(VENV)],
                        [str(python), "-m", "pip", "install", "--quiet",
                         "--disable-pip-version-check", REQUIREMENT]):
            if subprocess.run(command, stdout=sys.stderr).returncode != 0:
                raise Failure(f"cannot install {REQUIREMENT}; on Debian it needs python3-venv")
        stamp.touch()
    os.execv(python, [str(python), *sys.argv])


def lines_of(path: Path) -> Iterator[tuple[str, str]]:
    """Each line that is not blank, after its place for a message. The file may be gzipped."""
    with path.open("rb") as file:
        head = file.read(2)
    encoding = "utf-16" if head in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    try:
        with (gzip.open(path, "rt", encoding=encoding) if head == b"\x1f\x8b"
              else path.open(encoding=encoding)) as text:
            for number, line in enumerate(text, 1):
                if line.strip():
                    yield f"{path}:{number}", line
    except (UnicodeError, EOFError, gzip.BadGzipFile) as error:
        raise Failure(f"{path}: {error}") from error


def read_judgements(path: Path) -> Judgements:
    """Reads TREC's `topic 0 document grade`, or BEIR's three columns below their header."""
    judgements: Judgements = {}
    for place, line in lines_of(path):
        cells = line.split()
        if cells[-1] == "score" and not judgements:
            continue
        if len(cells) not in (3, 4) or not cells[-1].removeprefix("-").isdecimal():
            raise Failure(f"{place}: expected a topic, a document and a whole number as its grade")
        judgements.setdefault(cells[0], {})[cells[-2]] = int(cells[-1])
    if not judgements:
        raise Failure(f"{path} holds no judgement")
    return judgements


def find(folder: Path, name: str) -> Path:
    for path in (folder / name, folder / f"{name}.gz"):
        if path.is_file():
            return path
    raise Failure(f"{folder} is no BEIR folder: it has no {name}")


def open_beir(folder: Path, split: str, work: Path) -> Collection:
    """BEIR keeps the queries of all splits in one file, so the judged ones are copied out."""
    corpus, topics = find(folder, "corpus.jsonl"), work / "topics.jsonl"
    judgements = read_judgements(find(folder, f"qrels/{split}.tsv"))
    with topics.open("w") as out:
        for place, line in lines_of(find(folder, "queries.jsonl")):
            try:
                query = json.loads(line)
                if str(query["_id"]) in judgements:
                    print(json.dumps({"_id": str(query["_id"]), "text": query["text"]}), file=out)
            except (ValueError, KeyError, TypeError) as error:
                raise Failure(f"{place}: expected a JSON object with _id and text") from error
    return Collection(corpus, topics, judgements)


def options_for(command: str, arguments: argparse.Namespace) -> list[str]:
    """What the user gave, and otherwise what Anserini's published runs use."""
    given = {option: value for option, value in vars(arguments).items() if value is not None}
    defaults: dict[str, str | bool] = {"--top": "1000"}
    if "--impacts" not in given:
        defaults["--analyzer"] = "anserini"
    if len(arguments.paths) == 1:
        defaults["--skip-own-id"] = True
        if "--fields" not in given and "--impacts" not in given:
            defaults["--text-field"] = "title,text"
    words = []
    for option, value in (defaults | given).items():
        if option in PASSED_ON[command]:
            words += [option] if value is True else [option, str(value)]
    if command == "build":
        words += ["--freqs", "--store"] if "--rm3" in given else ["--freqs"]
    return words + shlex.split(given[f"{command}_options"])


def make_run(collection: Collection, arguments: argparse.Namespace, work: Path, run: Path) -> float:
    """Returns the mean number of blocks that a query needed."""
    built = CHECKOUT / "build" / "pairdex"
    program = arguments.pairdex or (str(built) if built.exists() else "pairdex")
    if shutil.which(program) is None:
        raise Failure(f"cannot find {program}: build it, or give --pairdex")
    index, table = work / "index", work / "io-stats.tsv"
    operands: dict[str, list[str | Path]] = {
        "build": [index, collection.corpus.absolute()],
        "query": [index, "-q", collection.topics.absolute(), "-o", run, "--io-stats", table]}
    for command in operands:
        words = [program, command, *map(str, operands[command]),
                 *options_for(command, arguments)]
        print("+", shlex.join(words), file=sys.stderr)
        if subprocess.run(words, stdout=sys.stderr).returncode != 0:
            raise Failure(f"pairdex {command} failed")
    with table.open(encoding="utf-8", errors="replace") as rows:
        blocks = [int(row["blocks"])
                  for row in csv.DictReader(rows, delimiter="\t", quoting=csv.QUOTE_NONE)]
    if not blocks:
        raise Failure("there is no topic to run")
    return fmean(blocks)


def read_run(path: Path) -> dict[str, dict[str, float]]:
    """The scores of a TREC run, by topic and document."""
    run: dict[str, dict[str, float]] = {}
    for place, line in lines_of(path):
        try:
            topic, _, document, _, value, _ = line.split()
            if document in run.setdefault(topic, {}):
                raise Failure(f"{place}: topic {topic} has document {document} twice")
            run[topic][document] = float(value)
        except ValueError as error:
            raise Failure(f"{place}: expected `topic Q0 document rank score tag`") from error
    return run


def parse_measures(names: str) -> list[Any]:
    import ir_measures
    try:
        return [ir_measures.parse_measure(name) for name in names.split()]
    except (NameError, ValueError) as error:
        raise Failure(f"--measures: {error}") from error


def score(path: Path, judgements: Judgements, measures: list[Any]) -> dict[str, float]:
    import ir_measures
    run = read_run(path)
    if missing := len(judgements.keys() - run.keys()):
        print(f"{missing} of {len(judgements)} judged topics have no hit, and score 0",
              file=sys.stderr)
    try:
        means = ir_measures.calc_aggregate(measures, judgements, run)
    except (AssertionError, ValueError) as error:
        raise Failure(f"--measures: {error}") from error
    return {str(measure): means[measure] for measure in measures}


def evaluate(arguments: argparse.Namespace) -> dict[str, float]:
    paths, measures = arguments.paths, parse_measures(arguments.measures)
    if arguments.score:
        return score(paths[0], read_judgements(paths[1]), measures)
    with tempfile.TemporaryDirectory(prefix="pairdex-evaluate-") as name:
        work = Path(name)
        collection = (open_beir(paths[0], arguments.split, work) if len(paths) == 1
                      else Collection(paths[0], paths[1], read_judgements(paths[2])))
        run = arguments.run or work / "run.txt"
        if run.exists() and any(path.resolve() in (run.resolve(), *run.resolve().parents)
                                for path in paths):
            raise Failure(f"--run {run} would overwrite a file of the collection")
        blocks = make_run(collection, arguments, work, run)
        return score(run, collection.judgements, measures) | {"blocks/query": blocks}


def main() -> None:
    arguments = parse_arguments()
    if importlib.util.find_spec("ir_measures") is None:
        enter_venv()
    figures = evaluate(arguments)
    if arguments.json:
        print(json.dumps(figures))
        return
    for name, value in figures.items():
        print(f"{name:<14}{value:.{1 if name == 'blocks/query' else 4}f}")


if __name__ == "__main__":
    try:
        main()
    except (Failure, OSError) as failure:
        sys.exit(f"evaluate.py: {failure}")
    except KeyboardInterrupt:
        sys.exit(130)
