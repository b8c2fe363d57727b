"""Oversized input is refused quickly, in a process that could not hold it."""

import gzip
import os
import sys

import h5py
import pytest

from tests.commands import TAPKIT, run_process
from tests.small import T_NETWORK, T_TRIPS, write_t

resource = pytest.importorskip("resource")
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on address space")


def refusal(*files):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))

    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    return run_process(
        *TAPKIT, "solve", *files, code=2, preexec_fn=cap, timeout=30, env=environment
    ).stderr


@pytest.mark.parametrize("tag", ["ZONES", "NODES", "LINKS"])
def test_a_header_that_claims_too_much(tmp_path, tag):
    write_t(tmp_path, T_NETWORK.replace(f"{tag}> 2", f"{tag}> 9000000000"))
    assert "limit" in refusal(tmp_path)


@pytest.mark.parametrize("filler", [b" ", b"\n", b"2 : 1;\n"])
def test_a_gzip_file_that_unpacks_to_gigabytes(tmp_path, filler):
    member = gzip.compress(filler * (2**24 // len(filler)))
    (write_t(tmp_path) / "t_trips.tntp").write_bytes(gzip.compress(T_TRIPS.encode()) + 400 * member)
    assert "limit" in refusal(tmp_path)


def test_an_endless_line():
    assert "a line is longer" in refusal("/dev/zero")


@pytest.mark.parametrize(("zones", "message"), [(10**6, "limit"), (40_000, "GB of memory")])
def test_a_small_omx_file_that_claims_a_vast_matrix(tmp_path, zones, message):
    with h5py.File(tmp_path / "trips.omx", "w") as file:
        file.create_dataset("data/trips", (zones, zones), "f8", chunks=(1, 1000), fillvalue=1)
    assert message in refusal(write_t(tmp_path), tmp_path / "trips.omx")
