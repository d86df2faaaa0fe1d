"""Python's values in the forms that the extension module takes."""
import numbers
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from ._errors import InputError

if TYPE_CHECKING:
    from ._native import Text, Vector

ID_KEYS = ("id", "_id", "docno", "docid", "doc_id", "pid")
VECTOR_KEY = "vector"


def text_of(text: Any) -> "Text":
    """A str with surrogates stands for bytes that are not UTF-8, as a file name does."""
    if isinstance(text, str):
        if text.isascii():
            return text
        try:
            return text.encode(errors="surrogateescape")
        except UnicodeEncodeError:
            return text.encode(errors="replace")
    if isinstance(text, bytes):
        return text
    raise TypeError(f"expected a str, not {type(text).__name__}")


def id_of(value: Any) -> "Text":
    """A whole number is an id too."""
    if not isinstance(value, str) and isinstance(value, numbers.Integral):
        return str(value)
    return text_of(value)


def vector_of(weights: Any) -> "Vector":
    if not isinstance(weights, Mapping):
        raise TypeError(f"expected a mapping from terms to weights, not {type(weights).__name__}")
    return tuple([part for term, weight in weights.items() for part in (id_of(term), weight)])


class Documents:
    """Takes dicts apart. The library then chooses among their fields as among a JSON record's."""

    def __init__(self, id_field: str | None, named: set[str]) -> None:
        """A number is text only if its key is `named`, which is in lower case."""
        self._id_keys = ID_KEYS if id_field is None else (id_field,)
        self._named = named

    def _values(self, name: str, value: Any) -> Iterator["Text"]:
        """Names and texts in turn. The keys of nested dicts are joined by periods."""
        if isinstance(value, str | bytes):
            yield from (name, text_of(value))
        elif isinstance(value, Mapping):
            for key, inner in value.items():
                yield from self._values(f"{name}.{key}", inner)
        elif isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0:
            # An embedding would be slow to go through, and holds no text.
            if len(value) and (name.lower() in self._named or type(value[0]) is not float):
                for inner in value:
                    yield from self._values(name, inner)
        elif value is not None and name.lower() in self._named and value == value:  # not NaN
            yield from (name, str(value))

    def split(self, document: Any) -> tuple["Text", tuple["Text", ...], "Vector | None"]:
        """The id, the fields and the vector."""
        if type(document) is not dict and not isinstance(document, Mapping):
            raise TypeError(f"expected a dict with an id, not {type(document).__name__}")
        for id_key in self._id_keys:
            if (name := document.get(id_key)) is not None:
                break
        else:
            raise InputError(f"it has none of the keys {', '.join(self._id_keys)}, but "
                             f"{list(document)}; `id_field` names the key of the id")
        fields: list[Text] = []
        vector = None
        for key, value in document.items():
            if key == id_key and key.lower() not in self._named:
                continue
            if type(value) is str and type(key) is str:
                fields += key, value if value.isascii() else text_of(value)
            elif key == VECTOR_KEY and isinstance(value, Mapping):
                vector = vector_of(value)
            else:
                fields += self._values(str(key), value)
        return id_of(name), tuple(fields), vector
