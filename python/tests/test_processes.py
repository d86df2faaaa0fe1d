"""One index among threads and processes, and the package as it is installed."""
import multiprocessing
import os
import pickle
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import pairdex


def answers(index, queries):
    singles = [list(index.search(query, top=20, snippets=True)) for query in queries.values()]
    return singles, {qid: list(hits) for qid, hits in index.search_batch(queries).items()}


def test_four_threads_get_one_threads_answers(index, collection):
    with ThreadPoolExecutor(4) as pool:
        shared = list(pool.map(answers, [index] * 8, [collection.queries] * 8))
    assert shared == [answers(index, collection.queries)] * 8


def test_other_threads_run_while_a_call_waits(index, tmp_path):
    os.mkfifo(tmp_path / "queries")
    feeder = threading.Thread(target=(tmp_path / "queries").write_text, args=["7\tw1\n"])
    threading.Timer(0.1, feeder.start).start()
    assert index.search_batch(tmp_path / "queries", top=1)["7"] == index.search("w1", top=1)


def test_a_forked_or_pickled_index_answers_alike(index, collection):
    expected = answers(index, collection.queries)
    assert answers(pickle.loads(pickle.dumps(index)), collection.queries) == expected
    child = multiprocessing.get_context("fork").Process(
        target=lambda: os._exit(answers(index, collection.queries) != expected))
    child.start()
    child.join(60)
    assert child.exitcode == 0
    hits = index.search("w1", top=3)
    assert pickle.loads(pickle.dumps(hits)) == hits


def test_use_after_close_raises_even_in_mid_search(index, tmp_path):
    def search_until_closed():
        with pytest.raises(pairdex.UsageError, match="closed"):
            while True:
                assert index.search("w0 w1", top=100) == kept
                begun.set()

    kept, begun = index.search("w0 w1", top=100), threading.Event()
    with ThreadPoolExecutor(3) as pool:
        searches = [pool.submit(search_until_closed) for _ in range(3)]
        begun.wait(60)
        index.close()
        for search in searches:
            search.result()
    assert len(list(kept)) == 100
    writer = pairdex.Writer(tmp_path / "i")
    writer.close()
    with pytest.raises(pairdex.UsageError, match="closed"):
        writer.add({"id": "a", "text": "x"})


def test_the_package_brings_its_command_and_its_libraries(built, tmp_path):
    command = Path(sys.executable).with_name("pairdex")
    printed = subprocess.check_output([command, "query", built, "--count", "--quiet", "w1"])
    assert printed == b"1\t%d\n" % pairdex.open(built).count("w1")

    (tmp_path / "a.txt").write_text("solar")
    subprocess.check_call(["tar", "-cf", "a.tar", "a.txt"], cwd=tmp_path)
    script = ("import pairdex; assert pairdex.build('i', 'a.tar').documents == 1; "
              "print(open('/proc/self/maps').read())")
    mapped = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    for library in ("libarchive", "libxml2", "liburing", "libstemmer", "libzstd"):
        assert f"{Path(pairdex.__file__).parent}/lib/{library}" in mapped


def test_every_option_of_the_command_line_is_a_keyword():
    from pairdex._keywords import KEYWORDS, choices_of
    own_calls = {"queries", "count", "explain", "ids"}
    of_printing = {"json", "output", "io_stats", "progress", "quiet", "help", "version"}
    for command in ("build", "merge", "query"):
        text = subprocess.check_output([sys.executable, "-m", "pairdex", command, "--help"],
                                       text=True)
        for entry in text.replace("\n  -", "\n      -").split("\n      -")[1:]:
            name = entry.split("--", 1)[1] if entry[0] != "-" else entry[1:]
            name = name.split()[0].replace("-", "_")
            assert name in KEYWORDS.keys() | own_calls | of_printing
            if "One of:" in (words := " ".join(entry.split())):
                listed = words.split("One of:")[1].split(".")[0]
                assert choices_of(name) == tuple(listed.replace(",", "").split())
