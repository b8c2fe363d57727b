"""With a real scheduler and workers, on the loopback address."""

import json
import os
import socket
import subprocess
import sys
import time

import pytest

from tests.batch.scenarios import batch, direction_file, scenarios, statuses
from tests.commands import TAPKIT, install_plugin, posix, read_rows, run_process, tapkit_json

pytestmark = posix


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes = folder, []

    def start_scheduler(self):
        file = self.folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", 0, "--scheduler-file", file)
        for _ in range(600):
            if file.exists() and file.read_text().strip().endswith("}"):
                break
            time.sleep(0.1)
        self.address = json.loads(file.read_text())["address"]
        self.flags = "--scheduler", self.address, "--out", self.folder / "out"

    def add_worker(self, *flags, **environment):
        self._start("worker", self.address, "--nthreads", 1, "--no-nanny", *flags, **environment)

    def _start(self, kind, *arguments, **environment):
        command = [sys.executable, "-m", f"distributed.cli.dask_{kind}", *map(str, arguments)]
        command += "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        more = {"stderr": subprocess.DEVNULL, "cwd": self.folder, "env": os.environ | environment}
        self.processes.append(subprocess.Popen(command, **more))
        return self.processes[-1]


@pytest.fixture
def cluster(tmp_path):
    cluster = Cluster(tmp_path)
    try:
        cluster.start_scheduler()
        yield cluster
    finally:
        for process in cluster.processes:
            process.kill()
            process.wait()


def test_a_sweep_equals_solve_and_survives_a_killed_worker(tmp_path, cluster):
    cluster.add_worker()
    cluster.add_worker()
    (base,), mark = scenarios(tmp_path, base=""), tmp_path / "killed"
    once = f"m = pathlib.Path({str(mark)!r}); m.exists() or (m.touch(), os.kill(os.getppid(), 9))"
    flags = direction_file(tmp_path / "fatal.py", once)
    runs = batch(base, "--demand-scale", "1,2,3", *cluster.flags, *flags)
    assert mark.exists()
    assert len(runs) == 3
    for scale in (1, 2, 3):
        tapkit_json("solve", base, "-d", "fw", "--demand-scale", scale, "--out", tmp_path / "alone")
        flows = tmp_path / "out" / f"base-demand-scale-{scale}" / "flows.csv"
        assert flows.read_bytes() == (tmp_path / "alone" / "flows.csv").read_bytes()


def test_a_fatal_scenario_takes_no_worker_with_it(tmp_path, cluster):
    cluster.add_worker()
    flags = direction_file(tmp_path / "fatal.py", "os.kill(os.getpid(), signal.SIGKILL)")
    sweep = *scenarios(tmp_path, base=""), "--demand-scale", "2,1"
    runs = batch(*sweep, *cluster.flags, *flags, code=1)
    assert statuses(runs.values()) == ["failed", "converged"]


def test_a_lost_scheduler_leaves_the_table_so_far(tmp_path, cluster):
    cluster.add_worker()
    flags = direction_file(tmp_path / "fatal.py", f"os.kill({cluster.scheduler.pid}, 9)")
    sweep = *scenarios(tmp_path, base=""), "--demand-scale", "1,2,3"
    stderr = run_process(
        *TAPKIT, "batch", *sweep, *cluster.flags, *flags, code=1, timeout=90
    ).stderr
    assert "Error: Lost the Dask scheduler" in stderr
    assert "Traceback" not in stderr
    rows = read_rows(tmp_path / "out/batch.csv")
    assert statuses(rows) == ["converged", "interrupted", "interrupted"]


def test_a_worker_with_another_tapkit_is_refused(tmp_path, cluster):
    (info := tmp_path / "site/tapkit_assignment-9.dist-info").mkdir(parents=True)
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: tapkit-assignment\nVersion: 9\n")
    cluster.add_worker(PYTHONPATH=str(info.parent))
    arguments = *scenarios(tmp_path, base=""), *cluster.flags
    stderr = run_process(*TAPKIT, "batch", *arguments, code=2, timeout=90).stderr
    assert "A worker has version 9 of tapkit" in stderr


def test_a_worker_with_another_version_of_a_plugin_is_refused(tmp_path, cluster):
    for version in ("1", "2"):
        source = direction_file(tmp_path / version / "source.txt")[1].read_text()
        install_plugin(tmp_path / version, "ideas", "mine", source, version)
    cluster.add_worker(PYTHONPATH=str(tmp_path / "1"))
    arguments = *scenarios(tmp_path, base=""), *cluster.flags, "-d", "mine"
    runs = batch(*arguments, code=2, env=os.environ | {"PYTHONPATH": str(tmp_path / "2")})
    assert "A worker has version 1 (" in runs["base"]["error"]


def test_the_memory_guard_knows_the_workers_limit(tmp_path, cluster):
    cluster.add_worker("--memory-limit", "1GB")
    flags = direction_file(tmp_path / "greedy.py", "tapkit.require_memory(1e9, 'Mine', '')")
    runs = batch(*scenarios(tmp_path, base="demand_scale = 2"), *cluster.flags, *flags, code=2)
    assert "--memory-limit is 1.00 GB" in runs["base"]["error"]


def test_an_unreachable_scheduler(tmp_path):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        flags = "--out", tmp_path / "out", "--scheduler", f"127.0.0.1:{closed.getsockname()[1]}"
        outcome = run_process(
            *TAPKIT, "batch", *scenarios(tmp_path, a=""), *flags, code=2, timeout=60
        )
    assert outcome.stderr.startswith("Error: Cannot reach a Dask scheduler")
