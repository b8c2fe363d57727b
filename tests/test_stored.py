"""What a release wrote must open whole in every later one. These files are never regenerated."""

import pytest
from pytest import approx

import tapkit
from tests.commands import tapkit_command
from tests.public import ROOT

STORED = ROOT / "tests" / "stored"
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
