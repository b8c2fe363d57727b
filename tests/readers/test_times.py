"""Which column gives a link its time, where several could."""

import re

import pytest

import tapkit
from tests.readers.test_columns import read


@pytest.mark.parametrize(
    ("usual", "timed", "doubts"),
    [
        ("free_flow_time", "time_pm", 1),
        ("AB_FFTT", "TIME_PM", 1),
        ("fftt", "AB_TIME_PM BA_TIME_PM", 1),
        ("AB_FFTT BA_FFTT", "AB_TIME_PM BA_TIME_PM", 1),
        ("speed_limit", "PM_SPEED", 1),
        ("fftt speed_limit", "speed_pm", 0),
        ("fftt", "fftt_pm", 0),
        ("time", "time_pm", 0),
    ],
)
def test_a_periods_time_may_be_a_congested_one(usual, timed, doubts):
    cells = dict.fromkeys(usual.split(), 10) | dict.fromkeys(timed.split(), 25) | {"length": 1}
    without = {"free_flow_time"} - cells.keys()
    notes = " ".join(read(without=without, options={"period": "PM"}, **cells).notes)
    assert notes.count("taken as free-flowing") == doubts
    if doubts:
        advised = dict(re.findall(r"--column (\w+)=(\w+)", notes.split("free-flowing")[1]))
        problem = read(without=without, options={"period": "PM", "columns": advised}, **cells)
        assert set(problem.network.free_flow_time) == {6 if "speed" in usual else 10}
        assert "is not used" not in " ".join(problem.notes)


def test_a_periods_speed_is_doubted_where_a_time_is_blank():
    cells = {"free_flow_time": None, "length": 1, "free_speed": 60, "speed_pm": 20}
    assert "give --column speed=free_speed" in read(options={"period": "PM"}, **cells).notes[0]


@pytest.mark.parametrize(
    ("role", "titles", "advice"),
    [
        ("travel_time", ["X"], "free_flow_time=X"),
        ("travel_time_ab", ["X"], "free_flow_time_ab=X"),
        ("travel_time", ["AB_X", "BA_X"], "free_flow_time_ab=AB_X"),
    ],
)
def test_a_chosen_travel_time_does_not_lose_in_silence(role, titles, advice):
    problem = read(options={"columns": {role: "X"}}, **dict.fromkeys(titles, 77))
    assert f"give --column {advice}" in " ".join(problem.notes)


def test_one_directions_chosen_travel_time_leaves_the_other_its_own():
    cells = {"dir": 0, "travel_time_ab": 10, "travel_time_ba": 12, "X": 77}
    options = {"columns": {"travel_time_ab": "X"}}
    problem = read(without=["free_flow_time"], options=options, **cells)
    assert problem.network.free_flow_time.tolist() == [77, 12]


def test_a_chosen_travel_time_for_each_direction_wins_over_a_speed():
    cells = {"dir": 0, "AB_X": 77, "BA_X": 78, "speed": 60, "length": 1}
    problem = read(without=["free_flow_time"], options={"columns": {"travel_time": "X"}}, **cells)
    assert problem.network.free_flow_time.tolist() == [77, 78]


def two_way(options=None, **cells):
    """Its length and a speed of 60 make one minute."""
    return read(without=["free_flow_time"], options=options, **{"dir": 0, "length": 1} | cells)


@pytest.mark.parametrize(
    ("cells", "period", "remedy", "times"),
    [
        ({"FFTT_PM": 4, "AB_TIME_PM": 9}, "PM", "free_flow_time=FFTT_PM", [4, 4]),
        ({"FFTT": 5, "AB_TIME": 8, "BA_TIME": 9}, None, "free_flow_time=FFTT", [5, 5]),
        ({"ff_speed": 60, "AB_SPEED": 30, "BA_SPEED": 20}, None, "speed=ff_speed", [1, 1]),
        (
            {"fftt_ab": 5, "free_flow_speed": 60, "speed_pm": 20},
            "PM",
            "speed=free_flow_speed",
            [5, 1],
        ),
    ],
)
def test_a_loaded_networks_figures_do_not_win_in_silence(cells, period, remedy, times):
    assert f"congested, give --column {remedy}." in two_way({"period": period}, **cells).notes[0]
    problem = two_way({"period": period, "column": remedy}, **cells)
    assert problem.network.free_flow_time.tolist() == times
    assert "congested" not in " ".join(problem.notes)


def test_a_periods_time_does_not_beat_a_free_flow_speed_in_silence():
    cells = {"free_flow_speed": 60, "TIME_PM": 9}
    assert "congested, give --time-from speed." in two_way({"period": "PM"}, **cells).notes[0]
    for source, minutes in {"speed": 1, "column": 9}.items():
        problem = two_way({"period": "PM", "time_from": source}, **cells)
        assert problem.network.free_flow_time.tolist() == [minutes, minutes]
        assert "congested" not in " ".join(problem.notes)


@pytest.mark.parametrize(
    ("cells", "column"),
    [
        ({"dir": 1, "fftt_ab": 5, "fftt_ba": None, "speed_pm": 20, "free_flow_speed": 60}, []),
        ({"X": 77, "speed_pm": 20, "free_flow_speed": 60}, ["travel_time=X"]),
        ({"AB_FFTT": 5, "BA_FFTT": None, "TIME": 9}, []),
        ({"FFTT": "NA", "AB_TIME": 8, "BA_TIME": 9}, []),
        ({"speed_limit": 0, "AB_SPEED": 8, "BA_SPEED": 9}, []),
        ({"speed_limit": 50, "AB_SPEED": 50, "BA_SPEED": 50}, []),
        ({"ff_speed": 60, "X": 5, "time": 6}, ["free_flow_time_ab=X"]),
        ({"time": 5, "free_flow_speed": 60}, []),
        ({"dir": 1, "AB_FFTT": 5, "time_pm": 9}, ["free_flow_time_ab=AB_FFTT"]),
        ({"fftt": 5, "time_pm": 9, "free_flow_speed": 60}, ["free_flow_time=time_pm"]),
    ],
)
def test_no_figure_is_called_congested_that_was_named_or_beat_nothing(cells, column):
    assert "congested" not in " ".join(two_way({"period": "PM", "column": column}, **cells).notes)


@pytest.mark.parametrize("cells", [{"X": 77}, {"AB_X": 77, "BA_X": 77}])
def test_the_remedy_for_a_chosen_travel_time_ends_its_warning(cells):
    notes = " ".join(two_way({"column": "travel_time=X"}, time=10, **cells).notes)
    advised = re.findall(r"--column (\w+=\w+)", notes)
    problem = two_way({"column": ["travel_time=X", *advised]}, time=10, **cells)
    assert problem.network.free_flow_time.tolist() == [77, 77]
    assert "the times are from" not in " ".join(problem.notes)


@pytest.mark.parametrize(("times", "is_doubted"), [([0, 0], True), ([0, 6], False)])
def test_a_field_that_was_never_filled_in_is_no_time(times, is_doubted):
    notes = read(free_flow_time=times, to=[2, 3], length=5, speed=60).notes
    assert ("every link's time is 0" in " ".join(notes)) == is_doubted


@pytest.mark.parametrize(
    ("cells", "options", "remedy"),
    [
        ({"travel_time": 9, "speed": None}, {}, "from travel_time, give --time-from column."),
        ({"time": None, "speed": 60}, {"time_from": "column"}, "Or leave out --time-from"),
        ({"time": 5, "speed": None}, {"time_from": "speed"}, "speed, it needs a length and a"),
        ({"time": 5, "time_pm": None}, {"period": "PM"}, "It is read from time_pm."),
        ({"time": 5, "cap_pm": None}, {"period": "PM"}, "It is read from cap_pm."),
    ],
)
def test_a_blank_figure_is_traced_to_its_cause(cells, options, remedy):
    with pytest.raises(tapkit.InputError, match=remedy):
        two_way(options, **cells)


def test_a_speed_without_a_length_is_no_rival():
    cells = {"time_pm": 9, "free_flow_speed": 60}
    problem = read(without=["free_flow_time"], options={"period": "PM"}, **cells)
    assert "congested" not in " ".join(problem.notes)


def test_a_blank_among_usual_times_needs_no_other_column():
    with pytest.raises(tapkit.InputError, match=r"more\. Or give .* --default-speed\.$"):
        read(free_flow_time=[1, None], travel_time=9)


def test_naming_one_directions_time_leaves_the_other_in_doubt():
    options = {"period": "PM", "column": "free_flow_time_ab=X"}
    notes = two_way(options, free_flow_speed=60, X=1, BA_TIME_PM=9).notes
    assert "BA_TIME_PM are taken as free-flowing" in " ".join(notes)


@pytest.mark.parametrize(("line", "is_doubted"), [("LINESTRING (0 0, 0 0.1)", True), ("", False)])
def test_a_line_that_can_be_measured_makes_a_speed_a_rival(line, is_doubted):
    cells = {"time_pm": 9, "free_flow_speed": 60, "geometry": line}
    problem = read(without=["free_flow_time"], options={"period": "PM"}, **cells)
    assert ("congested" in " ".join(problem.notes)) == is_doubted


@pytest.mark.parametrize(
    ("cells", "advised"),
    [
        ({"km": 10, "speed": 50}, ["length=km"]),
        ({"km": 10, "free_speed": 50, "speed_limit": 60}, ["length=km"]),
        ({"length": 10, "SPD": 50}, ["speed=SPD"]),
        ({"length": 10, "DUR_M": 12}, ["free_flow_time=DUR_M"]),
        ({"metres": 10_000, "speed": 50}, ["length=metres"]),
        ({"Shape_Leng": 10, "speed": 50}, ["length=Shape_Leng"]),
    ],
)
def test_no_length_or_speed_is_advised_as_the_time(cells, advised):
    with pytest.raises(tapkit.InputError) as raised:
        read(without=["free_flow_time"], **cells)
    assert re.findall(r"--column (\w+=\w+)", str(raised.value)) == advised
    problem = read(without=["free_flow_time"], options={"column": advised}, **cells)
    assert problem.network.free_flow_time.tolist() == [12]


@pytest.mark.parametrize(("title", "role"), [("TT", "free_flow_time"), ("SPD", "speed")])
def test_no_column_of_another_period_is_advised(title, role):
    with pytest.raises(tapkit.InputError, match=f"--column {role}=PM_{title}"):
        two_way({"period": "PM"}, **{f"AM_{title}": 1, f"PM_{title}": 2})
