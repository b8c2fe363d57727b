"""Whatever happens to a writer, the old result or the new one opens, whole."""

import errno
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import tapkit
from tapkit.storage.locking import locked
from tests.commands import posix, run_process, tapkit_command
from tests.public import ROOT
from tests.small import problem_t, write_t
from tests.storage.accidents import NEW_TRIPS
from tests.storage.folders import hidden, result_of, snapshot, trips_in

each_accident = pytest.mark.parametrize("accident", ["kill", "interrupt", "fill_disk"])


@pytest.fixture(autouse=True)
def own_temporary_folder(tmp_path_factory, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path_factory.mktemp("temporary")))


def after_each_step(accident, start):
    trials = start.parent / "trials"
    run_process(sys.executable, "-m", "tests.storage.accidents", accident, start, trials, cwd=ROOT)
    return sorted(trials.iterdir(), key=lambda path: int(path.name))


@posix
@each_accident
def test_an_accident_at_each_step(tmp_path, accident):
    tapkit.write_result(result_of(300, select_link=1), tmp_path / "start")
    found = []
    for folder in after_each_step(accident, tmp_path / "start"):
        found.append(trips_in(folder))
        assert tapkit.write_result(result_of(900), folder) is None
        assert trips_in(folder) == 900
        assert not [x for x in folder.iterdir() if x.name.startswith((".", "select"))]
    assert set(found) == {300, NEW_TRIPS}


@posix
@each_accident
def test_no_accident_loses_a_users_edit(tmp_path, accident):
    tapkit.write_result(result_of(300), tmp_path / "start")
    (tmp_path / "start" / "report.html").write_text("mine")
    before = snapshot(tmp_path / "start")
    for folder in after_each_step(accident, tmp_path / "start"):
        assert trips_in(folder) in (300, NEW_TRIPS)
        tapkit.write_result(result_of(900), folder)
        assert [snapshot(kept) for kept in folder.glob("previous*")] == [before]
        assert not hidden(folder)


@posix
@pytest.mark.filterwarnings("ignore:.*matplotlib")
def test_a_comparison_and_its_runs_change_together(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    tapkit.write_comparison(tapkit.compare(problem_t(), ["fw"]), tmp_path / "start")
    found = set()
    for folder in after_each_step("kill", tmp_path / "start"):
        found.add(round(tapkit.read_comparison(folder).results["fw"].flows.sum()))
        tapkit.write_result(result_of(900), folder / "fw")
        assert trips_in(folder / "fw") == 900
    assert found == {300, NEW_TRIPS}


WRITER = """
import sys, tapkit
from tests.storage.folders import result_of
result = result_of(int(sys.argv[1]))
print(flush=True)
input()
for _ in range(40):
    assert tapkit.write_result(result, sys.argv[2]) is None
"""


def test_two_writers_and_a_reader_see_only_whole_results(tmp_path):
    tapkit.write_result(result_of(300), tmp_path)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    writers = [
        subprocess.Popen([sys.executable, "-c", WRITER, trips, tmp_path], cwd=ROOT, **pipes)
        for trips in ("600", "900")
    ]
    with writers[0], writers[1]:
        for writer in writers:
            writer.stdout.readline()
        for writer in writers:
            writer.stdin.write(b"\n")
        while any(writer.poll() is None for writer in writers):
            assert trips_in(tmp_path) in (300, 600, 900)
    assert [writer.returncode for writer in writers] == [0, 0]
    assert trips_in(tmp_path) in (600, 900)
    assert not hidden(tmp_path)


def rescued_trips(message):
    return trips_in(Path(re.search("The new files are in (.*) instead", message)[1]))


@pytest.mark.parametrize("failing_move", range(9))
def test_a_failed_move_leaves_the_old_result_and_rescues_the_new(
    tmp_path, monkeypatch, failing_move
):
    tapkit.write_result(result_of(300), tmp_path)
    before = snapshot(tmp_path)
    replace, moves = Path.replace, iter(range(100))

    def flaky(source, target):
        if next(moves) == failing_move:
            raise OSError(errno.ENOSPC, "No space left on device")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", flaky)
    with pytest.raises(tapkit.InputError, match="No space left") as caught:
        tapkit.write_result(result_of(600), tmp_path)
    assert snapshot(tmp_path) == before
    assert rescued_trips(str(caught.value)) == 600


def hold_open(monkeypatch, held):
    """Answer as Windows does while Excel has a file open: it can be neither moved nor replaced."""

    def refusing(move):
        def refuse(source, target):
            if held in (Path(source), Path(target)):
                raise PermissionError(errno.EACCES, "The file is being used by another process")
            move(source, target)

        return refuse

    for name in ("rename", "replace"):
        monkeypatch.setattr(os, name, refusing(getattr(os, name)))


def test_a_file_that_is_open_in_excel_is_found_before_solving(tmp_path, monkeypatch):
    tapkit.write_result(result_of(600), tmp_path)
    hold_open(monkeypatch, tmp_path / "flows.csv")
    stderr = tapkit_command("solve", write_t(tmp_path / "t"), "--out", tmp_path, code=2).stderr
    assert "flows.csv is locked, or open in another program. Close the file" in stderr
    assert "iteration" not in stderr


def test_a_file_that_is_opened_later_costs_neither_result(tmp_path, monkeypatch):
    tapkit.write_result(result_of(300), tmp_path)
    hold_open(monkeypatch, tmp_path / "flows.csv")
    with pytest.raises(tapkit.InputError, match=re.escape(str(tmp_path / "unsaved"))) as caught:
        tapkit.write_result(result_of(600), tmp_path)
    assert (trips_in(tmp_path), rescued_trips(str(caught.value))) == (300, 600)


@posix
def test_files_are_staged_in_a_folder_that_others_may_read(tmp_path, monkeypatch):
    """Windows gives a folder of mode 700 an owner-only ACL, which its files keep when they move."""
    replace, modes = os.replace, set()

    def noting(source, target):
        modes.update(x.stat().st_mode for x in source.parents if x.is_relative_to(out))
        replace(source, target)

    out = tmp_path / "out"
    monkeypatch.setattr(os, "replace", noting)
    tapkit.write_result(result_of(300), out)
    assert modes == {out.stat().st_mode}


def test_a_plan_from_elsewhere_moves_nothing_outside_the_folder(tmp_path):
    (tmp_path / "mine.txt").write_text("mine")
    (swap := tmp_path / "out" / ".tapkit-swap").mkdir(parents=True)
    (swap / "plan.json").write_text(
        '{"leaving": ["../mine.txt"], "arriving": [], "disposable": {}}'
    )
    tapkit.write_result(result_of(300), tmp_path / "out")
    assert (tmp_path / "mine.txt").read_text() == "mine"
    assert not hidden(tmp_path)


def test_a_writer_says_that_it_waits_and_keeps_its_result_if_it_gives_up(tmp_path, monkeypatch):
    monkeypatch.setattr("tapkit.storage.locking._PATIENCE_SECONDS", 0)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    with (
        locked(tmp_path / "out"),
        pytest.warns(UserWarning, match="Another run is writing"),
        pytest.raises(tapkit.InputError, match="still writing there"),
    ):
        tapkit.write_result(result_of(300), tmp_path / "out")
    assert trips_in(*tmp_path.glob("tapkit-unsaved-*")) == 300
