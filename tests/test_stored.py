"""What a release wrote must open whole in every later one. These files are never regenerated."""

import pytest
from pytest import approx

import tapkit
from tests.commands import tapkit_command
from tests.public import ROOT

VERSIONS = sorted((ROOT / "tests" / "stored").iterdir())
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
