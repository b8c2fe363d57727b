import hashlib
import json
import os
import signal
import subprocess
import sys

import pytest
from pytest import approx

from tests.commands import TAPKIT, read_rows, run_process, tapkit_command, tapkit_json
from tests.small import T_TRIPS, write_t

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and pseudo-terminals")


def test_the_report_of_the_example_city():
    outcome = tapkit_command("solve")
    for part in ("example city", "bfw", "1e-4", "gap against", "Most congested", "Converged"):
        assert part in outcome.stdout
    assert "iteration 1 " in outcome.stderr
    assert "\x1b" not in outcome.output


def test_result_files(tmp_path):
    out = tmp_path / "new" / "out"
    printed = tapkit_json("solve", write_t(tmp_path), "--out", out, "--distance-factor", 10)
    flows = read_rows(out / "flows.csv")
    assert list(flows[0])[:6] == ["link_id", "from_node_id", "to_node_id", "flow", "time", "cost"]
    assert [(row["link_id"], float(row["flow"])) for row in flows] == [
        ("1", approx(250)),
        ("2", approx(50)),
    ]
    header = (out / "convergence.csv").read_text().partition("\n")[0]
    assert header == "iteration,seconds,relative_gap,objective,total_cost,step"
    stored = json.loads((out / "summary.json").read_text())
    assert stored.items() >= printed.items()
    assert stored["inputs"][1]["sha256"] == hashlib.sha256(T_TRIPS.encode()).hexdigest()
    assert stored["components"]["direction"]["version"]


def test_stopping_short_still_writes(tmp_path):
    summary = tapkit_json("solve", "--max-iterations", 4, "--out", tmp_path, code=3)
    assert summary["status"] == "stopped"
    assert len(read_rows(tmp_path / "convergence.csv")) == 4


def test_demand_scale_and_unreachable(tmp_path):
    write_t(tmp_path, trips_text=T_TRIPS + "Origin 2\n1 : 7;")
    assert "t_trips.tntp, line 7" in tapkit_command("solve", tmp_path, code=2).stderr
    summary = tapkit_json("solve", tmp_path, "--unreachable", "skip", "--demand-scale", 2)
    assert (summary["demand"]["total"], summary["demand"]["unreachable"]) == (614, 14)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.tntp"], "missing.tntp: No such file"),
        (["-d", "[bold]x"], "Unknown direction '[bold]x'"),
        (["-d", "\x1b[31m"], r"\x1b[31m"),
        (["--gap", "-1"], "relative-gap"),
        (["--threads", "0"], "threads"),
        (["--unreachable", "drop"], "error, skip"),
        (["--shortest-path", "igraph:algorithm=bellman"], "bellman-ford"),
    ],
)
def test_bad_input(arguments, message):
    outcome = tapkit_command("solve", *arguments, code=2)
    assert message in outcome.stderr
    assert not outcome.stdout


@pytest.mark.parametrize("out", ["file", "file/below", "taken", "x" * 300])
def test_an_unusable_out_is_refused_before_solving(tmp_path, out):
    (tmp_path / "file").touch()
    (tmp_path / "taken" / "flows.csv").mkdir(parents=True)
    stderr = tapkit_command("solve", "--out", tmp_path / out, code=2).stderr
    assert stderr.startswith("Error: Cannot write")


@posix
def test_ctrl_c_writes_the_current_flows(tmp_path):
    command = [*TAPKIT, "solve", "-d", "fw", "--gap", "1e-12", "--out", tmp_path]
    with subprocess.Popen(
        command,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        next(line for line in process.stderr if line.startswith("iteration"))
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.stderr.read()
    assert process.returncode == 130
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert summary["status"] == "interrupted"
    assert len(read_rows(tmp_path / "convergence.csv")) == summary["iterations"]


def test_the_live_display():
    terminal = os.environ | {"TTY_COMPATIBLE": "1", "TTY_INTERACTIVE": "1", "TERM": "xterm"}
    outcome = run_process(*TAPKIT, "solve", "--json", env=terminal)
    assert "100% of the way to 0.0001" in outcome.stderr
    assert json.loads(outcome.stdout)["status"] == "converged"


def test_a_terminal_without_unicode():
    outcome = run_process(*TAPKIT, "solve", env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert "***" in outcome.stdout


@pytest.mark.parametrize("command", ["--help", "plugins", "solve"])
def test_light_commands_import_nothing_heavy(command):
    outcome = run_process(sys.executable, "-X", "importtime", "-m", "tapkit", command)
    assert "numba.core" not in outcome.stderr
    assert "matplotlib.colors" not in outcome.stderr
