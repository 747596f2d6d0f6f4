"""Sizes of memory: as users write them, and as the system tells them."""

import gc
import math
import mmap
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import product
from numbers import Real
from pathlib import Path, PurePosixPath

from tmadsl.ir.diagnostics import SpecError

USUAL_LIMIT = 4e9  # bytes
_SIZE = re.compile(r"(\d+\.?\d*|\.\d+)\s*([kmgt])(i?)b?", re.ASCII)
_OWN_GROUPS = Path("/proc/self/cgroup")
_GROUP_FILES = (("/sys/fs/cgroup", "memory.max"), ("/sys/fs/cgroup/memory", "memory.limit_in_bytes"))


def bytes_of(size: object) -> float:
    """From a number of bytes, or text such as `500 MB`, `2GiB` or `none`."""
    if isinstance(size, Real) and not isinstance(size, bool) and float(size) >= 1e6:
        return float(size)
    text = size.strip().lower() if isinstance(size, str) else ""
    if text == "none":
        return math.inf
    if (found := _SIZE.fullmatch(text)) and float(found[1]):
        return float(found[1]) * (1024.0 if found[3] else 1000.0) ** ("kmgt".index(found[2]) + 1)
    raise SpecError.of(
        f"the memory limit cannot be {size!r}",
        hint="give a size with its unit, such as 500MB or 8GB, or none",
    )


def size_text(size: float) -> str:
    return f"{size / 1e9:.3g} GB" if size >= 1e9 else f"{size / 1e6:.3g} MB"


@cache
def default_limit(workers: int = 1) -> float:
    """The usual limit. So many workers share half of the memory of the machine, container or batch job."""
    return min(USUAL_LIMIT, min([_installed(), *_group_limits()]) / 2 / workers)


def _group_limits() -> Iterator[int]:
    """Of our control group and all that hold it: a batch system limits the job, and runs us further in."""
    groups = ["/"]
    with suppress(OSError):
        memberships = (line.split(":", 2) for line in _OWN_GROUPS.read_text(errors="replace").splitlines())
        groups += [path for _, kinds, path in memberships if not kinds or "memory" in kinds.split(",")]
    for group in map(PurePosixPath, groups):
        for level, (root, name) in product((group, *group.parents), _GROUP_FILES):
            with suppress(OSError, ValueError):  # no limit is spelled `max`
                yield int(Path(root, *level.parts[1:], name).read_text())


def _installed() -> int:
    try:
        return 1024 * int(Path("/proc/meminfo").read_bytes().split()[1])
    except OSError:
        import psutil

        return int(psutil.virtual_memory().total)


def resident() -> int:
    """What this process holds now. Linux tells it without the cost of importing psutil."""
    try:
        return int(Path("/proc/self/statm").read_bytes().split()[1]) * mmap.PAGESIZE
    except OSError:
        import psutil

        return int(psutil.Process().memory_info().rss)


def release() -> None:
    """Gives back what is no longer used. Models are full of cycles, and glibc keeps freed pages to itself."""
    gc.collect()
    if sys.platform == "linux":
        import ctypes

        with suppress(AttributeError):  # musl has no such call, and needs none
            ctypes.CDLL(None).malloc_trim(0)


def resident_in(pid: int) -> int:
    """What another process holds, with all that it has started."""
    import psutil

    total = 0
    with suppress(psutil.Error):  # it has just ended
        process = psutil.Process(pid)
        for member in (process, *process.children(recursive=True)):
            total += member.memory_info().rss
    return total
