"""A seeded collection, and a brute-force oracle for it. The tests use the installed package."""
import math
import random
from collections import Counter

import pytest

import pairdex

WORDS = [f"w{number}" for number in range(300)]


def draw(rng, count):
    return " ".join(rng.choices(WORDS, [1 / (rank + 1) for rank in range(len(WORDS))], k=count))


class Collection:
    def __init__(self):
        rng = random.Random(1)
        self.documents = [{"id": f"d{number}", "text": draw(rng, rng.randint(1, 40))}
                          for number in range(2000)]
        self.queries = {f"q{number}": draw(rng, 3) for number in range(40)}
        self._counts = {each["id"]: Counter(each["text"].split()) for each in self.documents}

    def matches(self, query):
        return [name for name, counts in self._counts.items()
                if all(word in counts for word in query.split())]

    def scores(self, query, k1=0.9, b=0.4):
        total, scores = len(self._counts), Counter()
        mean = sum(counts.total() for counts in self._counts.values()) / total
        for word in query.split():
            holders = self.matches(word)
            idf = math.log(1 + (total - len(holders) + 0.5) / (len(holders) + 0.5))
            for name in holders:
                freq, length = self._counts[name][word], self._counts[name].total()
                scores[name] += idf * freq / (freq + k1 * (1 - b + b * length / mean))
        return scores

    def check_ranking(self, query, ids, scores, top, **parameters):
        expected = self.scores(query, **parameters)
        assert list(scores) == pytest.approx([score for _, score in expected.most_common(top)])
        assert list(scores) == pytest.approx([expected[name] for name in ids])
        assert len(set(ids)) == len(ids)


@pytest.fixture(scope="session")
def collection():
    return Collection()


@pytest.fixture(scope="session")
def built(collection, tmp_path_factory):
    path = tmp_path_factory.mktemp("built") / "index"
    pairdex.build(path, iter(collection.documents), positions=True, store=True)
    return path


@pytest.fixture
def index(built):
    with pairdex.open(built, buffered=True) as opened:
        yield opened
