"""The transformers, in the real PyTerrier."""
import pandas
import pyterrier as pt
import pytest

from pairdex.pyterrier import PairdexIndex


@pytest.fixture(scope="module")
def artifact(collection, tmp_path_factory):
    index = PairdexIndex(tmp_path_factory.mktemp("terrier") / "i", buffered=True)
    return index.index({"docno": each["id"], "text": each["text"]} for each in collection.documents)


@pytest.fixture
def topics(collection):
    return pandas.DataFrame({"qid": list(collection.queries), "note": "kept",
                             "query": list(collection.queries.values())})


def test_bm25_ranks_as_the_oracle_does(artifact, topics, collection):
    retriever = artifact.bm25(k1=1.2, b=0.75, num_results=7)
    run = retriever.transform(topics)
    assert list(run.columns) == pt.inspect.transformer_outputs(retriever, list(topics.columns))
    assert set(run["note"]) == {"kept"} and set(run["qid"]) == set(topics["qid"])
    for (query, _), hits in run.groupby(["query", "qid"]):
        assert list(hits["rank"]) == list(range(7))
        collection.check_ranking(query, list(hits["docno"]), hits["score"], 7, k1=1.2, b=0.75)
    assert (retriever % 3).compile().num_results == 3
    assert pt.inspect.transformer_apply_attributes(retriever, k1=2).k1 == 2


def test_an_experiment_scores_bm25_and_rm3(artifact, topics, collection):
    qrels = pandas.DataFrame([(qid, name, 1) for qid, query in collection.queries.items()
                              for name, _ in collection.scores(query).most_common(1)],
                             columns=["qid", "docno", "label"])
    table = pt.Experiment([artifact.bm25(), artifact.rm3(original_weight=0.1)], topics, qrels,
                          ["recall_100", "map"], names=["bm25", "rm3"]).set_index("name")
    assert table.at["bm25", "recall_100"] == 1
    assert 0 < table.at["rm3", "map"] < table.at["bm25", "map"]
    assert not pt.java.started()


def test_text_is_loaded_from_an_artifact_found_by_its_path(artifact, topics, collection):
    loaded = pt.Artifact.load(str(artifact.path))
    assert isinstance(loaded, PairdexIndex)
    run = (loaded.bm25(num_results=2) >> pt.text.get_text(loaded))(topics)
    texts = {each["id"]: each["text"] for each in collection.documents}
    assert list(run["text"]) == [texts[docno] for docno in run["docno"]] and len(run) == 80


def test_toks_are_ranked_by_the_dot_product(tmp_path):
    index = PairdexIndex(tmp_path / "i", buffered=True)
    index.index([{"docno": "a", "toks": {"x": 2, "y": 1}}, {"docno": "b", "toks": {"y": 7}}])
    run = index.impacts()(pandas.DataFrame({"qid": ["1"], "query_toks": [{"x": 2.5, "y": 1}]}))
    assert list(zip(run["docno"], run["score"])) == [("b", 7), ("a", 6)]
