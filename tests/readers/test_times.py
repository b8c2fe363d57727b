"""Which column gives a link its time, where several could."""

import re

import pytest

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
