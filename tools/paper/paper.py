"""Repeats the Re-Pair paper's experiments on a collection, and writes HTML and CSV."""
import argparse
from pathlib import Path

import arguments
import report
import space
import speed
from harness import Bench, run_program
from lab import Lab, Setup

EXPERIMENTS = {f.__name__: f for f in (space.lengths, space.heights, space.cuts, space.rounds,
                                       speed.intersections, speed.disk)}
INPUT_OPTIONS = ("format", "record", "encoding", "id-field", "text-field", "stop-words")


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="tools/paper/run.sh", description=__doc__, allow_abbrev=False,
        epilog="An interrupted run goes on where it stopped. Remove DIR/work to measure afresh.")
    add = parser.add_argument
    add("inputs", nargs="+", type=arguments.existing, metavar="INPUT",
        help="files, directories or archives, as for pairdex build")
    add("-o", "--out", type=Path, default=arguments.TOP / "build/paper", metavar="DIR",
        help="for report.html, the CSV files and the indexes (default: build/paper)")
    add("--experiments", type=arguments.names_among(tuple(EXPERIMENTS)), default=list(EXPERIMENTS),
        metavar="A,B", help=f"any of {', '.join(EXPERIMENTS)} (default: all)")
    add("--long-length", type=arguments.positive, metavar="N",
        help="postings of the longer list of a timed pair (default: a fifth of the documents)")
    add("--sample-postings", type=arguments.positive, default=5_000_000, metavar="N",
        help="a larger collection runs cuts and rounds on a sample of this size, and repair-fixed "
        "with fewer samplings (default: 5000000)")
    add("-S", "--memory", default="512M", metavar="SIZE", help="pairdex's cap (default: 512M)")
    for name in INPUT_OPTIONS:
        add(f"--{name}", dest=name, metavar="X", help="as for pairdex build")
    add("--page", type=arguments.existing, metavar="FILE",
        help="also rewrite this page, such as docs/paper.md")
    arguments.add_program(parser)
    options = parser.parse_args()
    for path in options.inputs:
        if options.out.resolve().is_relative_to(path.resolve()):
            parser.error(f"{options.out} lies inside the input {path}: choose another --out")
    return options


def main() -> None:
    options = parse_options()
    given = [word for name in INPUT_OPTIONS if vars(options)[name] is not None
             for word in (f"--{name}", vars(options)[name])]
    bench = Bench(options.out.resolve() / "work", options.pairdex.resolve(), options.wrapper)
    lab = Lab(bench, Setup([path.absolute() for path in options.inputs], given, options.memory,
                           options.long_length, options.sample_postings))
    about = lab.describe()
    tables = {name: EXPERIMENTS[name](lab) for name in options.experiments}
    lab.tidy()
    drawings = report.draw(tables)
    if options.page:
        report.rewrite(options.page, about, tables, drawings)
    print(report.write(options.out, about, tables, drawings))


if __name__ == "__main__":
    run_program(main)
