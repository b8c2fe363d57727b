"""What is too large. Inputs are held to these limits before anything large is allocated."""

import os
import re
import sys
from contextlib import suppress
from pathlib import Path

from tapkit.errors import InputError

MAX_ZONES = 50_000
MAX_LINKS = 20_000_000
MAX_TEXT_BYTES = 4 * 2**30
MAX_LINE_BYTES = 16 * 2**20
# Real models pack 4 to 20 times. Past the allowance, far more than that is no model.
MAX_PACKING = 150
PACKING_ALLOWANCE = 32 * 2**20


def require_within(count: int, limit: int, noun: str, place: str) -> None:
    if count > limit:
        raise InputError(
            f"{place}: {count:,} {noun} are more than tapkit's limit of {limit:,}. "
            "Check the file, or split the model."
        )


def require_memory(needed: float, purpose: str, remedy: str) -> None:
    if needed > (free := available_memory()):
        raise InputError(
            f"{purpose} needs about {needed / 1e9:,.2f} GB of memory, "
            f"and {free / 1e9:,.2f} GB are available. {remedy}"
        )


def available_memory() -> float:
    """In bytes: the least that the machine, the container and the process's own limit leave."""
    bounds = [float("inf")]
    with suppress(AttributeError, ValueError, OSError):
        bounds.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    if sys.platform == "linux":
        import resource

        with suppress(OSError, ValueError):
            bounds.append(_kilobytes("/proc/meminfo", "MemAvailable"))
        with suppress(OSError, ValueError):
            container = int(Path("/sys/fs/cgroup/memory.max").read_text())
            bounds.append(container - _kilobytes("/proc/self/status", "VmRSS"))
        with suppress(OSError, ValueError):
            if (limit := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
                bounds.append(limit - _kilobytes("/proc/self/status", "VmSize"))
    return min(bounds)


def _kilobytes(path: str, field: str) -> int:
    found = re.search(rf"{field}:\s*(\d+)", Path(path).read_text())
    return 1024 * int(found[1] if found else "")
