"""Batches on this machine."""

import signal
import subprocess
import time

import psutil
import pytest

from tests.batch.scenarios import batch, direction_file, scenarios, statuses
from tests.commands import TAPKIT, posix, read_rows, tapkit_command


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


def test_two_scenarios_may_not_share_a_folder(tmp_path):
    assert (
        "is taken"
        in tapkit_command("batch", "a/x.toml", "b/x.toml", "--out", tmp_path, code=2).stderr
    )


@pytest.mark.parametrize("name", ["...toml", "..toml", ".tapkit-swap.toml", "Batch.csv.toml"])
def test_a_scenario_cannot_write_outside_its_own_folder(tmp_path, name):
    file = scenarios(tmp_path, base="")[0].rename(tmp_path / name)
    before = set(tmp_path.rglob("*"))
    assert name in tapkit_command("batch", file, "--out", tmp_path / "out", code=2).stderr
    assert set(tmp_path.rglob("*")) == before


def test_two_plugin_files_of_one_name_both_load(tmp_path):
    files = scenarios(tmp_path, a='direction = "a"', b='direction = "b"')
    flags = [x for n in "ab" for x in direction_file(tmp_path / n / "mine.py", name=n)[:2]]
    assert statuses(batch(*files, *flags, "--out", tmp_path / "out").values()) == ["converged"] * 2


@posix
def test_a_scenario_that_kills_its_process_costs_only_itself(tmp_path):
    flags = direction_file(tmp_path / "fatal.py", "os.kill(os.getpid(), signal.SIGKILL)")
    sweep = *scenarios(tmp_path, base=""), "--demand-scale", "2,1,3"
    fatal, *others = batch(*sweep, *flags, "--out", tmp_path / "out", code=1).values()
    assert statuses([fatal, *others]) == ["failed", "converged", "converged"]
    assert "killed by signal 9" in fatal["error"]


@posix
def test_a_signal_leaves_the_table_so_far_and_no_process(tmp_path):
    mark = tmp_path / "pid"
    action = f"pathlib.Path({str(mark)!r}).write_text(str(os.getpid())); time.sleep(60)"
    flags = *direction_file(tmp_path / "slow.py", action), "--threads", "64"
    sweep = *scenarios(tmp_path, base=""), "--demand-scale", "1,2"
    with subprocess.Popen([*TAPKIT, "batch", *sweep, *flags, "--out", tmp_path / "out"]) as process:
        while process.poll() is None and not (mark.exists() and mark.read_text()):
            time.sleep(0.05)
        process.send_signal(signal.SIGTERM)
    assert process.returncode == 130
    assert statuses(read_rows(tmp_path / "out/batch.csv")) == ["converged", "interrupted"]
    assert not psutil.pid_exists(int(mark.read_text()))


def test_an_edited_table_is_kept(tmp_path):
    arguments = *scenarios(tmp_path, base=""), "--out", tmp_path / "out"
    batch(*arguments)
    (tmp_path / "out/batch.csv").write_text("mine")
    batch(*arguments)
    assert (tmp_path / "out/previous/batch.csv").read_text() == "mine"


def test_a_scenario_may_be_named_previous(tmp_path):
    assert list(batch(*scenarios(tmp_path, previous=""), "--out", tmp_path / "out")) == ["previous"]


def test_no_scenario_replaces_the_input_of_another(tmp_path):
    out, demand = tmp_path / "out", "out/a/select_link.csv"
    batch(*scenarios(tmp_path, a="select_link = 1"), "--out", out)
    runs = batch(*scenarios(tmp_path, a="", b=f'demand = "{demand}"'), "--out", out, code=2)
    assert statuses(runs.values()) == ["refused", "converged"]
    assert (tmp_path / demand).exists()


def test_the_flags_for_reading_reach_each_model(tmp_path):
    (model := tmp_path / "town").mkdir()
    (model / "links.csv").write_text("from,to,time,capacity\n1,2,1,900")
    (model / "demand.csv").write_text("o,d,trips_am,trips_pm\n1,2,5,7")
    for period, trips in (("AM", 5), ("PM", 7)):
        runs = batch(model, "--period", period, "--out", tmp_path / "out")
        assert (runs["town"]["trips"], runs["town"]["skipped"]) == (trips, False)
