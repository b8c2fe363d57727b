"""Differences that could mislead."""

import attrs
import pytest
from pytest import approx

import tapkit
from tapkit import add_links, change_links
from tests.commands import tapkit_command, tapkit_json
from tests.small import A, B, network, problem_t, trips, write_t

BACK = (2, 1, 5, 100)
ROAD = {"from_node_id": 1, "to_node_id": 2, "free_flow_time": 10, "capacity": 100}


def on(*links, **more):
    return tapkit.Problem(network(*links, **more), trips((1, 2, 300)))


@pytest.mark.parametrize(
    ("base", "other", "changes"),
    [
        (on(A, B), on(B, A), ["", ""]),
        (on(A, B, BACK), on(B, BACK, (2, 3, 1, 1)), ["removed", "", "", "added"]),
        (on(A, B), on(A, (1, 2, 20, 900)), ["", "changed"]),
        (
            add_links(on(A, B), ROAD | {"link_id": "tunnel"}),
            add_links(on(A, B), ROAD | {"link_id": "bridge"}),
            ["", "", "removed", "added"],
        ),
    ],
)
def test_parallel_links_are_told_apart(base, other, changes):
    assert tapkit.diff(base, other).links["change"].tolist() == changes


def test_a_change_that_is_made_twice_is_listed():
    base = change_links(on(A, B, toll=[1, 2]), [1, 2], scale={"toll": 2})
    summary = tapkit.diff(base, change_links(base, [1, 2], scale={"toll": 2})).summary
    assert (len(summary["other"]["changes"]), summary["links_by_change"]) == (1, {"changed": 2})


def test_trips_dropped_by_another_class_are_no_saving():
    classes = [tapkit.VehicleClass(x, trips((1, 2, y))) for x, y in (("car", 1000), ("lorry", 10))]
    base = tapkit.Problem(network(A, allowed_uses="car"), classes=classes)
    with pytest.raises(tapkit.InputError, match="count as a saving"):
        tapkit.diff(base, change_links(base, 1, set={"allowed_uses": "lorry"}), unreachable="skip")


def test_no_lengths_are_not_a_distance_of_zero():
    difference = tapkit.diff(on(A, B, length=[3, 4]), on(A, B))
    assert difference.total_distance_change is None
    assert "the other has no lengths" in difference.notes[0]


def test_a_unit_of_one_side_is_not_lent_to_the_other():
    difference = tapkit.diff(on(A, B), on(A, B, time_unit="min"))
    assert difference.summary["units"]["time"] is None
    assert "Only one side says" in difference.notes[0]


def test_a_users_column_named_change_is_kept_apart():
    difference = tapkit.diff(
        on(A, B, attributes={"change": ["x", "y"]}), close=1, by="change_input"
    )
    assert [
        list(difference.summary[x]["totals_by"]["change_input"]) for x in ("base", "other")
    ] == [["x", "y"]] * 2


def test_a_result_that_cannot_start_the_other_side():
    scheme = add_links(on(A), ROAD | {"link_id": 2}, ROAD | {"link_id": 3})
    assert tapkit.diff(tapkit.solve(on(A)), scheme).benefit == approx(300 * (40 - 20))


def test_a_narrow_pass_at_a_loose_gap_gets_a_warning():
    base = tapkit.solve(problem_t())
    loose = attrs.evolve(
        base, summary={**base.summary, "shortest_path_cost": 8800, "relative_gap": 0.02}
    )
    difference = tapkit.diff(loose, change_links(problem_t(), 1, scale={"capacity": 3}))
    assert difference.reliable
    assert "only narrowly" in " ".join(difference.notes)


def test_a_flag_that_reaches_one_side_is_named(tmp_path):
    model, result, out = write_t(tmp_path / "t"), tmp_path / "result", tmp_path / "out"
    tapkit_command("solve", model, "--out", result)
    notes = tapkit_json("diff", result, model, "--alpha", 2, "--out", out)["notes"]
    assert notes[0].startswith("Only the other is read with --alpha")
    assert "holds a difference" in tapkit_command("solve", model, "--out", out, code=2).stderr


@pytest.mark.parametrize(("period", "is_doubted"), [("AM", True), ("pm", False)])
def test_the_two_sides_are_for_different_periods(period, is_doubted):
    links = {"from": [1], "to": [2], "time": [1], "capacity_am": [90], "capacity_pm": [50]}
    base, other = (tapkit.read_problem(links, trips((1, 2, 9)), period=x) for x in ("PM", period))
    notes = tapkit.diff(tapkit.solve(base), other).summary["notes"]
    assert (f"The base is for the period PM, and the other for {period}." in notes) == is_doubted
