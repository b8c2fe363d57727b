"""A cache only saves time, so none of its faults may end a run."""

import os
import sys

import pytest

from tests.commands import run_process

KERNEL = """
from tapkit.kernels import kernel

@kernel
def double(x):
    return 2 * x

print(double(21), sum(double.stats.cache_hits.values()))
"""


@pytest.fixture
def cache_hits(tmp_path):
    (tmp_path / "doubling.py").write_text(KERNEL)

    def run(**more):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), **more}
        outcome = run_process(sys.executable, tmp_path / "doubling.py", env=environment)
        answer, hits = map(int, outcome.stdout.split())
        assert answer == 42
        return hits

    assert run() == 0
    return run


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_an_empty_file_is_compiled_again(tmp_path, cache_hits, suffix):
    next(tmp_path.rglob(f"*.{suffix}")).write_bytes(b"")
    assert [cache_hits(), cache_hits()] == [0, 1]


def test_a_file_that_cannot_be_written(tmp_path, cache_hits):
    (file := next(tmp_path.rglob("*.nbc"))).unlink()
    file.mkdir()
    assert cache_hits() == 0


def test_unlike_processors_share_no_file(tmp_path, cache_hits):
    assert cache_hits(NUMBA_CPU_NAME="generic") == 0
    assert len(list(tmp_path.rglob("*.nbi"))) == 2
