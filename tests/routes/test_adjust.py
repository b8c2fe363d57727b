"""Fitting demand to counts."""

import attrs
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import tapkit
from tests.commands import read_rows, tapkit_command, tapkit_json
from tests.public import public_problem
from tests.small import CITY, network, trips

ROAD = tapkit.Problem(
    network((1, 2, 1, 900), (2, 3, 1, 900)), trips((1, 2, 100), (1, 3, 300), (2, 3, 50), (2, 2, 7))
)


def counts_of(links, counts, **more):
    return pd.DataFrame({"link_id": links, "count": counts, **more})


def test_one_count_scales_the_cells_that_pass_it(method):
    found = tapkit.adjust(ROAD, counts_of([1], [600]), **method)
    assert found.problem.demand.to_matrix() == approx(
        np.array([[0, 150, 450], [0, 7, 50], [0, 0, 0]])
    )
    assert found.result.flows == approx([600, 500])
    summary = found.summary
    assert (summary["trips_before"], summary["trips_after"], summary["mean_zone_move"]) == approx(
        (450, 650, 4 / 9)
    )
    assert summary["cells"]["moved_by_over"] == approx({"10%": 8 / 9, "25%": 8 / 9, "50%": 0})
    assert summary["zones"][0] == approx(
        {"zone_id": "1", "way": "from", "before": 400, "after": 600}
    )
    assert "No count was held out" in found.result.notes[0]


def test_trip_lengths():
    problem = attrs.evolve(ROAD, network=attrs.evolve(ROAD.network, length=[1, 3]))
    lengths = tapkit.adjust(problem, counts_of([1], [600])).summary["trip_lengths"]
    assert (lengths["mean_before"], lengths["mean_after"]) == approx((1450 / 450, 2100 / 650))
    assert [list(x.values()) for x in lengths["bands"]] == approx(
        np.array([[1, 100, 150], [4, 350, 500]])
    )


def test_a_bound_holds_and_other_cells_do_the_rest():
    found = tapkit.adjust(
        attrs.evolve(ROAD, demand_scale=2), counts_of([1, 2], [2000, 0]), max_change=0.2, hold_out=0
    )
    assert found.problem.demand.trips[[0, 3]] == approx([240, 80])
    assert found.problem.demand_scale == 1
    assert "includes the scale" in found.result.notes[0]


def test_counts_of_one_class_move_only_that_class():
    classes = [
        tapkit.VehicleClass(x, trips((1, 3, y)), pce=z)
        for x, y, z in (("car", 200, 1), ("lorry", 50, 2))
    ]
    problem = tapkit.Problem(ROAD.network, classes=classes)
    for kind, count, expected in (("lorry", 80, [200, 80]), ("", 500, [400, 100])):
        found = tapkit.adjust(problem, counts_of([1], [count], **{"class": kind}))
        assert [each.demand.total for each in found.problem.classes] == approx(expected)


def test_held_out_counts_do_not_reach_the_trial():
    def kept(count):
        return tapkit.adjust(
            ROAD, counts_of([1, 2], [600, count]), hold_out_link=2, keep_trial=True
        )

    found = kept(500)
    assert found.problem.demand.trips.tolist() == kept(9).problem.demand.trips.tolist()
    assert found.summary["fitted_to"] == "the counts not held out"
    held = found.summary["trial"]["held_out"]
    assert (held["before"]["rmse_percent"], held["after"]["rmse_percent"]) == approx(
        (30, 0), abs=1e-6
    )
    assert found.result.counts["fitted"].tolist() == [1, 0]


def test_the_held_out_share_follows_the_seed():
    counts = counts_of([*range(100, 120)] * 2, 300)
    held = [
        tapkit.adjust(CITY, counts, steps=1, seed=x, rows={"counts": "all"}).result.counts[
            "held_out"
        ]
        for x in (0, 0, 1)
    ]
    assert held[0].tolist() == held[1].tolist() != held[2].tolist()
    assert (held[0].sum(), held[0][:20].tolist()) == (8, held[0][20:].tolist())


def test_the_trial_on_chicago_sketch():
    problem, random = public_problem("Chicago-Sketch"), np.random.default_rng(0)
    true, old = tapkit.solve(problem, direction="bush", gap=1e-8).flows, problem.demand
    by_origin, by_destination = random.lognormal(0, 0.25, (2, len(old.zones)))
    factors = (
        by_origin[old.origins]
        * by_destination[old.destinations]
        * random.lognormal(0, 0.2, len(old))
    )
    disturbed = attrs.evolve(problem, demand=attrs.evolve(old, trips=old.trips * factors))
    links = problem.network
    roads = random.permutation(
        np.flatnonzero((links.from_node_id > 387) & (links.to_node_id > 387))
    )
    counted, others = np.split(roads, [len(roads) // 5])

    def rmse(flows, rows):
        return 100 * np.sqrt(np.mean((flows - true)[rows] ** 2)) / true[rows].mean()

    before = tapkit.solve(disturbed, direction="bush", gap=1e-8).flows
    after = tapkit.adjust(disturbed, counts_of(counted + 1, true[counted]), hold_out=0).result.flows
    assert rmse(after, counted) < 3 < 10 < rmse(before, counted)
    assert rmse(after, others) < rmse(before, others)


@pytest.fixture
def model(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "links.csv").write_text("from,to,free_flow_time,capacity\n1,2,1,900\n2,3,1,900\n")
    tapkit.write_demand(ROAD.demand, "demand.csv")
    (tmp_path / "counts.csv").write_text("link_id,count\n1,600\n2,400\n")
    return "adjust", "links.csv", "--counts", "counts.csv"


def test_the_command_writes_a_demand_that_solves_to_its_result(model, tmp_path):
    summary = tapkit_json(*model, "--out", "out", "--export", "omx", "--hold-out", 0.5)
    assert summary["adjustment"]["fitted_to"] == "all counts"
    assert summary["adjustment"]["trial"]["held_out"]["after"]["counts"] == 1
    assert list(read_rows(tmp_path / "out/adjusted_demand.csv")[0]) == [
        "origin",
        "destination",
        "trips",
    ]
    for name in ("adjusted_demand.csv", "adjusted_demand.omx"):
        flows = tapkit.solve(tapkit.read_problem("links.csv", f"out/{name}")).flows
        assert flows == approx(tapkit.read_result("out").flows)
        assert flows == approx([600, 400], abs=1)
    assert "is fitted to all counts" in tapkit_command("report", "out").stdout
    assert (
        "an input"
        in tapkit_command(*model, "out/adjusted_demand.csv", "--out", "out", code=2).stderr
    )


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--steps", 0], "1 or more"),
        (["--hold-out", 1], "from 0 to 0.9"),
        (["--hold-out-link", 9], "no count to hold"),
    ],
)
def test_faulty_plans_are_refused_before_solving(model, flags, message):
    said = tapkit_command(*model, *flags, "--out", "out", code=2).stderr
    assert message in said
    assert "iteration" not in said


def test_a_later_solve_keeps_the_adjusted_demand(tmp_path):
    (counts := tmp_path / "counts.csv").write_text("link_id,count\n484,1700\n")
    tapkit_command("adjust", "--counts", counts, "--steps", 1, "--out", tmp_path / "out")
    tapkit_command("solve", "--out", tmp_path / "out")
    assert (tmp_path / "out/previous/adjusted_demand.csv").exists()


def test_a_bound_that_looks_like_a_percentage_is_noted():
    found = tapkit.adjust(ROAD, counts_of([1], [600]), max_change=30, steps=1)
    assert "For 30%, give 0.3" in found.result.notes[0]


def test_trip_lengths_that_differ_by_rounding_share_a_band():
    roads = network((1, 2, 1, 900), (2, 3, 1, 900), (1, 4, 1, 900), length=[0.1, 0.2, 0.3])
    problem = tapkit.Problem(roads, trips((1, 3, 100), (1, 4, 100)))
    summary = tapkit.adjust(problem, counts_of([1], [120]), hold_out=0).summary
    assert [x["before"] for x in summary["trip_lengths"]["bands"]] == [200]


def test_short_trips_keep_their_labels_beside_long_ones(tmp_path):
    roads = network(*((1, x, 1, 900) for x in (2, 3, 4)), length=[4.1, 4.4, 250])
    problem = tapkit.Problem(roads, trips(*((1, x, 100) for x in (2, 3, 4))))
    tapkit.write_result(tapkit.adjust(problem, counts_of([1], [120]), hold_out=0).result, tmp_path)
    assert "Up to 4.40" in (tmp_path / "report.html").read_text("utf-8")
