"""The hardware and the software that a run was made on."""
import os
import platform
import re
import time
from pathlib import Path

from harness import Failure, Figures, Runner, execute

PEERS = {"Lucene": "liblucene8-java", "OpenJDK": "openjdk-17-jdk-headless",
         "SQLite": "libsqlite3-dev", "CRoaring": "libroaring-dev", "fio": "fio",
         "Open MPI": "openmpi-bin"}


def package_version(package: str) -> str:
    try:
        found = re.search(r"\d+(\.\d+)+", execute("dpkg-query", "-W", "-f", "${Version}", package))
    except Failure:
        found = None
    return found[0] if found else "(version unknown)"


def describe(runner: Runner) -> Figures:
    processors = Path("/proc/cpuinfo").read_text()
    model = re.search(r"model name\s*: (.*)", processors)
    memory_bytes = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    file_system = execute("df", "--output=fstype", runner.work).split()[-1]
    return {
        "hardware": f"{len(os.sched_getaffinity(0))} cores of "
                    f"{model[1] if model else platform.machine()}"
                    f"{' in a virtual machine' if ' hypervisor' in processors else ''}, "
                    f"{memory_bytes / 2**30:.0f} GiB of memory, {file_system}, "
                    f"Linux {platform.release().partition('-')[0]}",
        "pairdex": execute(runner.pairdex, "--version").strip(),
        "peers": ", ".join(f"{name} {package_version(package)}" for name, package in PEERS.items()),
        "date": time.strftime("%Y-%m-%d"),
    }
