import json

import h5py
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


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "crs",
    [
        "OGC:CRS84",
        "urn:ogc:def:crs:EPSG::4326",
        "urn:ogc:def:crs:OGC:1.3:CRS84",
        "+proj=longlat +datum=WGS84",
        "epsg:4326",
        "WGS 84",
        "GCS_WGS_1984",
        "+init=epsg:4326 +no_defs",
        "EPSG:4326+5773",
        4326,
        None,
    ],
)
def test_every_name_for_degrees(tmp_path, crs):
    assert "note" not in exported(tmp_path, coordinates={1: (8, 47), 2: (9, 47)}, crs=crs)


@pytest.mark.parametrize("crs", ["EPSG:32632", "+proj=utm +datum=WGS84", "WGS 84 / UTM zone 32N"])
def test_small_numbers_in_a_projected_system_are_not_degrees(tmp_path, crs):
    with pytest.warns(UserWarning, match="not longitude and latitude"):
        exported(tmp_path, coordinates={1: (8, 47), 2: (9, 47)}, crs=crs)


@pytest.mark.parametrize(("zone", "kind"), [(2**31 - 1, "int32"), (2**31, "int64")])
def test_the_lookup_is_int32_where_the_ids_fit(tmp_path, zone, kind):
    """The Java OMX library reads no wider ids."""
    problem = tapkit.Problem(network((1, zone, 1, 9)), trips((1, zone, 5)))
    tapkit.write_result(tapkit.solve(problem, skims=True), tmp_path)
    with h5py.File(tmp_path / "skims.omx") as file:
        assert (file["lookup/zone"].dtype, file["lookup/zone"][1]) == (kind, zone)
