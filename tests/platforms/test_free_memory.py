"""The memory guard on other systems, whose answers are simulated."""

import sys
from types import SimpleNamespace

import psutil
import pytest

import tapkit

GB = 10**9


def assert_free(gigabytes):
    tapkit.require_memory(0.99 * gigabytes * GB, "This", "")
    with pytest.raises(tapkit.InputError, match=f"and {gigabytes:.2f} GB are available"):
        tapkit.require_memory(1.01 * gigabytes * GB, "This", "")


@pytest.fixture(autouse=True)
def a_busy_machine(monkeypatch):
    memory = SimpleNamespace(total=64 * GB, available=9 * GB)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: memory)


@pytest.mark.parametrize("platform", ["win32", "darwin"])
def test_it_is_what_is_free_and_not_what_is_installed(monkeypatch, platform):
    monkeypatch.setattr(sys, "platform", platform)
    assert_free(9)


V1 = "30 25 0:26 {} /sys/memory rw - cgroup cgroup rw,memory"
V2 = "30 25 0:26 {} /sys rw - cgroup2 cgroup2 rw"


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's resource limits")
@pytest.mark.parametrize(
    ("group", "mount", "files", "free"),
    [
        ("0::/", V2.format("/"), {"memory.max": "max"}, 9),
        ("0::/", V2.format("/"), {"memory.max": 4 * GB, "memory.current": GB}, 3),
        (
            "0::/jobs/7",
            V2.format("/"),
            {
                "jobs/7/memory.max": "max",
                "jobs/memory.max": 4 * GB,
                "jobs/memory.current": 3 * GB,
                "jobs/memory.stat": f"anon {2 * GB}\ninactive_file {GB}",
            },
            2,
        ),
        (
            "5:cpu:/other\n4:memory:/slurm/7",
            V1.format("/"),
            {
                "memory/memory.limit_in_bytes": 2**63 - 4096,
                "memory/slurm/7/memory.limit_in_bytes": 6 * GB,
                "memory/slurm/7/memory.usage_in_bytes": GB,
            },
            5,
        ),
        ("4:memory:/docker/f3", V1.format("/docker/f3"), {"memory/memory.limit_in_bytes": GB}, 1),
    ],
    ids=["no limit", "v2", "nested v2", "nested v1", "v1 in a container"],
)
def test_control_groups(tmp_path, monkeypatch, group, mount, files, free):
    files = {f"sys/{name}": text for name, text in files.items()}
    for name, text in (files | {"proc/self/cgroup": group, "proc/self/mountinfo": mount}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    monkeypatch.setattr("tapkit.free_memory._ROOT", tmp_path)
    assert_free(free)
