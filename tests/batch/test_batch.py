"""With local processes, and with a real scheduler and two workers on the loopback address."""

import json
import socket
import subprocess
import sys
import time

import pytest

from tests.commands import TAPKIT, read_rows, run_process, tapkit_command, tapkit_json
from tests.small import write_t

# The first worker to reach the scenario of 600 trips is killed in the middle of it.
FATAL = """
import os, pathlib, signal
import tapkit

class Fatal:
    def advance(self, state, search):
        mark = pathlib.Path({mark!r})
        if state.point.flows.sum() == 600 and not mark.exists():
            mark.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return search(state.point, state.all_or_nothing)

@tapkit.hookimpl
def tapkit_directions():
    return {{"fatal": Fatal}}
"""


def scenarios(folder, **extra_lines):
    write_t(folder / "t")
    for name, line in extra_lines.items():
        (folder / f"{name}.toml").write_text(f'network = "t"\n{line}')
    return [folder / f"{name}.toml" for name in extra_lines]


def batch(*arguments, code=0):
    outcome = run_process(*TAPKIT, "batch", *arguments, "--json", code=code, timeout=120)
    assert "Traceback" not in outcome.stderr
    return {run["scenario"]: run for run in json.loads(outcome.stdout)["runs"]}


def test_a_bad_scenario_costs_only_itself_and_a_rerun_skips_the_unchanged(tmp_path):
    files = scenarios(tmp_path, base="", grown="demand_scale = 2", bad="select_link = 9", cut="")
    out = tmp_path / "out"
    runs = batch(*files, "--out", out, code=2)
    assert [run["status"] for run in runs.values()] == [
        "converged",
        "converged",
        "refused",
        "converged",
    ]
    assert [row["trips"] for row in read_rows(out / "batch.csv")] == ["300.0", "600.0", "", "300.0"]

    scenarios(tmp_path, grown="demand_scale = 3", bad="")
    (out / "cut" / "flows.csv").unlink()
    runs = batch(*files, "--out", out)
    assert [name for name, run in runs.items() if run["skipped"]] == ["base"]
    assert runs["grown"]["trips"] == 900
    assert all(run["skipped"] for run in batch(*files, "--out", out).values())


@pytest.fixture
def scheduler(tmp_path):
    def start(kind, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.dask_{kind}", *map(str, arguments)]
        private = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        return subprocess.Popen([*command, *private], stderr=subprocess.DEVNULL, cwd=tmp_path)

    file = tmp_path / "scheduler.json"
    processes = [start("scheduler", "--port", 0, "--scheduler-file", file)]
    try:
        for _ in range(600):
            if file.exists() and file.read_text().strip().endswith("}"):
                break
            time.sleep(0.1)
        address = json.loads(file.read_text())["address"]
        processes += [start("worker", address, "--nthreads", 1, "--no-nanny") for _ in range(2)]
        yield address
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
def test_a_sweep_on_a_cluster_equals_solve_and_survives_a_killed_worker(tmp_path, scheduler):
    (base,) = scenarios(tmp_path, base="")
    (tmp_path / "fatal.py").write_text(FATAL.format(mark=str(tmp_path / "killed")))
    flags = "--scheduler", scheduler, "--plugin", tmp_path / "fatal.py", "-d", "fatal"
    runs = batch(base, "--demand-scale", "1,2,3", "--out", tmp_path / "out", *flags)
    assert (tmp_path / "killed").exists()
    assert len(runs) == 3
    for scale in (1, 2, 3):
        tapkit_json("solve", base, "-d", "fw", "--demand-scale", scale, "--out", tmp_path / "alone")
        flows = tmp_path / "out" / f"base-demand-scale-{scale}" / "flows.csv"
        assert flows.read_bytes() == (tmp_path / "alone" / "flows.csv").read_bytes()


def test_an_unreachable_scheduler(tmp_path):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        flags = "--out", tmp_path / "out", "--scheduler", f"127.0.0.1:{closed.getsockname()[1]}"
        outcome = run_process(
            *TAPKIT, "batch", *scenarios(tmp_path, a=""), *flags, code=2, timeout=60
        )
    assert outcome.stderr.startswith("Error: Cannot reach a Dask scheduler")


def test_two_scenarios_may_not_share_a_folder(tmp_path):
    assert (
        "is taken"
        in tapkit_command("batch", "a/x.toml", "b/x.toml", "--out", tmp_path, code=2).stderr
    )
