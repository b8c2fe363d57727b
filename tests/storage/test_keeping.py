"""Writing a result destroys nothing that tapkit did not write itself."""

import errno
import json
import os
import shutil

import pytest

import tapkit
from tests.commands import tapkit_command
from tests.public import ROOT
from tests.small import problem_t, write_t
from tests.storage.folders import edit, hidden, result_of, snapshot, trips_in


def test_its_own_files_are_replaced_and_none_is_left_over(tmp_path):
    tapkit.write_result(result_of(300, select_link=1), tmp_path, ["tntp"])
    (tmp_path / "notes.txt").write_text("mine")
    assert tapkit.write_result(result_of(600), tmp_path) is None
    names = "convergence.csv flows.csv link_attributes.csv notes.txt report.html summary.json"
    assert sorted(path.name for path in tmp_path.iterdir()) == names.split()


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("flows.csv", "link_id,", "street,link_id,"),
        ("report.html", "<title>", "<title>Draft: "),
        ("summary.json", '"notes": [', '"notes": ["checked"'),
        ("flows.tntp", "From", "Tail"),
    ],
)
def test_an_edited_result_is_kept_whole(tmp_path, file, old, new):
    tapkit.write_result(result_of(300), tmp_path, ["tntp"])
    edit(tmp_path / file, old, new)
    before = snapshot(tmp_path)
    assert tapkit.write_result(result_of(600), tmp_path) == tmp_path / "previous"
    assert snapshot(tmp_path / "previous") == before
    assert trips_in(tmp_path) == 600


def test_a_result_without_digests_is_kept_since_it_may_be_edited(tmp_path):
    out = shutil.copytree(ROOT / "tests/stored/format-1/result", tmp_path / "out")
    before = snapshot(out)
    assert snapshot(tapkit.write_result(result_of(600), out)) == before


def test_an_unfinished_run_keeps_the_converged_result_that_it_replaces(tmp_path):
    tapkit.write_result(result_of(300), tmp_path)
    assert trips_in(tapkit.write_result(result_of(600, max_iterations=1), tmp_path)) == 300
    assert tapkit.write_result(result_of(900, max_iterations=1), tmp_path) is None


def test_what_was_kept_once_is_never_replaced(tmp_path):
    for count in ("first", "second"):
        (tmp_path / "flows.csv").write_text(count)
        shown = tapkit_command("solve", write_t(tmp_path / "t"), "--out", tmp_path).stderr
    assert f"Earlier files are in {tmp_path / 'previous-2'}" in shown
    assert snapshot(tmp_path / "previous") == {"flows.csv": b"first"}
    assert snapshot(tmp_path / "previous-2")["flows.csv"] == b"second"


def test_another_tools_summary_is_kept_and_not_believed(tmp_path):
    theirs = json.dumps({"format_version": 1, "runs": [], "files": ["counts.csv"]})
    (tmp_path / "summary.json").write_text(theirs)
    (tmp_path / "counts.csv").write_text("counts")
    tapkit.write_result(result_of(300), tmp_path)
    assert (tmp_path / "counts.csv").read_text() == "counts"
    assert snapshot(tmp_path / "previous") == {"summary.json": theirs.encode()}


def test_a_link_in_the_way_is_moved_and_not_followed(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "counts.csv").write_text("counts")
    (tmp_path / "out" / "flows.csv").symlink_to(tmp_path / "counts.csv")
    kept = tapkit.write_result(result_of(300), tmp_path / "out")
    assert (kept / "flows.csv").is_symlink()
    assert (tmp_path / "counts.csv").read_text() == "counts"


@pytest.mark.parametrize(("command", "run"), [(["solve"], "."), (["compare", "-d", "fw"], "fw")])
def test_a_run_never_replaces_its_own_input(tmp_path, monkeypatch, command, run):
    monkeypatch.chdir(write_t(tmp_path))
    tapkit_command(*command, ".", "--select-link", 1, "--out", "out")
    before, demand = snapshot(tmp_path), tmp_path / "out" / run / "select_link.csv"
    stderr = tapkit_command(*command, ".", demand, "--out", "out", code=2).stderr
    assert "select_link.csv is an input of this run" in stderr
    assert "iteration" not in stderr
    assert snapshot(tmp_path) == before


def test_nor_does_write_result(tmp_path):
    tapkit.write_result(result_of(300, select_link=1), write_t(tmp_path))
    result = tapkit.solve(
        tapkit.read_problem(tmp_path / "t_net.tntp", tmp_path / "select_link.csv")
    )
    with pytest.raises(tapkit.InputError, match="is an input of this run"):
        tapkit.write_result(result, tmp_path)
    assert trips_in(tmp_path) == 300
    assert not hidden(tmp_path)


def test_a_run_may_go_on_from_the_folder_that_it_writes(tmp_path):
    flags = write_t(tmp_path), "--out", tmp_path / "out"
    tapkit_command("solve", *flags, "--max-iterations", 1, code=3)
    tapkit_command("solve", *flags, "--warm-start", tmp_path / "out")
    assert tapkit.read_result(tmp_path / "out").converged


def compared(trips, *directions, **settings):
    return tapkit.compare(problem_t(demand_scale=trips / 300), directions, **settings)


def trips_by_run(folder):
    results = tapkit.read_comparison(folder).results
    return {label: round(result.flows.sum()) for label, result in results.items()}


def test_a_comparison_that_was_moved_aside_opens(tmp_path):
    tapkit.write_comparison(compared(300, "fw", "cfw"), tmp_path)
    tapkit.write_comparison(compared(600, "fw", "bfw", max_iterations=1), tmp_path)
    assert trips_by_run(tmp_path / "previous") == {"fw": 300, "cfw": 300}
    assert trips_by_run(tmp_path) == {"fw": 600, "bfw": 600}
    assert not (tmp_path / "cfw").exists()


def test_a_comparison_that_the_first_release_moved_aside_opens(tmp_path):
    stored = ROOT / "tests/stored/format-1/comparison"
    tapkit.write_result(result_of(600), tmp_path / "fw")
    shutil.copytree(stored / "fw", tmp_path / "fw" / "previous")
    shutil.copytree(stored, tmp_path / "previous", ignore=shutil.ignore_patterns("fw"))
    assert "flow_lorry" in tapkit.read_comparison(tmp_path / "previous").results["fw"].links


def test_a_comparison_outlives_a_result_that_is_written_over_its_run(tmp_path):
    tapkit.write_comparison(compared(300, "fw"), tmp_path)
    tapkit.write_result(result_of(600), tmp_path / "fw")
    assert trips_by_run(tmp_path) == {"fw": 300}


def test_a_comparison_never_shows_another_result_as_its_run(tmp_path):
    tapkit.write_comparison(compared(300, "fw", "cfw"), tmp_path)
    shutil.rmtree(tapkit.write_result(result_of(600), tmp_path / "fw"))
    assert trips_by_run(tmp_path) == {"cfw": 300}
    assert "Lost. Its folder now holds" in tapkit_command("report", tmp_path).stdout


def test_runs_get_folders_of_their_own_whatever_their_names(tmp_path):
    def advance(self, state, search):
        return search(state.point, state.all_or_nothing)

    names = ["Mine", "mine", "previous", "report.html", "..."]
    directions = [type(name, (), {"advance": advance}) for name in names]
    tapkit.write_comparison(compared(300, *directions), tmp_path)
    assert list(trips_by_run(tmp_path)) == names
    assert len({path.parent.name.lower() for path in tmp_path.glob("*/flows.csv")}) == len(names)
    assert not (tmp_path / "previous").exists()


def test_an_input_may_have_a_name_that_this_run_does_not_write(tmp_path):
    (demand := write_t(tmp_path) / "select_link.csv").write_text(
        "origin,destination,trips\n1,2,9\n"
    )
    tapkit_command("solve", tmp_path / "t_net.tntp", demand, "--out", tmp_path)
    assert (trips_in(tmp_path), demand.exists()) == (9, True)


def test_a_comparison_of_other_methods_leaves_no_earlier_run_behind(tmp_path):
    tapkit.write_comparison(compared(300, "fw", "bfw"), tmp_path)
    (kept,) = tapkit.write_comparison(compared(600, "bfw"), tmp_path)
    assert not (tmp_path / "fw").exists()
    assert trips_by_run(kept) == {"fw": 300, "bfw": 300}


def test_a_summary_cannot_shed_its_digests(tmp_path):
    tapkit.write_result(result_of(300), tmp_path)
    edit(tmp_path / "summary.json", '"digests"', '"old"')
    with pytest.raises(tapkit.InputError, match="has been changed"):
        tapkit.read_result(tmp_path)


@pytest.mark.parametrize(
    ("command", "name"),
    [(["solve"], "report.html"), (["solve", "--skims"], "skims.omx"), (["compare"], "memory.csv")],
)
def test_a_folder_in_a_files_way_is_found_before_solving(tmp_path, command, name):
    (write_t(tmp_path) / "out" / name).mkdir(parents=True)
    stderr = tapkit_command(*command, tmp_path, "--out", tmp_path / "out", code=2).stderr
    assert f"{name} in it is a folder. Choose another" in stderr
    assert "iteration" not in stderr


@pytest.mark.parametrize(("code", "exit_code"), [(errno.EPERM, 2), (errno.EACCES, 0)])
def test_a_read_only_file_can_be_replaced_and_an_immutable_one_cannot(
    tmp_path, monkeypatch, code, exit_code
):
    """The system's answers are simulated."""
    tapkit.write_result(result_of(300), write_t(tmp_path))
    plain_open = os.open

    def refusing(path, flags, *more, **named):
        if str(path) == str(tmp_path / "flows.csv") and flags & os.O_WRONLY:
            raise PermissionError(code, "no")
        return plain_open(path, flags, *more, **named)

    monkeypatch.setattr(os, "open", refusing)
    tapkit_command("solve", tmp_path, "--out", tmp_path, code=exit_code)
