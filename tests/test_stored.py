"""What a release wrote must open whole in every later one. These files are never regenerated."""

import numpy as np
import pytest
from pytest import approx

import tapkit
from tests.commands import tapkit_command
from tests.public import ROOT

STORED = ROOT / "tests" / "stored"
STUDIES = STORED / "format-1-studies"
VERSIONS = sorted(path.parent for path in STORED.glob("*/town.toml"))
each_version = pytest.mark.parametrize("folder", VERSIONS, ids=lambda folder: folder.name)


@each_version
def test_a_stored_result_opens_whole(folder):
    result = tapkit.read_result(folder / "result")
    assert result.links["link_id"].tolist() == ["ramp", "=parkway", "bypass", "path"]
    assert result.links["flow_car"] == approx([200, 170, 30, 0])
    assert result.turns["flow"] == approx([170])
    assert result.selected_trips["trips"] == approx([170])
    assert result.skim_zones.tolist() == ["home", "town"]
    assert result.skims["lorry_time"][0, 1] == approx(34)
    assert result.nodes["x"].tolist() == [8.5, 8.51, 8.6]
    assert "Converged" in tapkit_command("report", folder / "result").stdout


@each_version
def test_a_stored_comparison_opens(folder):
    assert list(tapkit.read_comparison(folder / "comparison").results) == ["fw"]


@each_version
def test_a_stored_scenario_solves_and_its_result_still_starts_it(folder):
    problem = tapkit.read_problem(folder / "town.toml")
    assert tapkit.solve(problem).flows == approx([300, 170, 130, 0])
    assert tapkit.solve(problem, warm_start=folder / "result").iterations == 1


def test_a_stored_scenario_with_changes():
    """The parkway costs 17 + x/20, the bypass 20 + x/10 and the bridge 14 + x/10: 24.5 each."""
    result = tapkit.solve(tapkit.read_problem(STUDIES / "scheme.toml"), direction="bush")
    assert result.flows == approx([300, 150, 45, 0, 105], abs=1e-2)


def test_a_stored_difference():
    difference = tapkit.read_difference(STUDIES / "difference")
    assert difference.benefit == approx(250 * (33 - 24.5))
    assert difference.links["flow_change"] == approx([0, -20, -85, 0, 105], abs=1e-4)
    assert difference.links["change"].tolist() == ["", "changed", "", "changed", "added"]
    assert difference.zones["zone_id"].tolist() == ["home", "town"]


def test_stored_routes_still_answer():
    answers = tapkit.routes(STUDIES / "routes")
    assert [(x.links[1], x.trips) for x in answers.between("home", "town").routes] == [
        ("=parkway", approx(170)),
        ("bypass", approx(50)),
        ("bypass", approx(30)),
    ]
    cut_now, stored = answers.subarea(["fork"]), STUDIES / "subarea" / "subarea.toml"
    for problem in (cut_now, tapkit.read_problem(stored)):
        assert tapkit.solve(problem, gap=1e-9).flows == approx([300, 170, 130, 0])


@pytest.mark.parametrize(
    ("folder", "table", "column", "values"),
    [
        ("routes", "counts", "modelled", [80]),
        ("selection", "selected_trips", "trips", [30, 50]),
        ("sensitivity", "sensitivity", "per_capacity", [0, -30.4, -9.1, 0]),
        ("adjusted", "counts", "modelled", [100]),
    ],
)
def test_a_stored_study_opens_whole(folder, table, column, values):
    stored = getattr(tapkit.read_result(STUDIES / folder), table)[column]
    assert np.nan_to_num(stored) == approx(values, abs=0.1)


def test_a_stored_adjustment_keeps_its_figures_and_its_demand():
    summary = tapkit.read_result(STUDIES / "adjusted").summary["adjustment"]
    files = sorted((STUDIES / "adjusted").glob("adjusted_demand_*.csv"))
    links = STORED / "format-1" / "links.csv"
    totals = [
        tapkit.read_problem(links, file, turns="", toll_factor=0).demand.total for file in files
    ]
    assert (summary["trips_before"], summary["trips_after"]) == approx((250, sum(totals)))


def test_a_stored_comparison_of_networks_keeps_its_directions_tables():
    networks = tapkit.read_comparison(STUDIES / "networks").networks
    assert list(networks) == ["town", "Scheme"]
    paths = networks["town"].results["paths:table=true"].tables["paths"]
    assert paths["links"].tolist() == ["ramp =parkway", "ramp bypass", "ramp bypass"]
    assert paths["trips"] == approx([170, 30, 50])


@pytest.mark.parametrize(
    ("folder", "words"),
    [
        ("difference", "Drivers gain 2,125"),
        ("routes", "GEH under 5"),
        ("selection", "bypass"),
        ("sensitivity", "Where capacity is worth most"),
        ("adjusted", "How far cells moved"),
        ("networks", "Performance profile"),
    ],
)
def test_a_stored_study_is_reported(folder, words):
    assert words in tapkit_command("report", STUDIES / folder).stdout


def zones_at_one_closed_node():
    links = tapkit.Network(
        from_node_id=[1, 1, 2, 2],
        to_node_id=[2, 2, 1, 3],
        free_flow_time=[10, 20, 5, 1],
        capacity=100,
        closed_nodes=[1],
        zone_nodes={10: [1], 11: [1], 12: [3]},
        crs=4326,
    )
    demand = tapkit.Demand.from_pairs([10, 11], [12, 12], [100, 200])
    return tapkit.Problem(links, demand, turns=tapkit.Turns([1], [4], [2]))


def test_a_result_with_a_numeric_crs_and_zones_at_one_node_starts_a_run():
    folder = STORED / "format-1-shared-node"
    assert tapkit.solve(zones_at_one_closed_node(), warm_start=folder).iterations == 1
    assert "Converged" in tapkit_command("report", folder).stdout
