import json

import pytest

import tapkit
from tests.commands import tapkit_command, tapkit_json
from tests.small import network, trips, write_t


def test_a_tntp_flow_file_verifies(tmp_path):
    solved = tapkit_json("solve", "--gap", 0.01, "--out", tmp_path, "--export", "tntp")
    verdict = tapkit_json("verify", "--flows", tmp_path / "flows.tntp")
    assert verdict["objective"] == solved["objective"]


def exported(folder, **more):
    links = network((1, 2, 1, 9), (2, 1, 1, 9), **more)
    tapkit.write_result(tapkit.solve(tapkit.Problem(links, trips((1, 2, 5)))), folder)
    tapkit.write_result(tapkit.read_result(folder), folder, ["geojson"])
    return json.loads((folder / "flows.geojson").read_text())


def test_geometry_runs_the_way_of_its_link(tmp_path):
    places = {1: (8.5, 47.5), 2: (8.7, 47.5)}
    content = exported(
        tmp_path, coordinates=places, geometry=["LINESTRING (8.7 47.5, 8.6 47.6, 8.5 47.5)", ""]
    )
    bent, straight = content["features"]
    assert bent["geometry"]["coordinates"] == [[8.5, 47.5], [8.6, 47.6], [8.7, 47.5]]
    assert straight["geometry"]["coordinates"] == [[8.7, 47.5], [8.5, 47.5]]
    assert (bent["properties"]["flow"], straight["properties"]["flow"]) == (5, 0)
    assert "note" not in content


def test_projected_coordinates_are_declared(tmp_path):
    with pytest.warns(UserWarning, match="not longitude and latitude"):
        content = exported(tmp_path, coordinates={1: (1e6, 2e6), 2: (1e6, 3e6)}, crs="3735")
    assert content["crs"]["properties"]["name"].endswith("EPSG::3735")


def test_geojson_without_coordinates_is_refused_before_solving(tmp_path):
    flags = "--out", tmp_path / "out", "--export", "geojson"
    stderr = tapkit_command("solve", write_t(tmp_path), *flags, code=2).stderr
    assert "needs coordinates" in stderr
    assert "iteration" not in stderr
