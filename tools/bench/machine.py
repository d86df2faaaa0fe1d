"""The hardware and the software that a run was made on."""
import os
import platform
import re
import time
from pathlib import Path

from harness import Figures, Runner, execute


def read_ahead(folder: Path) -> str:
    """That of the folder's device, in words, if it is known. It matters to cold mappings."""
    device = folder.stat().st_dev
    node = Path(f"/sys/dev/block/{os.major(device)}:{os.minor(device)}").resolve()
    for disk in (node, node.parent):
        if (setting := disk / "queue/read_ahead_kb").exists():
            return f" with a read-ahead of {int(setting.read_text()):,} KiB"
    return ""


def describe(runner: Runner) -> Figures:
    processors = Path("/proc/cpuinfo").read_text()
    model = re.search(r"model name\s*: (.*)", processors)
    memory_bytes = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    file_system = execute("df", "--output=fstype", runner.work).split()[-1]
    return {
        "hardware": f"{len(os.sched_getaffinity(0))} cores of "
                    f"{model[1] if model else platform.machine()}"
                    f"{' in a virtual machine' if ' hypervisor' in processors else ''}, "
                    f"{memory_bytes / 2**30:.0f} GiB of memory, {file_system}"
                    f"{read_ahead(runner.work)}, Linux {platform.release().partition('-')[0]}",
        "pairdex": execute(runner.pairdex, "--version").strip(),
        "date": time.strftime("%Y-%m-%d"),
    }
