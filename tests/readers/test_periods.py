"""Figures of one period never pass for another's in silence."""

import io
import shutil

import pandas as pd
import pytest

import tapkit
from tests.readers.test_cases import CASES
from tests.readers.test_columns import read

ANOTHER = "is named for another period than PM"
TABLES = {
    "network": "from,to,time,capacity\n1,2,10,100\n2,3,1,100\n",
    "demand": "o,d,trips\n1,2,9\n",
    "turns": "from_link,to_link,penalty\n1,2,1\n",
    "counts": "link_id,count\n1,7\n",
}


def evening_notes(folder, kind, name, text):
    """With this file in place of the usual one of its kind."""
    paths = {each: folder / f"{each}.csv" for each in TABLES} | {kind: folder / name}
    for each, path in paths.items():
        path.write_text(text if each == kind else TABLES[each])
    return " ".join(tapkit.read_problem(**paths, period="PM").notes)


@pytest.mark.parametrize("kind", TABLES)
@pytest.mark.parametrize(
    ("name", "is_doubted"), [("x_am.csv", True), ("peakAM.csv", True), ("x_pm.csv", False)]
)
def test_a_file_that_is_named_for_another_period(tmp_path, kind, name, is_doubted):
    assert (f"{name} {ANOTHER}" in evening_notes(tmp_path, kind, name, TABLES[kind])) == is_doubted


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("network", "from,to,time,capacity_pm\n1,2,10,100\n2,3,1,100\n"),
        ("demand", "o,d,am,pm\n1,2,1,9\n"),
        ("counts", "link_id,period,count\n1,PM,7\n"),
    ],
)
def test_a_name_does_not_matter_where_the_table_has_the_period(tmp_path, kind, text):
    assert ANOTHER not in evening_notes(tmp_path, kind, "baltimore_md.csv", text)


@pytest.mark.parametrize(
    ("file", "sheet", "is_doubted"),
    [("all", "counts_AM", True), ("am", "counts", True), ("am", "counts_PM", False)],
)
def test_a_sheet_says_more_than_its_workbook(tmp_path, file, sheet, is_doubted):
    with pd.ExcelWriter(path := tmp_path / f"{file}.xlsx") as book:
        for name in (sheet, "other"):
            pd.DataFrame({"link_id": [1], "count": [7]}).to_excel(book, sheet_name=name)
    result = tapkit.solve(read(options={"period": "PM"}))
    notes = tapkit.counts(result, f"{path}:{sheet}").summary["notes"]
    assert (ANOTHER in " ".join(notes)) == is_doubted


@pytest.mark.parametrize(("name", "is_noted"), [("od.csv", True), ("od_pm.csv", False)])
def test_a_matrix_is_read_whole_for_any_period(tmp_path, name, is_noted):
    notes = evening_notes(tmp_path, "demand", name, "AM peak trips\n,1,2\n1,0,9\n2,0,0\n")
    assert ("all of this matrix is read for PM" in notes) == is_noted


@pytest.mark.parametrize(
    ("kind", "header"), [("demand", "o,d,period,trips"), ("counts", "from,to,period,count")]
)
def test_the_rows_that_are_left_out_show_all_their_words(tmp_path, kind, header):
    rows = "1,2,AM,100\n1,2,PM,200\n2,3,,70\n2,3,PM peak,5\n"
    notes = evening_notes(tmp_path, kind, "x.csv", f"{header}\n{rows}")
    assert "the first on line 2. Their period is: AM, PM peak. On line 4 it is blank" in notes


@pytest.mark.parametrize(
    ("used", "other", "period", "is_doubted"),
    [
        ("capacity_pm", "capacity_am", "PM", False),
        ("capacity (PM 16:00-18:00)", "capacity (AM 07:00-09:00)", "PM", False),
        ("cap_pm_peak", "cap_am_peak", "pm_peak", False),
        ("PMTOLL", "AMTOLL", "PM", False),
        ("VDF_alpha2", "VDF_alpha1", "2", False),
        ("VDF_alpha1", "VDF_alpha2", None, True),
        ("capacity_pm", "toll_am", "PM", True),
        ("toll_pm", "toll_ev", "PM", True),
        ("toll", "toll (EV)", "PM", True),
        ("TOLLPM", "TOLLEV", "PM", True),
        ("toll_ab_pm", "toll_ab_ev", "PM", True),
        ("toll (PM, revised)", "toll (AM, revised)", "PM", False),
    ],
)
def test_another_periods_twin_of_a_column_raises_no_alarm(used, other, period, is_doubted):
    notes = " ".join(read(options={"period": period}, **{used: 9, other: 8}).notes)
    assert other in notes
    assert (f"{other} is not used" in notes) == is_doubted


def test_another_periods_turn_penalty_raises_no_alarm(tmp_path):
    text = "from_link,to_link,penalty_am,penalty_pm\n1,2,1,2\n"
    assert "are ignored: penalty_am" in evening_notes(tmp_path, "turns", "turns.csv", text)


@pytest.mark.parametrize(
    ("choice", "periods"),
    [
        ({"period": "2"}, [1, 2]),
        ({"period": "2"}, ["AM", "PM"]),
        ({"demand": "demand_pm.csv"}, ["AM", "PM"]),
    ],
)
def test_counts_go_by_the_users_period_or_else_the_models(monkeypatch, choice, periods):
    monkeypatch.chdir(CASES / "p4g-second-period")
    counts = {"link_id": [1, 1], "period": periods, "count": [700, 90]}
    result = tapkit.solve(tapkit.read_problem(".", counts=counts, **choice))
    assert result.summary["counts"]["counts"] == 1
    by_name = counts | {"period": ["AM", "PM"]}
    assert tapkit.counts(result, by_name).table["count"].tolist() == [90]


def test_a_periods_number_stands_for_its_name_in_the_settings(tmp_path):
    (path := tmp_path / "x_am.csv").write_text(TABLES["counts"])
    problem = tapkit.read_problem(CASES / "p4g-second-period", period="2", counts=path)
    assert f"x_am.csv {ANOTHER}" in " ".join(problem.notes)
    notes = tapkit.counts(tapkit.solve(problem), path, period="1").summary["notes"]
    assert "The model is for the period PM, and the counts for 1." in notes


@pytest.mark.parametrize(
    "demand",
    [
        {"o": [1, 1], "d": [2, 2], "period": ["AM", "PM"], "trips": [100, 30]},
        {"o": [1], "d": [2], "trips": [130], "am": [100], "pm": [30]},
    ],
)
def test_a_periods_number_picks_the_trips_of_its_name(demand):
    assert tapkit.read_problem(CASES / "p4g-second-period", demand, period="2").demand.total == 30


def test_a_period_that_is_only_guessed_picks_no_trips():
    demand = {"o": [1], "d": [2], "trips": [300], "am": [5]}
    assert tapkit.read_problem(CASES / "p4g-second-period", demand).demand.total == 300


def test_the_models_own_period_does_not_pass_for_the_flag():
    demand = {"o": [1, 1], "d": [2, 2], "period": ["AM", "PM"], "trips": [5, 7]}
    notes = tapkit.read_problem(CASES / "p4g-second-period", demand).notes
    assert "give --period NAME." in " ".join(notes)


@pytest.mark.parametrize("title", ["period", "time_period", "TimeOfDay", "demand_period"])
def test_links_with_a_row_for_each_period_are_not_doubled_in_silence(tmp_path, title):
    text = f"from,to,{title},time,capacity\n1,2,AM,10,500\n2,3,PM,1,9\n1,2,PM,10,900\n"
    assert "keep only one period's rows" in evening_notes(tmp_path, "network", "x.csv", text)


def test_a_periods_own_links_are_not_passed_over_in_silence(tmp_path):
    for name, kind in (("links", "network"), ("links_pm", "network"), ("demand", "demand")):
        (tmp_path / f"{name}.csv").write_text(TABLES[kind])
    notes = " ".join(tapkit.read_problem(tmp_path, period="PM").notes)
    assert "links_pm.csv is ignored. To read it, name it as the network." in notes


def test_a_sheet_may_be_named_for_its_period_alone(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "od.xlsx") as book:
        for name, trips in {"AM": 1, "PM": 9}.items():
            pd.DataFrame({"o": [1], "d": [2], "trips": [trips]}).to_excel(book, sheet_name=name)
    assert read(demand=path, options={"period": "pm"}).demand.total == 9


def test_a_folders_only_demand_may_be_named_for_something_else(tmp_path):
    (tmp_path / "links.csv").write_text(TABLES["network"])
    (tmp_path / "demand_daily.csv").write_text(TABLES["demand"])
    assert "is not named for PM" in " ".join(tapkit.read_problem(tmp_path, period="PM").notes)


def write_book(path, **sheets):
    with pd.ExcelWriter(path) as book:
        for name, kind in sheets.items():
            pd.read_csv(io.StringIO(TABLES[kind])).to_excel(book, sheet_name=name, index=False)
    return path


@pytest.mark.parametrize(
    ("name", "is_doubted"),
    [
        ("pm_demand", True),
        ("demand_pm_2024", True),
        ("pm_peak", True),
        ("od_matrix_pm", True),
        ("PM Peak Hour", True),
        ("am_demand", False),
        ("flows_pm", False),
    ],
)
def test_a_periods_own_trips_are_not_passed_over_in_silence(tmp_path, name, is_doubted):
    for each, kind in {"links": "network", "demand": "demand", name: "demand"}.items():
        (tmp_path / f"{each}.csv").write_text(TABLES[kind])
    notes = " ".join(tapkit.read_problem(tmp_path / "links.csv", period="PM").notes)
    assert (f"{name}.csv is named for PM, but" in notes) == is_doubted


def test_a_periods_own_sheet_is_not_passed_over_in_silence(tmp_path):
    (tmp_path / "demand.csv").write_text(TABLES["demand"])
    model = write_book(tmp_path / "model.xlsx", links="network", AM="demand", PM="demand")
    problem = tapkit.read_problem(model, period="PM")
    assert "model.xlsx:PM is named for PM, but" in " ".join(problem.notes)
    counts = write_book(tmp_path / "survey.xlsx", counts="counts", PM="counts")
    notes = tapkit.counts(tapkit.solve(problem), counts).summary["notes"]
    assert "survey.xlsx:PM is named for PM, but" in " ".join(notes)


def test_a_workbooks_only_sheet_may_be_for_another_period(tmp_path):
    counts = write_book(tmp_path / "survey.xlsx", **{"AM peak": "counts"})
    notes = read(options={"period": "PM", "counts": counts}).notes
    assert f"survey.xlsx:AM peak {ANOTHER}" in " ".join(notes)


@pytest.mark.parametrize(
    ("column", "is_doubted"),
    [("capacity=cap_am", True), ("trips=am", True), ("trips=pm", False), ("trips=ev", False)],
)
def test_a_chosen_column_may_be_for_another_period(column, is_doubted):
    demand = {"o": [1], "d": [2], "am": [5], "pm": [2], "ev": [1]}
    notes = read(demand=demand, options={"period": "PM", "column": column}, cap_am=9).notes
    assert (f"--column {column} {ANOTHER}" in " ".join(notes)) == is_doubted


def test_a_figure_by_the_day_is_no_column_of_periods():
    assert "period's rows" not in " ".join(read(delay_per_day=3).notes)


def test_the_trips_that_are_read_are_not_passed_over(tmp_path):
    (tmp_path / "links.csv").write_text(TABLES["network"])
    (tmp_path / "PMDemand.csv").write_text(TABLES["demand"])
    assert "is named for PM, but" not in " ".join(tapkit.read_problem(tmp_path, period="PM").notes)


def test_a_table_with_another_job_is_not_passed_over(tmp_path):
    model = write_book(tmp_path / "m.xlsx", AM="network", PM="network", demand="demand")
    (counts := tmp_path / "pm_peak.csv").write_text(TABLES["counts"])
    (tmp_path / "links.csv").write_text(TABLES["network"])
    (tmp_path / "demand.csv").write_text(TABLES["demand"])
    for network in (f"{model}:PM", tmp_path / "links.csv"):
        notes = tapkit.read_problem(network, period="PM", counts=counts).notes
        assert "is named for PM, but" not in " ".join(notes)


def test_a_periods_number_finds_the_trips_that_are_passed_over(tmp_path):
    shutil.copytree(CASES / "p4g-second-period", model := tmp_path / "model")
    (model / "demand_pm.csv").rename(model / "pm_demand.csv")
    (model / "settings.yml").write_text("demand_periods:\n  - period: AM\n  - period: PM\n")
    notes = tapkit.read_problem(model, period="2").notes
    assert "pm_demand.csv is named for PM, but" in " ".join(notes)


def test_a_sheet_is_passed_over_once_for_each_job(tmp_path):
    sheets = {"links": "network", "demand": "demand", "counts": "counts", "PM": "demand"}
    model = write_book(tmp_path / "m.xlsx", **sheets)
    notes = " ".join(tapkit.read_problem(model, period="PM", counts=model).notes)
    assert f"but {model}:demand is read" in notes
    assert f"but {model}:counts is read" in notes


@pytest.mark.parametrize("sheet", ["demand", "demand_pm", "Sheet1"])
def test_a_workbook_that_gives_the_counts_may_hold_the_trips_too(tmp_path, sheet):
    book = write_book(tmp_path / "pm_peak.xlsx", **{sheet: "demand"}, counts="counts")
    (tmp_path / "links.csv").write_text(TABLES["network"])
    (tmp_path / "demand.csv").write_text(TABLES["demand"])
    notes = tapkit.read_problem(tmp_path / "links.csv", period="PM", counts=book).notes
    assert "pm_peak.xlsx is named for PM, but" in " ".join(notes)


@pytest.mark.parametrize(
    ("title", "period", "is_doubted"),
    [
        ("cap (AM)", "PM", True),
        ("CAP_MD (9am-3pm)", "PM", True),
        ("Capacity (10am-3pm)", "MD", False),
        ("Capacity (10AM-3PM)", "MD", False),
        ("Capacity (7-9am)", "PM", True),
        ("cap (7-9AM)", "PM peak", True),
        ("cap (AMPeak)", "IP", True),
        ("AMCAP", "PM", True),
        ("RAMPCAP", "PM", False),
    ],
)
def test_a_chosen_title_names_its_period_in_words_not_in_hours(title, period, is_doubted):
    options = {"period": period, "columns": {"capacity": title}}
    notes = read(options=options, PMCAP=8, **{title: 9}).notes
    assert ("is named for another period" in " ".join(notes)) == is_doubted


@pytest.mark.parametrize("period", ["2", "PM"])
def test_a_periods_number_picks_the_link_columns_of_its_name(tmp_path, period):
    shutil.copytree(CASES / "p4g-second-period", model := tmp_path / "model")
    links = pd.read_csv(model / "link.csv").drop(columns="toll", errors="ignore")
    links.assign(**{"toll (AM)": 4, "toll (PM)": 7}).to_csv(model / "link.csv", index=False)
    assert set(tapkit.read_problem(model, period=period).network.toll) == {7}
