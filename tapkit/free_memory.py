"""How much memory this process can still take, on any system and in any container."""

import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

_ROOT = Path("/")
# The files of a control group's limit and its use, and how the names of its statistics start.
_CGROUP_FILES = {
    "cgroup2": ("memory.max", "memory.current", ""),
    "cgroup": ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
}


def free_memory(cap: float) -> float:
    """In bytes: the least that the machine, the container, the system's limit and `cap` leave."""
    import psutil  # not needed to show help

    used = psutil.Process().memory_info()
    bounds = [float(psutil.virtual_memory().available), cap - used.rss]
    if sys.platform == "linux":
        import resource

        bounds += _left_by_cgroups()
        if (limit := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
            bounds.append(limit - used.vms)
    return max(min(bounds), 0.0)


def _left_by_cgroups() -> Iterator[float]:
    for folder, (limit, usage, prefix) in _cgroups():
        with suppress(OSError, ValueError):  # no such file, or the limit is "max"
            left = int((folder / limit).read_text())
            with suppress(OSError, ValueError):
                left -= int((folder / usage).read_text())
                stats = dict(map(str.split, (folder / "memory.stat").read_text().splitlines()))
                # Cached files count as used, but they give way.
                left += sum(int(stats.get(f"{prefix}{x}_file", 0)) for x in ("active", "inactive"))
            yield left


def _cgroups() -> Iterator[tuple[Path, tuple[str, str, str]]]:
    """The folders of this process's control group and of all that enclose it."""
    with suppress(OSError, ValueError, IndexError):
        own = {}
        for line in (_ROOT / "proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or "memory" in controllers.split(","):
                own["cgroup" if controllers else "cgroup2"] = PurePosixPath(path)
        for line in (_ROOT / "proc/self/mountinfo").read_text().splitlines():
            before, _, after = line.partition(" - ")
            (top, mount), kind = before.split()[3:5], after.split()[0]
            if kind in own:
                # A container sees only its own part of the tree, which is mounted as the top.
                inside = own[kind].relative_to(top if own[kind].is_relative_to(top) else "/")
                for group in (inside, *inside.parents):
                    yield _ROOT / mount.lstrip("/") / group, _CGROUP_FILES[kind]
