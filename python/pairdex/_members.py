"""Checks keywords, and turns them into the members of the C structures. None means the default."""
import difflib
import operator
import os
import re
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from ._errors import UsageError
from ._keywords import KEYWORDS

if TYPE_CHECKING:
    from ._native import Members

SIZE = re.compile(r"(\d+\.?\d*|\.\d+) *(?:([KMGT])i?)?B?", re.IGNORECASE)
DEFAULT_BM25 = {"search.k1": 0.9, "search.b": 0.4}


def flag(value: Any) -> bool:
    if value not in (False, True):
        raise TypeError(f"expected True or False, not {value!r}")
    return bool(value)


def whole(value: Any, least: int = 1, most: int = 2**32 - 1) -> int:
    number = operator.index(value)
    if isinstance(value, bool) or not least <= number <= most:
        raise ValueError(f"expected a whole number from {least} to {most}, not {value!r}")
    return number


def real(value: Any) -> float:
    if not 0 <= value < float("inf"):
        raise ValueError(f"expected a number from 0 up, not {value!r}")
    return float(value)


def size(value: Any, least: int = 1, most: int = 2**62) -> int:
    if isinstance(value, str):
        if not (found := SIZE.fullmatch(value.strip())):
            raise ValueError(f"expected bytes, or a size such as '512M', not {value!r}")
        value = int(float(found[1]) * 1024 ** " KMGT".index((found[2] or " ").upper()))
    return whole(value, least, most)


def names(value: Any) -> bytes:
    return os.fsencode(value if isinstance(value, str) else ",".join(value))


def patterns(value: Any) -> tuple[bytes, ...]:
    return tuple(map(os.fsencode, [value] if isinstance(value, str) else value))


def weights(value: Any) -> bytes:
    if isinstance(value, Mapping):
        value = [f"{name}={real(weight):.15f}" for name, weight in value.items()]
    return names(value)


# For each keyword that is not simply a flag, a word or a number: its member, and its conversion.
SPECIAL: dict[str, tuple[str, Callable[[Any], object]]] = {
    "memory": ("memory_bytes", size), "temp_dir": ("temp_dir", os.fsencode),
    "force": ("replace", flag), "text_field": ("text_fields", names), "fields": ("fields", names),
    "store_field": ("store_fields", names), "exclude": ("excludes", patterns),
    "block_size": ("block_bytes", lambda value: size(value, most=2**31)),
    "rules": ("rules", lambda value: whole(value, least=0)),
    "cache": ("cache_bytes", lambda value: size(value, least=0)),
    "limit": ("limit", lambda value: whole(value, most=2**62)),
    "field_weights": ("field_weights", weights), "query_format": ("format", os.fsencode),
    "query_field": ("fields", names),
}
BY_TYPE: dict[object, Callable[[Any], object]] = {bool: flag, int: whole, float: real}
GIVEN = {"rules": "build.rules_given", "cache": "search.cache_given", "k1": "search.bm25_given",
         "b": "search.bm25_given", "original_weight": "search.original_weight_given"}


def shard_members(value: Any) -> "Members":
    shard, shards = map(int, value.split("/")) if isinstance(value, str) else value
    return {"build.shard": whole(shard, least=0), "build.shards": whole(shards)}


class Signature:
    """The keywords of one call: those of some TypedDicts, by the structure that each one fills."""

    def __init__(self, **structures: type) -> None:
        self._table: dict[str, tuple[str, Callable[[Any], object]]] = {}
        for structure, keywords in structures.items():
            for name in keywords.__annotations__:
                usual = BY_TYPE.get(KEYWORDS[name], os.fsencode)
                member, convert = SPECIAL.get(name, (name, usual))
                self._table.setdefault(name, (f"{structure}.{member}", convert))

    def _refuse(self, name: str) -> TypeError:
        near = difflib.get_close_matches(name, self._table, 1)
        return TypeError(f"unexpected keyword argument {name!r}"
                         + (f"; did you mean {near[0]!r}?" if near else ""))

    def members(self, options: Mapping[str, object]) -> "Members":
        members: Members = {}
        for name, value in options.items():
            if name not in self._table:
                raise self._refuse(name)
            if value is None:
                continue
            member, convert = self._table[name]
            try:
                if name == "shard":
                    members |= shard_members(value)
                else:
                    members[member] = convert(value)
            except TypeError as error:
                raise TypeError(f"{name}: {error}") from None
            except ValueError as error:
                raise UsageError(f"{name}: {error}") from None
            if name in GIVEN:
                members[GIVEN[name]] = True
        return DEFAULT_BM25 | members if "search.bm25_given" in members else members
