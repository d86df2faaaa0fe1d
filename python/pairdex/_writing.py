"""The calls that make, change, check or export an index. Each change is one atomic commit: after
an exception, Ctrl-C included, the index is as it was."""
import itertools
import os
import threading
from collections.abc import Iterable, Mapping, Sized
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Self, Unpack

from . import _native
from ._errors import CorruptError, InputError, UsageError, respell, warn
from ._keywords import AddOptions, BuildOptions, MergeOptions, Path, Runtime
from ._members import Signature
from ._values import Documents, id_of
from ._watching import Bar, watch

if TYPE_CHECKING:
    from ._native import Members, WriterHandle

Document = Mapping[str, Any]
Inputs = Path | Iterable[Path] | Iterable[Document]

RUNTIME = Signature(runtime=Runtime)
BUILD = Signature(runtime=Runtime, build=BuildOptions)
ADD = Signature(runtime=Runtime, build=AddOptions)
MERGE = Signature(runtime=Runtime, build=MergeOptions)
NAME_LISTS = ("build.text_fields", "build.fields", "build.store_fields")
DOCUMENTS_BETWEEN_REPORTS = 256


class Report(NamedTuple):
    """What `pairdex build --json` prints. The first six describe the index, the rest the call."""

    documents: int
    terms: int
    postings: int
    segments: int
    total_bytes: int
    bits_per_posting: float
    added: int
    replaced: int
    deleted: int
    unknown_ids: int
    duplicate_ids: int
    malformed_records: int
    binary_files: int
    input_bytes: int
    runs: int
    merge_passes: int
    rounds: int
    peak_memory_bytes: int
    peak_temp_bytes: int
    seconds: float


class Writer:
    """Takes documents one at a time, and commits them all or none.

        with pairdex.Writer("my.idx", freqs=True) as writer:
            writer.add({"id": "a", "text": "solar panel"})

    It builds a new index or, with `adding`, adds to one. The `with` block commits at its end, and
    aborts on an exception.
    """

    def __init__(self, path: Path, *, adding: bool = False, progress: bool | None = None,
                 **options: Unpack[BuildOptions]) -> None:
        members: Any = (ADD if adding else BUILD).members(options)
        id_field = members.pop("build.id_field", None)
        named = b",".join(members.get(member, b"") for member in NAME_LISTS).decode().lower()
        self._documents = Documents(id_field and os.fsdecode(id_field),
                                    {name.strip() for name in named.split(",")})
        self._progress, self._count = progress, 0
        self._lock = threading.Lock()
        self._monitor = _native.monitor()
        self._handle: WriterHandle | None = _native.writer_open(
            os.fsencode(os.path.abspath(path)), adding, members, self._monitor)

    def _open_handle(self) -> "WriterHandle":
        if self._handle is None:
            raise UsageError("the writer is closed")
        return self._handle

    def add(self, document: Document) -> None:
        """Adds a dict with an `id`, and with text or a `vector` of term weights."""
        with self._lock:
            self._count += 1
            try:
                _native.writer_add(self._open_handle(), *self._documents.split(document))
            except (InputError, TypeError) as error:
                if "document" not in str(error):
                    error.args = (f"document {self._count}: {error}",)
                raise

    def add_all(self, documents: Iterable[Document], total: int = 0) -> None:
        """Adds each document, under a progress bar that expects `total` if that is known."""
        bar = Bar(self._progress)
        try:
            for number, document in enumerate(documents):
                self.add(document)
                if number % DOCUMENTS_BETWEEN_REPORTS == 0:
                    bar.show("documents", number + 1, total)
                    warn(_native.notices(self._monitor))
        finally:
            bar.close()

    def commit(self) -> Report:
        """Publishes the documents, and closes the writer."""
        try:
            with self._lock:
                handle = self._open_handle()
                return Report(**watch(lambda: _native.writer_commit(handle), self._monitor,
                                      self._progress))
        finally:
            self.close()

    def close(self) -> None:
        """Gives up whatever has not been committed."""
        with self._lock:
            handle, self._handle = self._handle, None
            if handle is not None:
                _native.writer_close(handle)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind is None and self._handle is not None:
            self.commit()
        self.close()


def run(command: str, path: Path, operands: Iterable[Any], members: "Members",
        progress: bool | None) -> Report:
    monitor, target, rest = _native.monitor(), os.fsencode(path), tuple(map(os.fsencode, operands))
    return Report(**watch(lambda: _native.run(command, target, rest, members, monitor), monitor,
                          progress))


def write(path: Path, inputs: Any, adding: bool, progress: bool | None, options: Any) -> Report:
    """Looks at the first item to tell files from documents."""
    members = (ADD if adding else BUILD).members(options)
    if isinstance(inputs, str | bytes | os.PathLike | Mapping):
        inputs = [inputs]
    items: Any = iter(inputs)
    if hasattr(inputs, "itertuples"):  # a DataFrame, whose rows are documents
        items = (dict(zip(inputs.columns, row)) for row in inputs.itertuples(False, None))
    first = list(itertools.islice(items, 1))
    items = itertools.chain(first, items)
    if first and isinstance(first[0], str | bytes | os.PathLike):
        return run("add" if adding else "build", path, items, members, progress)
    with Writer(path, adding=adding, progress=progress, **options) as writer:
        writer.add_all(items, len(inputs) if isinstance(inputs, Sized) else 0)
        return writer.commit()


def build(path: Path, inputs: Inputs, *, progress: bool | None = None,
          **options: Unpack[BuildOptions]) -> Report:
    """Builds an index at `path`. `force=True` replaces one that is there.

    `inputs` are files, directories and archives, or else documents: any iterable of dicts, or a
    DataFrame. Documents are streamed, and their keys are read as those of JSON records are.
    """
    return write(path, inputs, False, progress, options)


def add(path: Path, inputs: Inputs, *, progress: bool | None = None,
        **options: Unpack[AddOptions]) -> Report:
    """Adds files or documents, as `build` takes them. One with an existing id replaces it."""
    return write(path, inputs, True, progress, options)


def delete(path: Path, ids: str | int | Iterable[str | int] | os.PathLike[str], *,
           progress: bool | None = None, **options: Unpack[Runtime]) -> Report:
    """Deletes the documents with these ids. A pathlib.Path is a file with an id on each line."""
    members = RUNTIME.members(options)
    if isinstance(ids, os.PathLike):
        return run("delete listed", path, [ids], members, progress)
    return run("delete", path, map(id_of, [ids] if isinstance(ids, str | int) else ids), members,
               progress)


def merge(path: Path, indexes: Path | Iterable[Path] = (), *, progress: bool | None = None,
          **options: Unpack[MergeOptions]) -> Report:
    """Merges `indexes`, in order, into one segment at `path`. With none, compacts it in place."""
    sources = [indexes] if isinstance(indexes, str | os.PathLike) else indexes
    return run("merge", path, sources, MERGE.members(options), progress)


def export(path: Path, out: Path, format: Literal["ciff", "pisa"] = "ciff", *,
           progress: bool | None = None, **options: Unpack[Runtime]) -> None:
    """Writes the lists as a CIFF file, or as a PISA collection whose files begin with `out`."""
    run("export", path, [out, format], RUNTIME.members(options), progress)


def verify(path: Path, *, progress: bool | None = None, **options: Unpack[Runtime]) -> None:
    """Checks every checksum and invariant. CorruptError lists all the damage in its notes."""
    monitor, target, members = _native.monitor(), os.fsencode(path), RUNTIME.members(options)
    damage: list[bytes] = []
    try:
        watch(lambda: _native.run("verify", target, (), members, monitor), monitor, progress,
              damage.extend)
    except CorruptError as error:
        for line in damage:
            error.add_note(respell(line))
        raise
    warn(damage)
