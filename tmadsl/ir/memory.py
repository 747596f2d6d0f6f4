"""Sizes of memory: as users write them, and as the system tells them."""

import math
import mmap
import re
from contextlib import suppress
from functools import cache
from numbers import Real
from pathlib import Path

from tmadsl.ir.diagnostics import SpecError

USUAL_LIMIT = 4e9  # bytes
_SIZE = re.compile(r"(\d+\.?\d*|\.\d+)\s*([kmgt])(i?)b?", re.ASCII)
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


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
def default_limit() -> float:
    """The usual limit, or half of a small machine's memory, or of a small container's."""
    sizes = [_installed()]
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            sizes.append(int(Path(path).read_text()))
    return min(USUAL_LIMIT, min(sizes) / 2)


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


def resident_in(pid: int) -> int:
    """What another process holds, with all that it has started."""
    import psutil

    total = 0
    with suppress(psutil.Error):  # it has just ended
        process = psutil.Process(pid)
        for member in (process, *process.children(recursive=True)):
            total += member.memory_info().rss
    return total
