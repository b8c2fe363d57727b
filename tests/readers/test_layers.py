"""What GIS files, databases and workbooks can hide."""

import json
import shutil
import sqlite3
import zipfile
from contextlib import closing
from decimal import Decimal

import geopandas
import openpyxl
import pandas as pd
import pyarrow
import pyarrow.parquet
import pytest
import shapely
import xlsxwriter
from pytest import approx

import tapkit
from tests.batch.scenarios import batch
from tests.commands import posix
from tests.readers.asking import asked
from tests.readers.layers import CRS, save
from tests.storage.folders import snapshot

pytestmark = pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized/laundered")

TRIPS = {"o": [1], "d": [2], "trips": [300]}
LINE = shapely.LineString([(500_000, 5_300_000), (501_609.344, 5_300_000)])
TITLES = ["from", "to", "time", "capacity"]


def road(crs=CRS, line=LINE, **columns):
    usual = {"from_node": [1], "to_node": [2], "capacity": [900]}
    return geopandas.GeoDataFrame(usual | (columns or {"time": [3]}), geometry=[line], crs=crs)


def times_in(path, **options):
    return tapkit.read_problem(path, TRIPS, **options).network.free_flow_time.tolist()


def opened(path):
    """Without the triggers of the spatial index, whose functions plain SQLite lacks."""
    database = sqlite3.connect(path, isolation_level=None)
    for (name,) in database.execute(
        "SELECT name FROM sqlite_master WHERE type = 'trigger'"
    ).fetchall():
        database.execute(f'DROP TRIGGER "{name}"')
    database.execute("PRAGMA journal_mode = WAL")
    return closing(database)


@posix
@pytest.mark.parametrize("suffix", [".gpkg", ".sqlite"])
def test_the_edits_in_an_open_database_are_read_and_nothing_is_changed(tmp_path, suffix):
    (model := tmp_path / "town").mkdir()
    path = save(road(), model / f"links{suffix}")
    save(pd.DataFrame(TRIPS), model / "demand.csv")
    (link := tmp_path / f"link{suffix}").symlink_to(path)
    with opened(path) as database:
        batch(model, "--out", tmp_path / "out")
        database.execute("UPDATE links SET time = 7")
        assert times_in(path) == times_in(link) == [7]
        assert not batch(model, "--out", tmp_path / "out")["town"]["skipped"]
        left_over = shutil.copytree(model, tmp_path / "crashed")
    before = snapshot(left_over)
    assert times_in(left_over) == [7]
    assert snapshot(left_over) == before


def test_a_fraction_in_a_column_of_whole_numbers(tmp_path):
    with opened(path := save(road(), tmp_path / "links.gpkg")) as database:
        database.execute("UPDATE links SET time = 0.83")
    assert times_in(path) == [0.83]


def test_qgis_styles_and_a_path_with_a_mark(tmp_path):
    (folder := tmp_path / "Projects!").mkdir()
    path = save(
        pd.DataFrame({"styleQML": ["x"]}), save(road(), tmp_path / "a.gpkg", "net"), "layer_styles"
    )
    assert times_in(path.rename(folder / "a.gpkg")) == [3]


def test_lengths_in_a_system_whose_angles_are_grads(tmp_path):
    line = shapely.LineString([(0, 50), (0, 50.1)])  # a tenth of a grad is 10 km
    path = save(road("EPSG:4807", line, speed_kmh=[60]), tmp_path / "links.gpkg")
    assert times_in(path) == approx([10], rel=0.005)


def test_measured_lengths_do_not_give_the_speeds_their_unit(tmp_path):
    path = save(road(speed=[60]), tmp_path / "links.gpkg")
    assert [x.code for x in asked(times_in, path)] == ["unit"]


def test_a_unit_that_a_shapefile_may_have_cut_is_not_believed(tmp_path):
    path = save(road(distance_mi=[1.0], speed_mph=[30]), tmp_path / "links.shp")
    assert times_in(path) == approx([2])


@pytest.mark.parametrize("name", ["links.shp", "links.dbf"])
def test_a_code_page_reaches_a_shapefile_and_a_lone_dbf(tmp_path, name):
    road(time=[3], name=["Ленина"]).to_file(tmp_path / "links.shp", encoding="cp1251")
    for other in (".cpg", *((".shp", ".shx", ".prj") if "dbf" in name else ())):
        (tmp_path / name).with_suffix(other).unlink()
    network = tapkit.read_problem(tmp_path / name, TRIPS, encoding="cp1251").network
    assert (network.attributes["name"].tolist(), network.free_flow_time) == (["Ленина"], [3])


def test_geojson_may_keep_ids_and_lists_outside_its_properties(tmp_path):
    cells = dict(zip(TITLES, [1, 2, 3, 900], strict=True)) | {"allowed_uses": ["bus", "car"]}
    line = {"type": "LineString", "coordinates": [[8, 47], [8.1, 47]]}
    feature = {"type": "Feature", "id": 77, "properties": cells, "geometry": line}
    text = json.dumps({"type": "FeatureCollection", "features": [feature]})
    (path := tmp_path / "links.geojson").write_text(text)
    problem = tapkit.read_problem(path, TRIPS)
    assert (problem.network.link_id, problem.usable) == ([77], [True])


def test_parquet_with_geoarrow_lines_or_decimal_ids(tmp_path):
    road().to_parquet(path := tmp_path / "links.parquet", geometry_encoding="geoarrow")
    assert shapely.from_wkt(tapkit.read_problem(path, TRIPS).network.geometry[0]) == LINE
    cells = [pyarrow.array([Decimal(x)], pyarrow.decimal128(10, 3)) for x in (1, 2, "2.5", 900)]
    pyarrow.parquet.write_table(pyarrow.table(cells, TITLES), path)
    assert times_in(path) == [2.5]


def test_a_zip_with_a_readme_beside_its_folder(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "model.zip", "w") as archive:
        archive.writestr("README.txt", "A model.")
        archive.writestr("town/links.csv", "from,to,time,capacity\n1,2,3,900")
    assert times_in(path) == [3]


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return book


def test_a_hidden_sheet_counts_only_if_it_is_named(tmp_path):
    path = tmp_path / "a.xlsx"
    book = workbook(path, links=[TITLES, [1, 2, 9, 900]], new=[TITLES, [1, 2, 3, 900]])
    book["links"].sheet_state, book.active = "hidden", 1
    book["new"]["A1048576"].font = openpyxl.styles.Font(bold=True)
    book.save(path)
    assert (times_in(path), times_in(f"{path}:links")) == ([3], [9])


def test_a_sheet_of_notes_is_no_table(tmp_path):
    rows, notes = [TITLES, [1, 2, 3, "1\xa0200"]], [["Exported on", "Monday"], [2024]]
    workbook(path := tmp_path / "a.xlsx", About=notes, Sheet1=rows)
    assert tapkit.read_problem(path, TRIPS).network.capacity == [1200]


@pytest.mark.parametrize("kind", ["links", "demand"])
def test_nothing_is_asked_about_a_table_that_may_be_the_wrong_one(tmp_path, kind):
    workbook(path := tmp_path / "a.xlsx", one=[["x", "y"], [1, 2]], two=[["x", "y"], [3, 4]])
    tables = (path, TRIPS) if kind == "links" else (road(), path)
    assert [x.code for x in asked(tapkit.read_problem, *tables)] == ["source"]


def test_a_workbooks_other_sheets_are_offered_as_its_trips(tmp_path):
    trips = [["o", "d", "trips"], [1, 2, 5]]
    workbook(path := tmp_path / "a.xlsx", Links=[TITLES, [1, 2, 3, 9]], Car_AM=trips, HGV_AM=trips)
    (question,) = asked(tapkit.read_problem, path, period="AM")
    assert [x.keywords["table"]["demand"] for x in question.answers] == [
        "a.xlsx:Car_AM",
        "a.xlsx:HGV_AM",
    ]


def test_a_merged_cell_holds_for_its_range(tmp_path):
    rows = [[*TITLES, "uses"], [1, 2, 1, 900, "bus"], [1, 2, 2, 900], [1, 2, 3, 900]]
    book = workbook(path := tmp_path / "a.xlsx", links=rows)
    book["links"].merge_cells("E2:E3")
    book.save(path)
    assert tapkit.read_problem(path, TRIPS).usable.tolist() == [False, False, True]


def test_a_matrix_with_labels_beside_its_zones_on_the_periods_sheet(tmp_path):
    def matrix(trips):
        return [
            ["Trips"],
            [None, None, "To"],
            [None, None, 1, 2],
            ["From", 1, "-", trips],
            [None, 2, 0, "-"],
        ]

    workbook(path := tmp_path / "a.xlsx", Matrix_AM=matrix(5), Matrix_PM=matrix(7))
    assert tapkit.read_problem(road(), path, period="PM").demand.to_matrix()[0, 1] == 7


@pytest.mark.parametrize(("column", "value"), [(2, 0), (4, "#REF!")])
def test_a_formula_that_has_no_true_value_is_refused(tmp_path, column, value):
    with xlsxwriter.Workbook(path := tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, [*TITLES, "uses"])
        sheet.write_row(1, 0, [1, 2, 3, 900])
        sheet.write_formula(1, column, "=1+2", None, value)
    with pytest.raises(tapkit.InputError, match=rf"row 2: .*column {column + 1}"):
        times_in(path)
