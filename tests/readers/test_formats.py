"""Every table format gives the same model."""

import shutil
import sys
import zipfile

import geopandas
import numpy as np
import openpyxl
import pandas as pd
import pyarrow
import pyarrow.parquet
import pytest
import shapely
import xlsxwriter
from pytest import approx

import tapkit
from tests.commands import tapkit_command, tapkit_json
from tests.public import OPTIMA, data_path
from tests.readers.asking import answered, asked
from tests.readers.layers import CRS, TRIPS, one_way_roads, save, two_way_roads, zone_points
from tests.storage.folders import snapshot

SUFFIXES = [".csv", ".gpkg", ".shp", ".geojson", ".parquet", ".xlsx", ".sqlite"]
pytestmark = pytest.mark.filterwarnings(
    "ignore:Column names longer", "ignore:Normalized/laundered", "ignore:'crs' was not provided"
)


def read(*tables, **options):
    return tapkit.read_problem(*tables, centroids="open", **options)


def flows_of(*tables, **options):
    return tapkit.solve(read(*tables, **options), max_iterations=20).flows.tolist()


@pytest.fixture(scope="module")
def expected():
    columns = one_way_roads().drop(columns=["street", "geometry"])
    problem = tapkit.Problem(
        tapkit.Network(**columns), tapkit.Demand.from_pairs(*TRIPS.to_numpy().T)
    )
    return tapkit.solve(problem, max_iterations=20).flows.tolist()


@pytest.mark.parametrize("roads", [one_way_roads, two_way_roads])
@pytest.mark.parametrize("suffix", SUFFIXES)
def test_the_same_flows_to_the_last_bit(tmp_path, expected, suffix, roads):
    short = roads().rename(columns={"capacity_ab": "cap_ab", "capacity_ba": "cap_ba"})
    links = save(short, tmp_path / f"roads{suffix}")
    demand = save(TRIPS, tmp_path / f"demand{'.csv' if suffix in ('.shp', '.geojson') else suffix}")
    before = snapshot(tmp_path)
    assert flows_of(links, demand) == flows_of(tmp_path) == expected
    assert snapshot(tmp_path) == before
    network = read(links).network
    assert network.attributes["street"].tolist()[:4] == ["Łódź Way", "Łódź Way", "=1+1", "007"]
    assert shapely.from_wkt(network.geometry[0]).equals_exact(roads().geometry[0], 1e-6)


@pytest.mark.parametrize("roads", [one_way_roads, two_way_roads])
def test_frames_go_through_the_same_reader(expected, roads):
    square = TRIPS.pivot(index="origin", columns="destination", values="trips")
    for demand in (
        TRIPS,
        square,
        TRIPS.to_dict("list"),
        pyarrow.table(TRIPS),
        TRIPS.set_index(["origin", "destination"]),
    ):
        assert flows_of(roads(), demand) == expected
    assert read(roads(), TRIPS).network.crs == CRS


def test_a_frames_columns_make_a_network_with_blanks_and_columns_of_its_own(expected):
    frame = one_way_roads().assign(toll=np.nan)
    with pytest.warns(UserWarning, match="otherwise ignored: street"):
        network = tapkit.Network(**frame)
    assert (network.toll.any(), network.attributes["street"][0], network.crs) == (
        False,
        "Łódź Way",
        CRS,
    )


@pytest.mark.parametrize("suffix", [".gpkg", ".xlsx", ".sqlite"])
def test_one_file_may_hold_the_whole_model(tmp_path, expected, suffix):
    model = tmp_path / f"town{suffix}"
    bans = pd.DataFrame({"from_link": [101], "to_link": [103], "penalty": ["banned"]})
    for layer, table in {"roads": one_way_roads(), "demand": TRIPS, "bans": bans}.items():
        save(table, model, layer)
    assert flows_of(model) == flows_of(f"{model}:ROADS", f"{model}:demand") == expected
    assert "these layers are not read: bans." in " ".join(read(model).notes)
    assert flows_of(model, turns=f"{model}:bans") == flows_of(model, turns=bans) != expected
    with pytest.raises(tapkit.InputError, match=r"no layer 'road'\. Did you mean 'roads'"):
        read(f"{model}:road")


def test_titles_that_a_shapefile_has_cut_are_asked_about(tmp_path, expected):
    roads = two_way_roads().rename(columns=lambda title: title.replace("fftt", "free_flow_time"))
    columns = {"free_flow_time_ab": "free_flow_", "free_flow_time_ba": "free_flo_1"}
    columns |= {"capacity_ab": "capacity_a", "capacity_ba": "capacity_b"}
    problem = answered(
        read, save(roads, tmp_path / "roads.shp"), TRIPS, answers={"columns": columns}
    )
    assert tapkit.solve(problem, max_iterations=20).flows.tolist() == expected


def test_a_changed_part_of_a_shapefile_is_a_changed_input(tmp_path):
    problem = read(save(one_way_roads(), tmp_path / "roads.shp"), TRIPS)
    assert {".shp", ".dbf", ".prj"} <= {file.path[-4:] for file in problem.files}


@pytest.mark.parametrize("shift", [0, 30])
def test_lines_with_no_node_ids_beside_zone_points(tmp_path, expected, shift):
    roads = two_way_roads().drop(columns=["from_node_id", "to_node_id"])
    roads.geometry = [shapely.MultiLineString([shapely.force_3d(x, 5)]) for x in roads.geometry]
    model = save(zone_points(shift), save(roads, tmp_path / "town.gpkg"), "zones")
    problem = read(model, TRIPS)
    assert tapkit.solve(problem, gap=1e-9, direction="bush").flows == approx(
        tapkit.solve(read(two_way_roads(), TRIPS), gap=1e-9, direction="bush").flows,
        abs=1e-3,
    )
    assert ("42.43" in problem.reading.get("Zone points", "")) == bool(shift)


def test_what_may_be_wrong_with_drawn_lines():
    roads = two_way_roads().drop(columns=["from_node_id", "to_node_id"])
    with pytest.raises(tapkit.InputError, match="no layer of zone points"):
        read(roads, TRIPS)
    with pytest.raises(tapkit.InputError, match="one coordinate system"):
        read(roads, TRIPS, nodes=zone_points().to_crs(4326))
    roads.loc[0, "geometry"] = shapely.affinity.translate(roads.geometry[0], 0.2)
    assert [x.code for x in asked(read, roads, TRIPS, nodes=zone_points())] == ["lines"]
    counts = [len(read(roads, TRIPS, nodes=zone_points(), snap=x).network.nodes) for x in (0, 1)]
    assert counts == [11, 9]


@pytest.mark.parametrize("crs", [CRS, "EPSG:4326", "EPSG:3857"])
def test_lengths_are_measured_where_there_is_no_column(crs):
    roads = one_way_roads().drop(columns="free_flow_time").assign(speed_kph=54).to_crs(crs)
    assert read(roads, TRIPS).network.free_flow_time[0] == approx(1, rel=0.005)


@pytest.mark.parametrize("form", ["project", "gmns-export"])
def test_aequilibraes_sioux_falls(form):
    folder = data_path("aequilibrae/sioux-falls")
    summary = tapkit_json(
        "solve",
        folder / form,
        folder / "project/matrices/demand.omx",
        "--gap=1e-6",
        "--toll-factor=0",
    )
    assert 0 <= summary["objective"] - OPTIMA["SiouxFalls"] <= 1e-6 * summary["total_cost"]
    assert "AequilibraE" in summary["reading"]["Read as"]


def test_an_aequilibrae_project(tmp_path):
    """GDAL writes the SpatiaLite blobs. In its modes, t and T are two."""
    roads = (
        two_way_roads().iloc[:2].rename(columns={"from_node_id": "a_node", "to_node_id": "b_node"})
    )
    database = tmp_path / "project_database.sqlite"
    roads.assign(modes=["cT", "ct"]).to_file(
        database, layer="links", driver="SQLite", spatialite=True
    )
    save(
        pd.DataFrame({"mode_name": ["car", "transit", "Truck"], "mode_id": [*"ctT"]}),
        database,
        "modes",
    )
    (tmp_path / "matrices").mkdir()
    tapkit.write_demand(tapkit.Demand.from_pairs([1], [2], [5]), tmp_path / "matrices/am.omx")
    for use, usable in (
        ("car", [1, 1, 1]),
        ("truck", [1, 1, 0]),
        ("T", [1, 1, 0]),
        ("t", [0, 0, 1]),
    ):
        assert read(tmp_path, use=use).usable.tolist() == usable
    network = read(tmp_path).network
    assert (network.crs, shapely.from_wkt(network.geometry[0])) == (CRS, roads.geometry[0])


def test_a_zipped_folder(tmp_path, expected):
    (folder := tmp_path / "packed" / "town").mkdir(parents=True)
    save(one_way_roads(), folder / "roads.shp")
    save(TRIPS.assign(remark="x"), folder / "demand.csv")
    archive = shutil.make_archive(tmp_path / "model", "zip", folder.parent)
    assert flows_of(archive) == flows_of(archive, f"{archive}/town/demand.csv") == expected
    problem = read(archive)
    assert [file.path for file in problem.files] == [archive]
    assert f"{archive}/town/demand.csv: these columns are not read: remark." in problem.notes


def test_error_cells_of_a_workbook_are_not_blanks(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "demand.xlsx") as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate([TRIPS.columns, (1, 9, 5), (9, 1)]):
            sheet.write_row(row, 0, cells)
        sheet.write_formula(2, 2, "=1/0", None, "#DIV/0!")
    with pytest.raises(tapkit.InputError, match=r"row 3: trips .* is '#DIV/0!'"):
        read(one_way_roads(), tmp_path / "demand.xlsx")
    book = openpyxl.Workbook()
    for cells in [list(TRIPS.columns), (1, 9, "=2+3")]:
        book.active.append(cells)
    book.save(tmp_path / "demand.xlsx")
    with pytest.raises(tapkit.InputError, match=r"row 2: .*NEVER CALCULATED"):
        read(one_way_roads(), tmp_path / "demand.xlsx")


@pytest.mark.parametrize("damage", ["cut", "junk", "empty"])
@pytest.mark.parametrize("suffix", [*SUFFIXES[1:], ".dbf"])
def test_a_damaged_file_is_named(tmp_path, suffix, damage):
    links = save(one_way_roads(), tmp_path / f"roads{suffix.replace('dbf', 'shp')}")
    content = (file := links.with_suffix(suffix)).read_bytes()
    file.write_bytes(
        {"cut": content[: len(content) // 2], "junk": content[::-1], "empty": b""}[damage]
    )
    assert (
        str(links) in tapkit_command("solve", links, save(TRIPS, tmp_path / "d.csv"), code=2).stderr
    )


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        (
            "locked.xlsx",
            b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"),
            "protected by a password",
        ),
        ("city.osm.pbf", b"\0\0\0\r\n\tOSMHeader", "OpenStreetMap"),
        ("trips.aem", b"\1\0\0\0", "AequilibraE matrix"),
        ("roads.csv", b"SQLite format 3\0", "End its name with .gpkg"),
        ("roads.geojson", b"<OGRVRTDataSource/>", "does not start as such a file does"),
    ],
)
def test_a_file_that_cannot_be_read_is_told_what_it_is(tmp_path, name, content, words):
    (tmp_path / name).write_bytes(content)
    assert words in tapkit_command("solve", tmp_path / name, code=2).stderr


@pytest.mark.parametrize(
    ("suffix", "module", "extra"),
    [
        (".gpkg", "pyogrio", "gis"),
        (".xlsx", "python_calamine", "excel"),
    ],
)
def test_a_missing_library_names_its_extra(tmp_path, monkeypatch, suffix, module, extra):
    links = save(one_way_roads(), tmp_path / f"roads{suffix}")
    for name in [x for x in sys.modules if x.partition(".")[0] == module] or [module]:
        monkeypatch.setitem(sys.modules, name, None)
    assert f"the extra '{extra}'" in tapkit_command("solve", links, code=2).stderr


def test_small_files_that_claim_too_much(tmp_path):
    pyarrow.parquet.write_table(
        pyarrow.table({"a": pyarrow.nulls(20_000_001)}), tmp_path / "a.parquet"
    )
    with xlsxwriter.Workbook(tmp_path / "b.xlsx") as book:
        book.add_worksheet().write_column(0, 0, ["a"])
        book.worksheets()[0].write("XFD1048576", 1)
    with zipfile.ZipFile(tmp_path / "c.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name in ("links.csv", "demand.csv"):
            archive.writestr(name, bytes(2**25))
    for name, words in (
        ("a.parquet", "limit of 20,000,000"),
        ("b.xlsx", "GB of memory"),
        ("c.zip", "limit"),
    ):
        assert words in tapkit_command("solve", tmp_path / name, code=2).stderr


def test_a_geopackages_own_key_is_a_column(tmp_path):
    roads = two_way_roads()
    roads.to_file(tmp_path / "roads.gpkg", FID="link_id")
    assert "link_id" not in geopandas.read_file(tmp_path / "roads.gpkg")
    assert read(tmp_path / "roads.gpkg", TRIPS).network.link_id[0] == 101
