"""Answers, in each of their forms, beside the oracle's."""
import signal
import sys
import tracemalloc

import ir_measures
import pytest

import pairdex


def test_counts_and_matches(index, collection):
    counted = index.count_batch(collection.queries)
    for qid, query in collection.queries.items():
        expected = collection.matches(query)
        assert index.count(query) == counted[qid].counts.hits == len(expected)
        assert index.search(query).ids == expected
        assert [hit.id for hit in index.search(query, limit=2)] == expected[:2]


def test_rankings_one_at_a_time_and_in_a_batch(index, collection):
    results = index.search_batch(collection.queries, top=10, k1=1.2)
    assert list(results) == list(collection.queries)
    for qid, query in collection.queries.items():
        hits = index.search(query, top=10, k1=1.2)
        collection.check_ranking(query, hits.ids, hits.scores, 10, k1=1.2)
        assert hits == results[qid] and hits.blocks == results[qid].blocks > 0
        assert hits[-1] == list(hits)[-1] and hits[1:3] == list(hits)[1:3]
        assert [f"d{hit.document}" for hit in hits] == hits.ids


def test_a_batch_takes_lists_files_and_frames(index, tmp_path):
    (tmp_path / "topics").write_text("1\tw5\n2\tw7 w9\n")
    expected = dict(index.search_batch({"1": "w5", 2: "w7 w9"}, top=3))
    assert len(expected["2"]) == 3
    assert dict(index.search_batch(["w5", "w7 w9"], top=3)) == expected
    assert dict(index.search_batch(tmp_path / "topics", top=3)) == expected
    frame = pytest.importorskip("pandas").DataFrame({"qid": [1, 2], "query": ["w5", "w7 w9"]})
    assert dict(index.search_batch(frame, top=3)) == expected


def test_a_refused_query_costs_only_its_own_answer(index):
    long = " ".join(f"x{number}" for number in range(10001))
    with pytest.raises(pairdex.LimitError):
        index.search(long)
    with pytest.warns(pairdex.PairdexWarning, match="query b"):
        results = index.search_batch({"a": "w1", "b": long, "c": "w2"}, top=2)
    assert list(results) == ["a", "c"] and list(results.refused) == ["b"]
    assert results["c"] == index.search("w2", top=2)
    assert list(results.io_stats()["qid"]) == ["a", "c"]


@pytest.mark.parametrize("arrow", [True, False])
def test_frames_hold_the_hits_and_their_blocks(index, collection, monkeypatch, arrow):
    results = index.search_batch({"none": "absent", **collection.queries}, top=5, snippets=True)
    results.to_dataframe()
    if not arrow:
        monkeypatch.setitem(sys.modules, "pyarrow", None)
    expected = [(qid, hit.id, hit.document, rank, hit.score, hits.blocks, hit.snippet)
                for qid, hits in results.items() for rank, hit in enumerate(hits)]
    assert list(results.to_dataframe().itertuples(False, None)) == expected
    assert list(results["q1"].to_dataframe().itertuples(False, None)) == expected[5:10]
    changed = results.to_dataframe()
    changed.loc[0, ["docid", "rank", "score", "blocks"]] = -1
    assert list(results.to_dataframe().itertuples(False, None)) == expected
    assert list(results.io_stats()["blocks"]) == [hits.blocks for hits in results.values()]


def test_a_run_is_scored_and_needs_no_object_for_a_hit(index):
    results = index.search_batch(["w0"] * 100, top=1000)
    qrels = [ir_measures.Qrel(qid, hits[0].id, 1) for qid, hits in results.items()]
    assert ir_measures.calc_aggregate([ir_measures.R @ 10], qrels, results.to_run()) == {
        ir_measures.R @ 10: 1}
    tracemalloc.start()
    run = results.to_run()
    objects = len(tracemalloc.take_snapshot().traces)
    tracemalloc.stop()
    assert len(run) == 100_000 and objects < 5000


def test_text_comes_back_with_fields_and_snippets(tmp_path):
    document = {"_id": 7, "title": "Café noir", "text": ["a\tb", "c"], "meta": {"year": 1999}}
    pairdex.build(tmp_path / "i", [document], fields=["title", "text"], store_field="meta.year",
                  freqs=True, fold_accents=True)
    with pairdex.open(tmp_path / "i", buffered=True) as index:
        assert index.get("7") == {"title": "Café noir", "text": "a\tb\nc", "meta.year": "1999"}
        with pytest.raises(KeyError):
            index.get("8")
        [hit] = index.search("title:noir cafe", top=1, snippets=True)
        assert [hit.snippet[start:end] for start, end in hit.highlights] == ["Café", "noir"]
        [double] = index.search("title:noir cafe", top=1, field_weights={"title": 2})
        assert double.score == pytest.approx(2 * hit.score)
        assert index.analyze("Café!") == ["cafe"]
        assert [term[:2] for term in index.terms("title:")] == [("title:cafe", 1),
                                                                ("title:noir", 1)]
        assert [step.term for step in index.explain("text:c")] == ["text:c"]
        assert len(index) == 1 and index.stats()["store"] is True


def test_vectors_are_ranked_by_the_dot_product(tmp_path):
    pairdex.build(tmp_path / "i", [{"id": "a", "vector": {"x": 2, "##y": 1}},
                                   {"id": "b", "vector": {"##y": 7}}], impacts=True)
    with pairdex.open(tmp_path / "i", buffered=True) as index:
        hits = index.search({"x": 2.5, "##y": 1}, top=5)
        assert [hit[:2] for hit in hits] == [("b", 7), ("a", 6)]


def test_a_signal_stops_a_query_of_many_matches(tmp_path):
    """Signals that wait for a call's end run their handler once, so a fifth run is within it."""
    def handle(*_):
        runs.append(None)
        if len(runs) == 5:
            raise KeyboardInterrupt

    (tmp_path / "lines").write_text("word\n" * 1_000_000)
    pairdex.build(tmp_path / "i", [tmp_path / "lines"], format="lines")
    runs = []
    previous = signal.signal(signal.SIGALRM, handle)
    with pairdex.open(tmp_path / "i", buffered=True) as index:
        assert len(index.search("word", limit=1)) == 1
        try:
            with pytest.raises(KeyboardInterrupt):
                signal.setitimer(signal.ITIMER_REAL, 0.001, 0.001)
                index.search("word")
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, previous)
        assert index.count("word") == 1_000_000
