"""Oversized input is refused quickly, in a process that could not hold it."""

import gzip
import json
import os
import re
import sys

import h5py
import pytest

from tests.commands import TAPKIT, run_process, tapkit_command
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


def test_one_vast_id_among_many(tmp_path):
    rows = [f"n{row},n{row + 1},1,1" for row in range(20_000)]
    rows[7] = "x" * 100_000 + rows[7]
    (tmp_path / "links.csv").write_text("\n".join(["from,to,time,capacity", *rows]))
    (tmp_path / "demand.csv").write_text("o,d,trips\nn0,n1,1")
    assert re.search(r"links\.csv, line 9.*limit.* 1,024", refusal(tmp_path))


def test_a_long_one_way_chain_is_checked_at_once(tmp_path):
    links = "".join(f"{node},{node + 1},1,1\n" for node in range(60_000))
    pairs = "".join(f"{zone},{zone + 1},1\n" for zone in range(49_999))
    (tmp_path / "links.csv").write_text("from,to,time,capacity\n" + links)
    (tmp_path / "demand.csv").write_text(f"o,d,trips\n{pairs}49999,3,5\n")
    outcome = run_process(*TAPKIT, "check", tmp_path, "--json", code=2, timeout=30)
    trips = json.loads(outcome.stdout)["demand"]
    assert (trips["assigned"], trips["unreachable"]) == (49_999, 5)


DEEP = "[" * 5_000 + "]" * 5_000


@pytest.mark.parametrize(
    ("file", "text", "arguments"),
    [
        ("s.toml", f'network = "."\ngap = {DEEP}', ["solve", "s.toml"]),
        ("s.toml", f'network = "."\ndemand_scale = {"9" * 5_000}', ["solve", "s.toml"]),
        ("s.toml", f'network = "."\ndemand_scale = {"9" * 400}', ["solve", "s.toml"]),
        ("settings.yml", f"agents: {DEEP}", ["solve", "."]),
        ("summary.json", DEEP, ["report", "."]),
        ("comparison.json", DEEP, ["report", "."]),
    ],
    ids=["deep TOML", "5,000 digits", "400 digits", "deep YAML", "deep summary", "deep comparison"],
)
def test_a_value_that_no_parser_can_hold(tmp_path, monkeypatch, file, text, arguments):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "node.csv").write_text("node_id,zone_id\n1,1\n2,2")
    (tmp_path / "link.csv").write_text("from_node_id,to_node_id,vdf_fftt,capacity\n1,2,1,9")
    (tmp_path / "demand.csv").write_text("o,d,trips\n1,2,1")
    (tmp_path / file).write_text(text)
    assert file in tapkit_command(*arguments, code=2).stderr
