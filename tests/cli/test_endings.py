"""A run keeps its result through signals, closed pipes and full streams."""

import signal
import subprocess
from pathlib import Path

import pytest

import tapkit
from tests.commands import TAPKIT, posix

pytestmark = posix
ENDLESS = ["-d", "fw", "--gap", "1e-12"]


def signalled(arguments, *names, hangup=signal.SIG_DFL):
    def set_handlers():
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        signal.signal(signal.SIGHUP, hangup)

    pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*TAPKIT, *arguments], preexec_fn=set_handlers, **pipes) as process:
        next(line for line in process.stderr if line.startswith("iteration"))
        for name in names:
            process.send_signal(getattr(signal, name))
        assert "Traceback" not in process.stderr.read()
    return process.returncode


@pytest.mark.parametrize("names", [["SIGINT"], ["SIGTERM"], ["SIGHUP"], ["SIGHUP", "SIGTERM"]])
def test_a_signal_writes_the_current_flows(tmp_path, names):
    assert signalled(["solve", *ENDLESS, "--out", tmp_path], *names) == 130
    assert tapkit.read_result(tmp_path).status == "interrupted"


def test_a_signal_writes_a_comparison_too(tmp_path):
    assert signalled(["compare", *ENDLESS, "--out", tmp_path], "SIGTERM") == 130
    assert tapkit.read_comparison(tmp_path).results["fw"].status == "interrupted"


def test_under_nohup_a_closed_terminal_ends_nothing():
    assert signalled(["solve", *ENDLESS, "--max-time", "0.5"], "SIGHUP", hangup=signal.SIG_IGN) == 3


@pytest.mark.parametrize("command", [["solve"], ["compare", "-d", "bfw"]])
def test_a_reader_that_goes_away(tmp_path, command):
    command = [*TAPKIT, *command, "--out", tmp_path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        process.stdout.readline()
        process.stdout.close()
    assert process.returncode == 0
    assert (tmp_path / "report.html").exists()


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize(("stream", "code"), [("stderr", 0), ("stdout", 1)])
def test_a_stream_on_a_full_disk(tmp_path, stream, code):
    with Path("/dev/full").open("w") as full:
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, stream: full}
        outcome = subprocess.run([*TAPKIT, "solve", "--json", "--out", tmp_path], **streams)
    assert outcome.returncode == code
    assert tapkit.read_result(tmp_path).converged
