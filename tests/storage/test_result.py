from pathlib import Path

import numpy as np
import pytest

import tapkit
from tests.commands import read_rows, tapkit_command
from tests.small import network, problem_t, trips


def snapshot(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_numbers_round_trip(tmp_path):
    result = tapkit.solve(tapkit.example_city(9))
    tapkit.write_result(result, tmp_path)
    rows = read_rows(tmp_path / "flows.csv")
    assert [float(row["flow"]) for row in rows] == result.flows.tolist()


def test_an_id_is_never_a_formula(tmp_path):
    links = network(("=1+1", "@x", 1, 1), link_id=[-5])
    tapkit.write_result(tapkit.solve(tapkit.Problem(links, trips(("=1+1", "@x", 1)))), tmp_path)
    assert list(read_rows(tmp_path / "flows.csv")[0].values())[:3] == ["-5", "'=1+1", "'@x"]


@pytest.mark.parametrize("failing_move", range(8))
def test_a_failure_while_writing_leaves_the_earlier_result(tmp_path, monkeypatch, failing_move):
    tapkit.write_result(tapkit.solve(problem_t()), tmp_path)
    before = snapshot(tmp_path)
    replace, moves = Path.replace, iter(range(100))

    def flaky(source, target):
        if next(moves) == failing_move:
            raise OSError(28, "No space left on device")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", flaky)
    with pytest.raises(tapkit.InputError, match="No space left"):
        tapkit.write_result(tapkit.solve(problem_t(demand_scale=2)), tmp_path)
    assert snapshot(tmp_path) == before


def test_an_unfinished_run_keeps_the_converged_result_that_it_replaces(tmp_path):
    assert tapkit.write_result(tapkit.solve(problem_t()), tmp_path) is None
    before = snapshot(tmp_path)
    kept = tapkit.write_result(tapkit.solve(problem_t(), max_iterations=1), tmp_path)
    assert snapshot(kept) == before


def test_a_file_from_another_tool_is_kept(tmp_path):
    (tmp_path / "flows.csv").write_text("counts")
    kept = tapkit.write_result(tapkit.solve(problem_t()), tmp_path)
    assert snapshot(kept) == {"flows.csv": b"counts"}


def test_a_result_reads_back_whole(tmp_path):
    ids = ["=1+1", "'=2", "a,b", "007", 'né"e', "-x"]
    links = network(*[("<b>", 5, 10, 100)] * 6, link_id=ids, coordinates={"<b>": (0, 0), 5: (1, 2)})
    result = tapkit.solve(tapkit.Problem(links, trips(("<b>", 5, 300))))
    tapkit.write_result(result, tmp_path)
    stored = tapkit.read_result(tmp_path)
    assert stored.summary == result.summary
    for table in ("links", "convergence", "nodes"):
        np.testing.assert_equal(getattr(stored, table), getattr(result, table))


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("summary.json", "{", "["),
        ("summary.json", '"format_version": 1', '"format_version": 99'),
        ("summary.json", '"objective"', '"other"'),
        ("flows.csv", "cost", "price"),
        ("flows.csv", "\n2,", "\n2,1,2,0,0,0,0\n3,"),
        ("convergence.csv", "\n1,", "\n1,x"),
    ],
)
def test_a_damaged_folder_is_refused(tmp_path, file, old, new):
    tapkit.write_result(tapkit.solve(problem_t()), tmp_path)
    (tmp_path / file).write_text((tmp_path / file).read_text().replace(old, new))
    assert str(tmp_path) in tapkit_command("report", tmp_path, code=2).stderr
