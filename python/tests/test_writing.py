"""Building and changing indexes, and what is left when that fails."""
import json
import os
import subprocess
import sys

import pytest

import pairdex


def contents(path):
    return {file.name: file.read_bytes() for file in path.iterdir()}


def test_documents_give_the_index_that_their_file_gives(built, collection, tmp_path):
    file = tmp_path / "docs.jsonl"
    file.write_text("".join(json.dumps(document) + "\n" for document in collection.documents))
    with pytest.warns(pairdex.PairdexWarning, match="jsonl"):
        report = pairdex.build(tmp_path / "i", file, positions=True, store=True)
    assert report.documents == len(collection.documents)
    assert contents(tmp_path / "i") == contents(built)


@pytest.mark.filterwarnings("ignore:.*frequencies")
def test_a_reader_follows_additions_deletions_and_merges(tmp_path):
    path = tmp_path / "i"
    with pairdex.Writer(path) as writer:
        writer.add({"id": "a", "text": "red fox"})
        writer.add({"id": "b", "text": "red hen"})
    with pairdex.open(path, buffered=True) as index:
        assert not index.refresh()
        added = pairdex.add(path, [{"id": "a", "text": "fox"}, {"id": "c", "text": "red"}])
        assert (added.added, added.replaced) == (2, 1)
        assert pairdex.delete(path, "b").deleted == 1
        assert index.has_newer() and index.search("red").ids == ["a", "b"]
        assert pairdex.merge(path).segments == 1
        assert index.refresh() and index.search("red").ids == ["c"]
    pairdex.export(path, tmp_path / "out.ciff")
    assert pairdex.build(tmp_path / "j", [tmp_path / "out.ciff"], format="ciff").documents == 2


@pytest.mark.parametrize("failure", [ZeroDivisionError(), KeyboardInterrupt()])
@pytest.mark.parametrize("call", [pairdex.add, lambda *given: pairdex.build(*given, force=True)])
def test_an_exception_in_the_iterable_reaches_the_caller(tmp_path, collection, failure, call):
    def documents():
        yield from collection.documents
        raise failure

    pairdex.build(tmp_path / "i", [{"id": "a", "text": "x"}])
    before = contents(tmp_path / "i")
    with pytest.raises(type(failure)) as caught:
        call(tmp_path / "i", documents())
    assert caught.value is failure
    assert contents(tmp_path / "i") == before and os.listdir(tmp_path) == ["i"]


def test_ctrl_c_stops_a_build_that_would_never_end(tmp_path):
    pairdex.build(tmp_path / "i", [{"id": "a", "text": "x"}])
    before = contents(tmp_path / "i")
    script = ("import pairdex, signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
              "try: pairdex.add('i', '-', format='lines', progress=True)\n"
              "except KeyboardInterrupt: print('stopped')")
    with subprocess.Popen(["yes", "some words"], stdout=subprocess.PIPE) as endless:
        with subprocess.Popen([sys.executable, "-c", script], cwd=tmp_path, stdin=endless.stdout,
                              stdout=subprocess.PIPE, stderr=subprocess.PIPE) as python:
            shown = b""
            while b"parse" not in shown and python.poll() is None:
                shown += python.stderr.read(1)
            python.send_signal(2)
            assert python.communicate(timeout=60)[0] == b"stopped\n"
        endless.kill()
    assert contents(tmp_path / "i") == before


def test_a_stream_larger_than_the_cap_stays_under_it(tmp_path):
    script = """if True:
        import pairdex
        def peak(): return int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
        before = peak()
        documents = ({"id": i, "text": f"word{i} " * 100} for i in range(100_000))
        assert pairdex.build("i", documents, memory="32M", store=True).documents == 100_000
        print(peak() - before)"""
    grown_kib = int(subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path))
    assert grown_kib < 32 * 1024


def test_failures_have_kinds_and_name_keywords(tmp_path):
    path, documents = tmp_path / "i", [{"id": "a", "text": "x"}]
    with pytest.raises(FileNotFoundError):
        pairdex.open(path)
    with pytest.raises(TypeError, match="did you mean 'freqs'"):
        pairdex.build(path, documents, freq=True)
    with pytest.raises(pairdex.UsageError, match="memory"):
        pairdex.build(path, documents, memory="lots")
    with pytest.raises(pairdex.InputError, match="document 2: .*`id_field`"):
        pairdex.build(path, [*documents, {"text": "y"}])
    pairdex.build(path, documents)
    with pytest.raises(pairdex.InputError, match="force=True"):
        pairdex.build(path, documents)
    with pytest.raises(pairdex.UsageError, match="build with freqs=True"):
        pairdex.open(path).search("x", top=1)
    with pytest.raises(pairdex.UsageError, match="sampling='b:B'"):
        pairdex.open(path).search("x", intersect="lookup")
    with pairdex.Writer(path, adding=True), pytest.raises(pairdex.BusyError):
        pairdex.delete(path, ["a"])
    pairdex.verify(path)
    [segment] = path.glob("*.seg")
    segment.write_bytes(b"!" + segment.read_bytes()[1:])
    with pytest.raises(pairdex.CorruptError) as caught:
        pairdex.verify(path)
    assert segment.name in caught.value.__notes__[0]


def test_a_notice_is_a_warning_at_the_callers_line(tmp_path):
    with pytest.warns(pairdex.PairdexWarning, match="titel") as told:
        pairdex.build(tmp_path / "i", [{"id": "a", "text": "x"}], fields="titel,text")
    assert told[0].filename == __file__
