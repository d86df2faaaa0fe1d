"""A row of a table: a figure that is derived from one corpus's results."""
from collections.abc import Callable
from dataclasses import dataclass

from harness import Figures

MB = 1e6
MIB = 2**20
Value = Callable[[Figures], float]


@dataclass(frozen=True)
class Row:
    label: str
    value: Value
    form: str = ",.2f"

    def of(self, results: Figures) -> float | None:
        """None if it was not measured."""
        try:
            return self.value(results)
        except (KeyError, ZeroDivisionError):
            return None

    def text(self, results: Figures) -> str:
        value = self.of(results)
        return "–" if value is None else format(value, self.form)


def figure(path: str, unit: float = 1) -> Value:
    """The value at a path such as "stream/seconds", in the given unit."""
    def value(results: Figures) -> float:
        *groups, key = path.split("/")
        for group in groups:
            results = results[group]
        return float(results[key]) / unit

    return value


def ratio(above: str, below: str) -> Value:
    return lambda results: figure(above)(results) / figure(below)(results)


def between(above: str, below: str, key: str) -> Value:
    """The ratio of two measurements in the same figure."""
    return ratio(f"{above}/{key}", f"{below}/{key}")
