import pytest
from pytest import approx

from tests.commands import read_rows, tapkit_command, tapkit_json
from tests.small import write_t

CRASHING = """
import tapkit

class Crashing:
    def advance(self, state, search):
        print("thinking")
        raise RuntimeError("[red]out of ideas")

@tapkit.hookimpl
def tapkit_directions():
    return {"crashing": Crashing}
"""


def test_the_default_directions(tmp_path):
    runs = tapkit_json("compare", write_t(tmp_path))["runs"]
    assert [run["direction"] for run in runs] == ["fw", "partan", "cfw", "bfw"]
    assert [run["objective"] for run in runs] == approx([6500] * 4)


def test_tables_plots_and_results(tmp_path):
    flags = "-d", "bfw", "-d", "cfw:delta=0.05", "-d", "fw", "--max-iterations", 30, "--gap", 1e-3
    shown = tapkit_command("compare", *flags, "--out", tmp_path, code=3).stdout
    for title in ("Iterations to each", "Time relative to bfw", "Memory", "against seconds"):
        assert title in shown
    assert tapkit_command("report", tmp_path).stdout == shown

    bfw, cfw = (len(read_rows(tmp_path / x / "convergence.csv")) for x in ("bfw", "cfw-delta-0.05"))
    last = {"Gap": "0.001", "bfw": str(bfw), "cfw:delta=0.05": str(cfw), "fw": ""}
    assert read_rows(tmp_path / "iterations.csv")[-1] == last
    assert float(read_rows(tmp_path / "relative-iterations.csv")[-1]["cfw:delta=0.05"]) == cfw / bfw
    assert f"| 1e-3 | {bfw} | {cfw} | - |" in (tmp_path / "iterations.md").read_text()
    assert rf"1e-3 & {bfw} & {cfw} & - \\" in (tmp_path / "iterations.tex").read_text()
    assert (tmp_path / "gap-seconds.pdf").read_bytes().startswith(b"%PDF")
    assert b"<svg" in (tmp_path / "gap-iterations.svg").read_bytes()


def test_a_failure_is_reported_beside_the_other_results(tmp_path):
    (tmp_path / "mine.py").write_text(CRASHING)
    flags = "--plugin", tmp_path / "mine.py", "-d", "crashing", "-d", "bfw", "--gap", 0.01
    failed, fine = tapkit_json("compare", *flags, "--out", tmp_path / "out", code=1)["runs"]
    assert (failed["status"], fine["status"]) == ("failed", "converged")
    assert "mine.py, line 7" in failed["error"]
    assert "[red]out of ideas" in tapkit_command("report", tmp_path / "out").stdout


@pytest.mark.parametrize(
    "flags", [["-d", "fw", "-d", "bwf"], ["-d", "partan", "--line-search", "msa"]]
)
def test_bad_choices_are_refused_before_any_run(flags):
    assert tapkit_command("compare", *flags, code=2).stderr.startswith("Error")


def test_report_repeats_what_solve_showed(tmp_path):
    shown = tapkit_command("solve", "--gap", 0.01, "--out", tmp_path).stdout
    assert tapkit_command("report", tmp_path).stdout == shown
    assert "missing" in tapkit_command("report", tmp_path / "none", code=2).stderr


def test_a_component_is_described():
    shown = tapkit_command("plugins", "cfw").stdout
    for part in ("Conjugate", "delta", "0.01", "tapkit-assignment/cfw"):
        assert part in shown
    assert "Did you mean 'cfw'" in tapkit_command("plugins", "cfww", code=2).stderr
