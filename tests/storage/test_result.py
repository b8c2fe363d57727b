"""A stored result reads back exactly, or is refused."""

import json
import shutil

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tapkit
from tapkit.storage.csv_files import from_csv
from tests.commands import read_rows, tapkit_command
from tests.public import ROOT
from tests.small import network, problem_t, trips
from tests.storage.folders import edit, result_of, trips_in


def test_numbers_round_trip(tmp_path):
    result = tapkit.solve(tapkit.example_city(9))
    tapkit.write_result(result, tmp_path)
    rows = read_rows(tmp_path / "flows.csv")
    assert [float(row["flow"]) for row in rows] == result.flows.tolist()


def test_an_id_is_never_a_formula(tmp_path):
    links = network(("=1+1", "@x", 1, 1), link_id=[-5])
    tapkit.write_result(tapkit.solve(tapkit.Problem(links, trips(("=1+1", "@x", 1)))), tmp_path)
    assert list(read_rows(tmp_path / "flows.csv")[0].values())[:3] == ["-5", "'=1+1", "'@x"]


def test_a_result_reads_back_whole(tmp_path):
    ids = ["=1+1", "'=2", "a,b", "007", 'né"e', "-x"]
    links = network(*[("<b>", 5, 10, 100)] * 6, link_id=ids, coordinates={"<b>": (0, 0), 5: (1, 2)})
    result = tapkit.solve(tapkit.Problem(links, trips(("<b>", 5, 300))))
    tapkit.write_result(result, tmp_path)
    stored = tapkit.read_result(tmp_path)
    assert stored.summary == result.summary
    for table in ("links", "convergence", "nodes"):
        np.testing.assert_equal(getattr(stored, table), getattr(result, table))


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("summary.json", "{", "["),
        ("summary.json", '"format_version": 1', '"format_version": 99'),
        ("summary.json", '"objective"', '"other"'),
        ("flows.csv", "cost", "price"),
        ("flows.csv", "\n2,", "\n2,1,2,0,0,0,0\n3,"),
        ("convergence.csv", "\n1,", "\n1,x"),
    ],
)
def test_a_damaged_folder_is_refused(tmp_path, file, old, new):
    tapkit.write_result(tapkit.solve(problem_t()), tmp_path)
    (tmp_path / file).write_text((tmp_path / file).read_text().replace(old, new))
    assert str(tmp_path) in tapkit_command("report", tmp_path, code=2).stderr


def read_back(folder, link_ids, node="a"):
    links = network(*[(node, "z", 10, 100)] * len(link_ids), link_id=link_ids)
    result = tapkit.solve(tapkit.Problem(links, trips((node, "z", 9))), select_link=link_ids[0])
    tapkit.write_result(result, folder)
    stored = tapkit.read_result(folder)
    for table in ("links", "selected_trips"):
        np.testing.assert_equal(getattr(stored, table), getattr(result, table))
    return stored.links["link_id"].tolist()


@pytest.mark.parametrize(
    "ids",
    [
        ["Sum", "Total"],
        ["7", "7.0"],
        ["7", "8"],
        [" a", "a "],
        ["1e3", "nan"],
        ["", "#N/A"],
        [7, 8],
    ],
)
def test_ids_are_read_as_written(tmp_path, ids):
    assert read_back(tmp_path, ids) == ids


TEXTS = st.text("07.,;-=+'\" \t\r\neé\u2028\ufeff", max_size=5)


@given(st.lists(TEXTS, min_size=1, max_size=4, unique=True), TEXTS)
def test_any_text_is_read_as_written(tmp_path, ids, node):
    assert read_back(tmp_path, ids, node) == ids


def without_last_cells(text):
    return text[: text.rindex(",", 0, -9)]


def with_other_time(text):
    return text.replace(",30.0,", ",31.0,")


@pytest.mark.parametrize("spoil", [without_last_cells, with_other_time, lambda text: ""])
def test_changed_flows_are_noticed(tmp_path, spoil):
    tapkit.write_result(result_of(300), tmp_path)
    (tmp_path / "flows.csv").write_text(spoil((tmp_path / "flows.csv").read_text()))
    with pytest.raises(tapkit.InputError, match=r"flows\.csv has been changed or cut"):
        tapkit.read_result(tmp_path)


def test_a_changed_summary_is_noticed(tmp_path):
    tapkit.write_result(result_of(300, max_iterations=1), tmp_path)
    edit(tmp_path / "summary.json", '"stopped"', '"converged"')
    with pytest.raises(tapkit.InputError, match=r"summary\.json has been changed"):
        tapkit.read_result(tmp_path)


def test_windows_line_ends_are_no_change(tmp_path):
    tapkit.write_result(result_of(300), tmp_path)
    for path in tmp_path.iterdir():
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert trips_in(tmp_path) == 300
    assert tapkit.write_result(result_of(600), tmp_path) is None


@pytest.fixture
def without_digests(tmp_path):
    return shutil.copytree(ROOT / "tests/stored/format-1/result", tmp_path / "result")


@pytest.mark.parametrize(
    ("file", "spoil", "message"),
    [
        ("flows.csv", without_last_cells, "has been cut"),
        ("flows.csv", lambda text: text.replace(",300.0,", ",301.0,0,"), "line 2 has"),
        ("flows.csv", lambda text: text.replace(",200.0,", ",201.0,"), "have been changed"),
        ("flows.csv", lambda text: text.replace(",300.0,", ",many,"), "its column flow"),
        ("flows.csv", lambda text: text.replace(",time,", ",minutes,"), "does not match"),
        ("convergence.csv", lambda text: text[: text.rindex("\n", 0, -1) + 1], "does not match"),
        ("select_link.csv", lambda text: text.replace(",flow", ",volume"), "does not match"),
    ],
)
def test_a_folder_without_digests_is_still_checked(without_digests, file, spoil, message):
    (without_digests / file).write_text(spoil((without_digests / file).read_text()))
    with pytest.raises(tapkit.InputError, match=f"{file} .*{message}"):
        tapkit.read_result(without_digests)


@pytest.mark.parametrize(
    "change",
    [{"fingerprints": None}, {"notes": 5}, {"reason": None}, {"files": ["../flows.csv"]}],
    ids=str,
)
def test_a_summary_with_a_value_of_the_wrong_kind(without_digests, change):
    path = without_digests / "summary.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    scenario = ROOT / "tests/stored/format-1/town.toml"
    for command in (["report"], ["solve", scenario, "--warm-start"]):
        assert str(path) in tapkit_command(*command, without_digests, code=2).stderr


def test_a_later_format_asks_for_an_upgrade(without_digests):
    edit(without_digests / "summary.json", '"format_version": 1', '"format_version": 99')
    assert "Upgrade tapkit" in tapkit_command("report", without_digests, code=2).stderr


def test_an_id_past_64_bits_in_a_folder_without_column_types_is_text(tmp_path):
    assert from_csv(b"link_id\n9300000000000000000\n", None, tmp_path)["link_id"].dtype.kind == "U"
