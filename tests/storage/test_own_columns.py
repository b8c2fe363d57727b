"""The user's own columns, geometry and coordinate system come back with the results."""

import geopandas
import numpy as np
import openpyxl
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import tapkit
from tapkit.model.geometry import wkb_of, wkt_of
from tests.commands import read_rows, tapkit_command, tapkit_json
from tests.readers.layers import CRS, TRIPS, save, two_way_roads


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("town")
    roads = two_way_roads().assign(Flow=7, big=2**60 + 1)
    files = save(roads, folder / "roads.gpkg"), save(TRIPS, folder / "demand.csv")
    exports = (f"--export={name}" for name in ("gpkg", "parquet", "xlsx", "geojson"))
    tapkit_command("solve", *files, "--centroids=open", "--out", folder / "out", *exports)
    return folder / "out"


def test_link_attributes(folder):
    first, second = read_rows(folder / "link_attributes.csv")[:2]
    assert (first["link_direction"], second["link_direction"]) == ("AB", "BA")
    assert (first["capacity"], second["capacity"]) == (first["capacity_ab"], first["capacity_ba"])
    assert list(read_rows(folder / "flows.csv")[0])[-1] == "volume_over_capacity"


@pytest.mark.parametrize(
    "read",
    [
        lambda folder: geopandas.read_file(folder / "flows.gpkg"),
        lambda folder: geopandas.read_parquet(folder / "flows.parquet"),
        lambda folder: tapkit.read_result(folder).to_geoframe(),
    ],
    ids=["gpkg", "parquet", "frame"],
)
def test_a_layer_has_all_of_them(folder, read):
    layer = read(folder)
    assert (layer.crs, layer.geometry[1]) == (CRS, two_way_roads().geometry[0])
    assert layer["flow"].tolist() == tapkit.read_result(folder).flows.tolist()
    assert layer["street"][:4].tolist() == ["Łódź Way", "Łódź Way", "=1+1", "007"]
    assert layer.loc[1, ["link_direction", "Flow_input", "big"]].tolist() == ["BA", 7, 2**60 + 1]


def test_text_stays_text_in_a_workbook(folder):
    titles, *rows = openpyxl.load_workbook(folder / "flows.xlsx").active
    cells = {title.value: [row[at] for row in rows] for at, title in enumerate(titles)}
    assert [(x.value, x.data_type) for x in cells["street"][2:4]] == [("=1+1", "s"), ("007", "s")]
    assert cells["big"][0].value == str(2**60 + 1)


@pytest.mark.parametrize("name", ["gpkg", "parquet", "xlsx"])
def test_exported_flows_verify(folder, name):
    assert tapkit_json(
        "verify", folder.parent, "--centroids=open", "--flows", folder / f"flows.{name}"
    )["feasible"]


def test_a_network_with_only_node_coordinates_and_no_known_system(tmp_path):
    outcome = tapkit_command("solve", "--gap", 0.1, "--out", tmp_path, "--export", "gpkg")
    assert "GDAL does not know the coordinate system" in outcome.stderr
    assert geopandas.read_file(tmp_path / "flows.gpkg").geometry.notna().all()


def test_own_columns_of_a_csv_keep_their_meaning(tmp_path):
    rows = "from,to,time,cap,zip,route,width,n\n1,2,1,9,007,7.1,1.5,3\n2,1,1,9,12,7.10,,4\n"
    (tmp_path / "links.csv").write_text(rows)
    result = tapkit.solve(
        tapkit.read_problem(tmp_path / "links.csv", {"o": [1], "d": [2], "trips": [1]})
    )
    tapkit.write_result(result, tmp_path / "out")
    frame = tapkit.read_result(tmp_path / "out").to_frame()[["zip", "route", "width", "n"]]
    own = {"zip": ["007", "12"], "route": ["7.1", "7.10"], "width": [1.5, np.nan], "n": [3, 4]}
    pd.testing.assert_frame_equal(frame, pd.DataFrame(own), check_dtype=False)


@pytest.mark.parametrize("suffix", ["csv", "omx"])
@pytest.mark.parametrize("zones", [[9, 4], ["=b", "a, 1"]])
def test_written_demand_reads_back(tmp_path, suffix, zones):
    demand = tapkit.Demand.from_matrix([[1 / 3, 2.5], [1e-9, 0]], zones)
    tapkit.write_demand(demand, tmp_path / f"trips.{suffix}")
    links = {"from": zones, "to": zones[::-1], "time": [1, 1], "cap": [1, 1]}
    again = tapkit.read_problem(links, tmp_path / f"trips.{suffix}").demand
    assert again.to_matrix().tolist() == demand.to_matrix().tolist()


@given(
    st.lists(
        st.lists(st.tuples(*[st.floats(-1e9, 1e9)] * 3), min_size=2, max_size=4),
        min_size=1,
        max_size=3,
    ),
    st.sampled_from([2, 3]),
    st.sampled_from(["iso", "extended"]),
    st.sampled_from([0, 1]),
)
def test_geometry_keeps_every_digit(parts, axes, flavor, order):
    lines = [[vertex[:axes] for vertex in part] for part in parts]
    shape = shapely.MultiLineString(lines) if len(lines) > 1 else shapely.LineString(lines[0])
    (text,) = wkt_of([shapely.to_wkb(shape, flavor=flavor, byte_order=order)])
    assert shapely.from_wkb(wkb_of([text])[0]) == shapely.from_wkt(text) == shape
