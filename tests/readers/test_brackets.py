"""What a title says in brackets is applied, or else the user is told."""

import pandas as pd
import pytest
from pytest import approx

import tapkit
from tests.readers.test_columns import read
from tests.readers.test_shared_demand import CLASSES, totals
from tests.readers.test_shared_demand import read as read_list

HGV = '[[class]]\nname = "hgv"\ndemand = "od.csv"\n'
UNHEEDED = "with no regard to its brackets"


def link(cells, without=(), **options):
    return read(without=without, options=options, **cells)


def trips(folder, titles, scenario="", **options):
    """The columns hold 1, 2, 3 and so on."""
    cells = ",".join(str(at + 1) for at in range(titles.count(",") + 1))
    return read_list(folder, f"o,d,{titles}\n1,2,{cells}\n", scenario, **options)


@pytest.mark.parametrize(
    ("titles", "chosen", "period"),
    [
        ("trips,trips (2040)", "Trips(2040)", None),
        ("trips,trips_2040", "trips (2040)", None),
        ("trips (PM),trips (AM)", "trips (am)", "pm"),
        ("HBW (AM peak),HBW (PM peak),total", "HBW", "pm"),
    ],
)
def test_a_title_that_is_chosen_loosely_keeps_its_brackets(tmp_path, titles, chosen, period):
    assert trips(tmp_path, titles, columns={"trips": chosen}, period=period).demand.total == 2


@pytest.mark.parametrize("titles", ["trips", "trips (2019)", "trips,trips (2050)"])
def test_other_brackets_do_not_stand_in_for_the_chosen(tmp_path, titles):
    with pytest.raises(tapkit.InputError, match=r"no column 'trips \(2040\)'"):
        trips(tmp_path, titles, columns={"trips": "trips (2040)"})


@pytest.mark.parametrize(
    ("titles", "columns"),
    [("HBW %,HBW (people),total", {"trips": "HBW"}), ("value $,value (veh)", {})],
)
def test_a_share_or_a_price_does_not_win_for_lack_of_brackets(tmp_path, titles, columns):
    with pytest.raises(tapkit.InputError, match="could both be the column trips"):
        trips(tmp_path, titles, columns=columns)


def test_a_list_that_lacks_the_chosen_title_is_named(tmp_path):
    (tmp_path / "car.csv").write_text("o,d,trips (2040)\n1,2,9\n")
    scenario = f'{HGV}[[class]]\nname = "car"\ndemand = "car.csv"\n'
    notes = trips(tmp_path, "trips (2019)", scenario, columns={"trips": "trips (2040)"}).notes
    assert "there is no column trips (2040), so trips (2019) is read" in " ".join(notes)


@pytest.mark.parametrize("form", ["{}_CAP ({})", "cap_{} ({})"])
@pytest.mark.parametrize("options", [{"columns": {"capacity": "CAP (PM)"}}, {"period": "pm"}])
def test_brackets_pick_a_pair_of_directions(form, options):
    titles = [form.format(side, period) for period in ("AM", "PM") for side in ("AB", "BA")]
    problem = link(dict(zip(titles, [1, 2, 3, 4], strict=True)), ["capacity"], **options)
    assert problem.network.capacity.tolist() == [3, 4]


@pytest.mark.parametrize("other", ["name", "cap", "capacity (AM)"])
def test_a_period_in_brackets_picks_a_links_column(other):
    problem = link({other: 1, "capacity (PM)": 2}, ["capacity"], period="pm")
    assert problem.network.capacity.tolist() == [2]
    assert "no column is for the period" not in " ".join(problem.notes)


def test_a_column_of_another_period_is_not_applied(tmp_path):
    problem = link({"toll (AM)": 5}, period="pm")
    assert problem.network.toll.tolist() == [0]
    assert "toll (AM) is not used" in " ".join(problem.notes)
    with pytest.raises(tapkit.InputError, match="give --period am"):
        trips(tmp_path, "trips (AM)", period="pm")


@pytest.mark.parametrize(
    ("titles", "scenario", "period", "expected"),
    [
        ("trips,hgv (PM)", HGV, "pm", [2]),
        ("trips,trips (PM peak)", HGV, "pm_peak", [2]),
        ("total,car,hgv,car (night),hgv (night)", CLASSES, "night", [4, 5]),
        ("trips,trips (PM veh/h)", HGV, "pm", [2]),
        ("trips (AM 07:00-09:00),trips (PM 16:00-18:00)", HGV, "pm", [2]),
        ("trips (AM period),volume (AM peak hour)", HGV, "am_peak_hour", [2]),
        ("trips,trips_80", HGV, "8.0", [1]),
    ],
)
def test_a_period_in_brackets_is_as_good_as_a_suffix(tmp_path, titles, scenario, period, expected):
    problem = trips(tmp_path, titles, scenario, period=period)
    assert totals(problem) == expected
    assert "--column trips=car" not in " ".join(problem.notes)


def test_a_total_in_the_same_unit_does_not_beat_the_classes(tmp_path):
    demand = "o,d,car (000s),hgv (000s),total (000s)\n1,2,9,1,10\n"
    assert totals(read_list(tmp_path, demand)) == [9, 1]


def test_classes_with_two_columns_each_are_not_told_to_name_one(tmp_path):
    demand = "o,d,car (2019),hgv (2019),car (2040),hgv (2040)\n1,2,1,2,3,4\n"
    with pytest.raises(tapkit.InputError, match=r"could both be the trips of car\. Keep one\.$"):
        read_list(tmp_path, demand)


def test_a_classes_trips_in_the_rows_of_another_are_counted(tmp_path):
    demand = "o,d,class,car,hgv\n1,2,car,90,5\n1,2,hgv,7,10\n"
    notes = " ".join(read_list(tmp_path, demand, columns={"class": "class"}).notes)
    assert "7 trips of car are left out" in notes
    assert "is not used" not in notes


@pytest.mark.parametrize(
    ("title", "period"),
    [
        ("speed_mph_pm", "pm"),
        ("speed_mph_night", "night"),
        ("speed_mph (posted)", None),
        ("speed (mph) (PM)", None),
        ("speed (miles/h)", None),
        ("speed (miles per hour)", None),
        ("speed_mi_h", None),
        ("SPEEDMPH", None),
        ("speed (miles per hour)", "peak_hour"),
        ("speed (mi h-1)", None),
        ("speed (PM mi/h)", "pm"),
    ],
)
def test_a_unit_is_found_wherever_the_title_has_it(title, period):
    problem = link({"length (km)": 16.09344, title: 60}, ["free_flow_time"], period=period)
    assert problem.network.free_flow_time == approx([10])


@pytest.mark.parametrize(
    "title",
    ["capacity (000s)", "capacity (two-way)", "toll ($/km)", "toll (hgv)", "capacity (veh/day)"],
)
def test_brackets_of_a_link_that_are_not_applied_are_named(title):
    notes = link({title: 5}, [title.split()[0]]).notes
    assert f"{title} is read {UNHEEDED}" in " ".join(notes)


@pytest.mark.parametrize(
    "title",
    ["capacity (veh/h)", "capacity (pcu per hour)", "toll ($)", "length (km)", "toll (AM 2030)"],
)
def test_brackets_that_change_nothing_need_no_note(title):
    assert UNHEEDED not in " ".join(link({title: 5}, [title.split()[0]]).notes)


@pytest.mark.parametrize(
    ("unit", "scenario", "is_named"),
    [
        ("pcu", "", False),
        ("pcu", HGV, True),
        ("pcph", HGV, True),
        ("persons", "", True),
        ("k veh", "", True),
    ],
)
def test_trips_that_may_not_be_vehicles_are_named(tmp_path, unit, scenario, is_named):
    assert (UNHEEDED in " ".join(trips(tmp_path, f"trips ({unit})", scenario).notes)) == is_named


@pytest.mark.parametrize("unit", ["100 m", "0.01 mile", "hundredths of a mile", "thousand ft"])
def test_a_scale_beside_a_unit_is_named(unit):
    assert "brackets, other than for the unit" in " ".join(link({f"length ({unit})": 5}).notes)


@pytest.mark.parametrize(
    ("title", "unit"),
    [
        ("time (AM peak hour, min)", "min"),
        ("time (peak hour)", None),
        ("time_s (peak hr AM)", "s"),
        ("time (in hours)", "h"),
        ("time (decimal hours)", "h"),
        ("time (sec PM)", "s"),
        ("time (PM hour)", None),
        ("time (off-peak hours)", None),
        ("time (rush hour)", None),
        ("time (AM hour, min)", "min"),
    ],
)
def test_the_peak_hour_is_no_unit(title, unit):
    assert link({title: 5}, ["free_flow_time"]).network.time_unit == unit


@pytest.mark.parametrize(
    ("when", "period"),
    [("AM/PM", "pm"), ("AM and PM peaks", "am"), ("10am-4pm", "ip"), ("AM", "morning")],
)
def test_brackets_that_may_hold_the_period_do_not_drop_a_column(when, period):
    assert link({f"toll ({when})": 5}, period=period).network.toll.tolist() == [5]


@pytest.mark.parametrize(
    ("other", "period"),
    [("PM share", "pm"), ("PM %", "pm"), ("7pm-11pm", "pm"), ("off-peak", "peak")],
)
def test_a_periods_word_among_others_does_not_pick_a_column(tmp_path, other, period):
    assert trips(tmp_path, f"trips,trips ({other})", period=period).demand.total == 1


@pytest.mark.parametrize(
    "titles", ["car (AMPk),hgv (AMPk)", "car (VehPerHour),hgv (pcuh),total", "Cars,HGVs,Total"]
)
def test_classes_find_their_columns(tmp_path, titles):
    assert totals(trips(tmp_path, titles, CLASSES, period="pm")) == [1, 2]


def test_a_class_with_a_periods_name_brings_no_hint(tmp_path):
    problem = trips(tmp_path, "car,ev", CLASSES.replace("hgv", "ev"))
    assert "--period" not in " ".join(problem.notes)


def test_a_class_pays_the_periods_toll():
    cells = {"vdf_fftt": 10, "toll_auto (AM)": 5, "toll_auto (PM, per km)": 7}
    problem = link(cells, ["free_flow_time"], period="pm")
    assert problem.network.toll.tolist() == [7]
    assert f"toll_auto (PM, per km) is read {UNHEEDED}" in " ".join(problem.notes)


@pytest.mark.parametrize("unit", ["all lanes", "excl. bus lane", "not per lane"])
def test_a_title_that_mentions_lanes_need_not_be_for_one(unit):
    problem = link({"lanes": 3, f"capacity ({unit})": 900}, ["capacity"])
    assert problem.network.capacity.tolist() == [900]


@pytest.mark.parametrize("hours", [1, 3])
def test_a_rate_is_named_where_the_period_is_not_an_hour(tmp_path, hours):
    problems = (
        trips(tmp_path, "trips (veh/h)", period_hours=hours),
        link({"capacity (veh/period)": 5}, ["capacity"], period_hours=hours),
        link({}, counts={"link_id": [1], "count (veh/h)": [5]}, period_hours=hours),
    )
    assert [UNHEEDED in " ".join(each.notes) for each in problems] == [hours == 3] * 3


@pytest.mark.parametrize("unit", ["hgv", "pcu", "pcuh", "AADT", "veh/day"])
def test_a_count_that_may_not_be_the_periods_vehicles_is_named(unit):
    assert UNHEEDED in " ".join(link({}, counts={"link_id": [1], f"count ({unit})": [5]}).notes)


@pytest.mark.parametrize("form", ["{}_pm", "{} (PM)"])
def test_counts_and_penalties_follow_the_period(form):
    problem = link(
        {"from": [1, 2], "to": [2, 3]},
        counts={"link_id": [1], "count": [1], form.format("count"): [2]},
        turns={"from_link": [1], "to_link": [2], "penalty": [1], form.format("penalty"): [2]},
        period="pm",
    )
    assert (problem.counts.count.tolist(), problem.turns.penalty.tolist()) == ([2], [2])
    assert "no unit" not in " ".join(problem.notes)


def test_a_matrix_of_another_period_or_scale_is_named(tmp_path):
    (tmp_path / "od_am.csv").write_text("Trips (000s),1,2\n1,0,9\n2,0,0\n")
    notes = " ".join(read_list(tmp_path, "", 'demand = "od_am.csv"', period="pm").notes)
    assert "od_am.csv is named for another period than pm" in notes
    assert UNHEEDED in notes


@pytest.mark.parametrize("is_named", [False, True])
def test_a_workbook_gives_the_periods_sheet(tmp_path, is_named):
    with pd.ExcelWriter(path := tmp_path / "m.xlsx") as book:
        for name, row in {
            "Links": {"from": 1, "to": 2, "time": 1, "capacity": 1},
            "Demand": {"o": 1, "d": 2, "trips": 9},
            "Demand (PM)": {"o": 1, "d": 2, "trips": 2},
        }.items():
            pd.DataFrame([row]).to_excel(book, sheet_name=name, index=False)
    assert tapkit.read_problem(path, path if is_named else None, period="PM").demand.total == 2


def test_hours_of_another_period_are_named():
    assert UNHEEDED in " ".join(link({"toll (7-9 AM)": 5}, period="pm").notes)


@pytest.mark.parametrize(("corner", "is_named"), [("Trips (AM)", True), ("TAZ (1454)", False)])
def test_a_corner_is_held_to_the_rules_for_trips(tmp_path, corner, is_named):
    notes = read_list(tmp_path, f"{corner},1,2\n1,0,9\n2,0,0\n", "", period="pm").notes
    assert (UNHEEDED in " ".join(notes)) == is_named


@pytest.mark.parametrize("title", ["MPH_LIMIT", "FFMPH"])
def test_a_speeds_unit_may_stand_anywhere(title):
    cells = {"length (km)": 16.09344, title: 60}
    problem = link(cells, ["free_flow_time"], columns={"speed": title})
    assert problem.network.free_flow_time == approx([10])


def test_a_stored_result_is_compared_with_the_periods_counts():
    result = tapkit.solve(link({}, period_hours=3))
    counts = {"link_id": [1], "count": [900], "count (PM, veh/h)": [100]}
    fit = tapkit.counts(result, counts, period="pm")
    assert fit.total_ratio == approx(3)
    assert UNHEEDED in " ".join(fit.summary["notes"])
    unasked = tapkit.counts(result, {"link_id": [1], "count": [900], "count_pm": [100]})
    assert "give --period pm" in " ".join(unasked.summary["notes"])


def test_a_blank_in_a_classes_toll_by_direction_falls_back():
    cells = {"vdf_fftt": 1, "dir": 0, "toll_auto": 5, "toll_auto_ab_pm": 7, "toll_auto_ba_pm": None}
    assert link(cells, ["free_flow_time"], period="pm").network.toll.tolist() == [7, 5]


def test_the_hours_that_the_counts_cover_make_a_rate_doubtful():
    problem = link({}, counts={"link_id": [1], "count (veh/h)": [5]}, count_hours=3)
    assert UNHEEDED in " ".join(problem.notes)


def test_hours_from_the_models_files_make_a_rate_doubtful(tmp_path):
    for name, text in {
        "node": "node_id,zone_id\n1,1\n2,2",
        "link": "from_node_id,to_node_id,vdf_fftt,capacity\n1,2,1,9",
        "settings": "demand_period_starting_hours,demand_period_ending_hours\n7,10",
        "demand": "o,d,volume (veh/h)\n1,2,9",
    }.items():
        (tmp_path / f"{name}.csv").write_text(text)
    assert UNHEEDED in " ".join(tapkit.read_problem(tmp_path).notes)


def test_chosen_counts_raise_no_doubt_about_other_periods():
    counts = {"link_id": [1], "AM": [5], "PM": [6]}
    assert "If PM" not in " ".join(link({}, counts=counts, columns={"count": "AM"}).notes)


@pytest.mark.parametrize(
    ("title", "period", "unit"),
    [
        ("time_17h", "17h", None),
        ("time_sec_15min", "15min", "s"),
        ("time (h)", "17h", "h"),
        ("time (PM hours)", "pm", None),
    ],
)
def test_a_periods_name_is_no_unit(title, period, unit):
    assert link({title: 5}, ["free_flow_time"], period=period).network.time_unit == unit


def test_a_unit_does_not_hide_another_period():
    for said, is_doubted in (("AM", True), ("PM", False), ("AM and PM", False)):
        problem = link({"length": 1, f"speed ({said} mph)": 30}, ["free_flow_time"], period="pm")
        assert (UNHEEDED in " ".join(problem.notes)) == is_doubted
