"""A figure whose title gives no unit, where another title does."""

import pytest

import tapkit
from tests.readers.test_brackets import link
from tests.readers.test_columns import TRIPS


@pytest.mark.parametrize(
    ("usual", "own", "options", "is_doubted"),
    [
        ("speed (mph)", "speed (PM)", {}, True),
        ("speed_mph", "mine", {"columns": {"speed": "mine"}}, True),
        ("time (s)", "time_pm", {}, True),
        ("capacity per lane", "capacity_pm", {}, True),
        ("travel_time (s)", "mine", {"columns": {"free_flow_time": "mine"}}, True),
        ("speed_ab (mph)", "speed_pm", {}, True),
        ("vdf_free_speed_mph", "free_speed_pm", {}, True),
        ("travel_time (s)", "time", {}, False),
        ("link_capacity", "capacity_pm", {}, False),
        ("speed (km/h)", "speed (PM)", {}, False),
        ("speed (mph)", "speed (PM, km/h)", {}, False),
        ("speed (mph)", "speed (PM)", {"speed_unit": "kmh"}, False),
        ("time (min)", "time_pm", {}, False),
        ("capacity per lane", "capacity_pm", {"capacity_per": "link"}, False),
    ],
)
def test_a_column_without_a_unit_replaces_one_with_another(usual, own, options, is_doubted):
    cells = {"length (km)": 1, "lanes": 2, usual: 30, own: 20}
    without = ["capacity" if "capacity" in usual else "free_flow_time"]
    notes = " ".join(link(cells, without, period="pm", **options).notes)
    assert (f"the unit of '{usual}' is not applied to {own}" in notes) == is_doubted


@pytest.mark.parametrize(
    ("cells", "other"),
    [
        ({"u": 1, "v": 2, "key": 0, "travel_time": 60, "travel_time_pm": 90}, "travel_time"),
        ({"from": 1, "to": 2, "length (km)": 1, "speed": "30 mph", "speed_pm": 9}, "30 mph"),
        ({"from": 1, "to": 2, "length (km)": 1, "length_pm": 2, "speed": 9}, "length (km)"),
    ],
)
def test_the_unit_may_be_that_of_a_dialect_a_cell_or_a_length(cells, other):
    frame = {title: [x] for title, x in {**cells, "capacity": 9}.items()}
    problem = tapkit.read_problem(frame, TRIPS, period="pm")
    assert f"the unit of '{other}' is not applied" in " ".join(problem.notes)


def test_any_cell_may_give_the_unit():
    cells = {"length (km)": 1, "speed": ["", "30 mph"], "speed_pm": 9, "to": [2, 3]}
    assert "'30 mph' is not applied" in link(cells, ["free_flow_time"], period="pm").notes[0]


@pytest.mark.parametrize(
    ("labels", "titles", "hint"),
    [(",,,s,", "length,time", "s"), (",,,mph,,", "length (km),speed,speed_pm", "mph")],
)
def test_a_label_may_be_a_letter_or_over_the_usual_column(tmp_path, labels, titles, hint):
    row = "1,2" + ",9" * (titles.count(",") + 2)
    (links := tmp_path / "links.csv").write_text(f"{labels}\nfrom,to,{titles},cap\n{row}\n")
    notes = " ".join(tapkit.read_problem(links, TRIPS, period="pm").notes)
    assert f"the unit of '{hint}' is not applied" in notes


@pytest.mark.parametrize(
    "text",
    [
        "AM peak hour\nfrom to time capacity\n1 2 10 9",
        "x;y;hours;z\nfrom,to,time,capacity\n1,2,10,9",
    ],
)
def test_a_title_line_gives_no_labels(tmp_path, text):
    (links := tmp_path / "links.csv").write_text(text)
    assert not tapkit.read_problem(links, TRIPS).notes


@pytest.mark.parametrize(("unit", "is_doubted"), [("mph", True), ("km/h", False)])
def test_a_unit_above_the_header_is_not_passed_over_in_silence(tmp_path, unit, is_doubted):
    text = f"Roads\n,,,{unit},\nfrom,to,length (km),speed,capacity\n1,2,5,30,9\n"
    (links := tmp_path / "links.csv").write_text(text)
    notes = " ".join(tapkit.read_problem(links, TRIPS).notes)
    assert (f"the unit of '{unit}' is not applied to speed" in notes) == is_doubted


def test_capacities_per_lane_and_per_link_do_not_mix():
    cells = {"dir": 0, "lanes": 2, "capacity (per lane)": 900}
    with pytest.raises(tapkit.InputError, match="some are per lane and some per link"):
        link(cells | {"capacity_ba (per link)": 1600}, ["capacity"])
    warning = link(cells | {"BA_CAP": 1600}, ["capacity"]).notes[0]
    assert "BA_CAP is read per lane, as capacity (per lane) is" in warning
    gmns = {"dir": 0, "lanes": 2, "vdf_fftt": 1, "link_capacity_ba": 1600}
    assert "capacity is read per link, as" in " ".join(link(gmns, ["free_flow_time"]).notes)


def test_the_option_settles_mixed_capacities():
    cells = {"dir": 0, "lanes": 2, "lane_capacity": 900, "link_capacity_ba": 1600}
    assert link(cells, ["capacity"], capacity_per="link").network.capacity.tolist() == [900, 1600]


def test_between_spaces_a_row_as_wide_as_the_header_holds_labels(tmp_path):
    (links := tmp_path / "links.txt").write_text("id id s veh\nfrom to time capacity\n1 2 300 9\n")
    assert "the unit of 's' is not applied" in tapkit.read_problem(links, TRIPS).notes[0]
