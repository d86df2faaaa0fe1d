"""The engines of the race: how each is installed, builds an index and is set up."""
import os
import re
import shutil
import sys
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from pathlib import Path

import pairdex
from driver import Driver
from harness import (SOURCES, Argument, Bench, Corpus, Failure, Figures, execute, files_under,
                     is_stale, remove, say, size_bytes, warm)
from workloads import Cell, Workload

BUILD_THREADS = 2
LUCENE_VERSION = "10.6.1"
LUCENE_JARS = {"core": LUCENE_VERSION, "misc": "10.6.0"}  # misc has the reorderer
LEAST_JDK = 21
JVM_HEAP = ("-Xms1g", "-Xmx2g")


class Engine(ABC):
    name: str
    contents: tuple[str, ...] = ("docs", "freqs", "positions")
    # How it may read a cold index. The fastest is found by trial.
    cold_settings: tuple[str, ...] = ()
    # How long it runs before its speed can be trusted.
    warm_up_seconds = 0.0

    def __init__(self, bench: Bench) -> None:
        self.bench = bench

    def warm_settings(self, workload: Workload) -> tuple[str, ...]:
        """How it may answer a workload, if at all. The fastest is found by trial."""
        return ("warm",)

    def cold_files(self, index: Path) -> list[Path]:
        """The files that leave the page cache in a cold run."""
        return files_under(index)

    @abstractmethod
    def index(self, corpus: Corpus, content: str) -> Path:
        """Its index of the corpus, built if need be."""

    @abstractmethod
    def server(self) -> list[Argument]:
        """The command that starts its driver."""

    def start(self, cell: Cell) -> Driver:
        index = self.index(cell.corpus, cell.workload.content)
        warm(index)
        return Driver(self.name, self.server(), index, cell)


class Pairdex(Engine):
    name = "pairdex"
    cold_settings = ("uncached",)
    keeps_indexes = False

    def index(self, corpus: Corpus, content: str) -> Path:
        index = pairdex.index_path(self.bench, corpus, content)
        if self.keeps_indexes and index.exists():
            return index
        return pairdex.current_index(self.bench, corpus, content)

    def server(self) -> list[Argument]:
        folder = self.bench.pairdex.parent
        if not (folder / "libpairdex.so").exists():
            raise Failure(f"{folder} holds no libpairdex.so: build the target pairdex_shared")
        driver = self.bench.program("driver", f"-I{SOURCES.parents[1]}/include", f"-L{folder}",
                                    "-lpairdex")
        return ["env", f"LD_LIBRARY_PATH={folder}", driver]


class Peer(Engine):
    """Its program and its indexes stay in the work directory from run to run."""

    version: str
    # The endings of the files that hold postings and ids. Its term dictionary and document lengths
    # stay in memory in a cold run, as Pairdex's do.
    cold_suffixes: tuple[str, ...] = ()

    @cached_property
    def home(self) -> Path:
        home = self.bench.work / "peers" / self.name
        home.mkdir(parents=True, exist_ok=True)
        return home

    @abstractmethod
    def builder(self) -> list[Argument]:
        """The command that builds an index, given INDEX CORPUS CONTENT THREADS."""

    def cold_files(self, index: Path) -> list[Path]:
        return [file for file in files_under(index) if file.suffix in self.cold_suffixes]

    def index(self, corpus: Corpus, content: str, timed: bool = False) -> Path:
        """With `timed`, an index that exists is built again if its time is not to be reused."""
        def take() -> Figures:
            remove(index)
            warm(corpus.text)
            usage = self.bench.timed(*self.builder(), index, corpus.text, content, BUILD_THREADS)
            return {**usage.figures(), "cpu_seconds": usage.cpu_seconds,
                    "total_bytes": size_bytes(index)}

        index = self.bench.path(corpus, f"{self.name}-{self.version}-{content}")
        if timed or not index.exists():
            self.bench.measure(corpus, f"{self.name}.build.{content}", take, reuse=index.exists())
        return index


def newest_jdk() -> tuple[int, str, Path]:
    """The feature release, version and folder of the newest JDK in JAVA_HOME or /usr/lib/jvm."""
    found = []
    for home in (Path(os.environ.get("JAVA_HOME", "/")), *Path("/usr/lib/jvm").glob("*")):
        if (home / "bin/javac").exists() and (home / "release").exists():
            version = re.search(r'JAVA_VERSION="((\d+)[^"]*)"', (home / "release").read_text())
            found += [(int(version[2]), version[1], home)] if version else []
    if not found or max(found)[0] < LEAST_JDK:
        raise Failure(f"Lucene {LUCENE_VERSION} needs a JDK {LEAST_JDK} or newer, and there is "
                      "none in /usr/lib/jvm or JAVA_HOME. Install one, such as Temurin, or leave "
                      "Lucene out with --engines.")
    return max(found)


class Lucene(Peer):
    name, version = "lucene", LUCENE_VERSION
    cold_settings = ("mmap", "mmap-random", "pread")
    cold_suffixes = (".doc", ".pos", ".fdt")
    warm_up_seconds = 5.0

    def _jar(self, name: str, version: str) -> Path:
        jar = self.home / f"{name}-{version}.jar"
        if not jar.exists():
            say(f"installing {name} {version}")
            execute("mvn", "-B", "-q", "dependency:copy", f"-DoutputDirectory={self.home}",
                    f"-Dartifact=org.apache.lucene:{name}:{version}")
        return jar

    @cached_property
    def java(self) -> list[Argument]:
        release, _, jdk = newest_jdk()
        jars = [self._jar(f"lucene-{name}", version) for name, version in LUCENE_JARS.items()]
        path, classes = ":".join(map(str, jars)), self.home / f"jdk{release}"
        sources = sorted((SOURCES / "lucene").glob("*.java"))
        # The driver calls madvise through java.lang.foreign, which is a preview in JDK 21.
        if is_stale(classes / "Search.class", *jars, *sources):
            execute(jdk / "bin/javac", "--enable-preview", "--release", release, "-cp", path,
                    "-d", classes, *sources)
        return [jdk / "bin/java", *JVM_HEAP, "-XX:+UseParallelGC", "--enable-preview",
                "--add-modules=jdk.incubator.vector", "--enable-native-access=ALL-UNNAMED",
                "-cp", f"{path}:{classes}"]

    def builder(self) -> list[Argument]:
        return [*self.java, "Build"]

    def server(self) -> list[Argument]:
        return [*self.java, "Search"]


def pinned(file: str, package: str) -> str:
    """The version to which a file of dependencies pins a package."""
    return str(re.findall(rf"^{package}\b.*?=([\d.]+)", (SOURCES / file).read_text(), re.M)[0])


class Tantivy(Peer):
    name, version = "tantivy", pinned("tantivy/Cargo.toml", "tantivy")
    cold_settings = ("mmap", "mmap-random")
    cold_suffixes = (".idx", ".pos", ".store")

    @cached_property
    def _program(self) -> Path:
        crate, program = SOURCES / "tantivy", self.home / "release/tantivy-driver"
        # Linking takes minutes, so the sources' content decides, and not their place or time.
        files, stamp = [*crate.glob("Cargo.*"), *crate.glob("src/*.rs")], self.home / "compiled"
        content = b"".join(file.read_bytes() for file in sorted(files))
        if not (program.exists() and stamp.exists() and stamp.read_bytes() == content):
            cargo = shutil.which("cargo", path=f"{Path.home()}/.cargo/bin:{os.environ['PATH']}")
            if cargo is None:
                raise Failure(f"Tantivy {self.version} needs cargo, from Rust 1.88 or newer. "
                              "Install it with rustup, or leave Tantivy out with --engines.")
            say(f"compiling Tantivy {self.version}")
            execute("env", "RUSTFLAGS=-C target-cpu=native", cargo, "build", "--release",
                    "--locked", "--manifest-path", crate / "Cargo.toml", "--target-dir", self.home)
            stamp.write_bytes(content)
        return program

    def builder(self) -> list[Argument]:
        return [self._program, "build"]

    def server(self) -> list[Argument]:
        return [self._program, "serve"]


class Pisa(Peer):
    """Its Python package has no positions, and no algorithm that counts."""

    name, version = "pisa", pinned("pisa/requirements.txt", "pyterrier-pisa")
    contents = ("freqs",)

    @cached_property
    def _python(self) -> list[Argument]:
        wanted, installed = SOURCES / "pisa/requirements.txt", self.home / "requirements.txt"
        if not installed.exists() or installed.read_text() != wanted.read_text():
            say(f"installing pyterrier-pisa {self.version}")
            execute(sys.executable, "-m", "venv", self.home)
            execute(self.home / "bin/pip", "install", "--no-deps", "--no-compile", "-r", wanted)
            shutil.copy(wanted, installed)
        return ["env", "OPENBLAS_NUM_THREADS=1", self.home / "bin/python",
                SOURCES / "pisa/pisa_driver.py"]

    def warm_settings(self, workload: Workload) -> tuple[str, ...]:
        if workload.content not in self.contents:
            return ()
        if workload.op == "and":
            return ("ranked_and", "block_max_ranked_and")
        # Not ranked_or_taat_lazy, whose rankings of vectors differ from those of brute force.
        return ("maxscore", "block_max_maxscore", "wand", "block_max_wand", "ranked_or_taat")

    def builder(self) -> list[Argument]:
        return [*self._python, "build"]

    def server(self) -> list[Argument]:
        return [*self._python, "serve"]


PEERS: dict[str, Callable[[Bench], Peer]] = {
    Lucene.name: Lucene, Tantivy.name: Tantivy, Pisa.name: Pisa}
NAMES = (Pairdex.name, *PEERS)


def describe_peers() -> str:
    try:
        jdk = f" on OpenJDK {newest_jdk()[1]}"
    except Failure:
        jdk = ""
    return (f"Lucene {Lucene.version}{jdk}, Tantivy {Tantivy.version}, and PISA as packaged in "
            f"pyterrier-pisa {Pisa.version}")
