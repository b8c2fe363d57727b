"""Tables of turns: by links or by nodes, and in any unit."""

import numpy as np
import pytest
from pytest import approx

import tapkit
from tests.readers.asking import answered, asked

LINKS = {
    "link_id": ["in", "fast", "slow", "on"],
    "from": [1, 2, 2, 3],
    "to": [2, 3, 3, 4],
    "capacity": [100] * 4,
    "direction": [0] * 4,
}
NUMBERED = {"from": [1, 2, 2, 4], "to": [2, 3, 4, 3], "time": [1] * 4, "capacity": [9] * 4}
TRIPS = {"origin": [1], "destination": [4], "trips": [10]}


def read(turns, time="time", **options):
    return tapkit.read_problem(LINKS | {time: [60, 120, 180, 60]}, TRIPS, turns=turns, **options)


@pytest.mark.parametrize(
    ("time", "title", "options", "penalty"),
    [
        ("time", "penalty", {}, 30),
        ("time", "penalty (s/veh)", {"time_unit": "min"}, 0.5),
        ("time", "penalty (min)", {"time_unit": "s"}, 30),
        ("time_min", "penalty_sec", {}, 0.5),
        ("time_s", "penalty (min)", {}, 1800),
        ("time_s", "penalty", {}, 30),
    ],
)
def test_penalties_come_in_the_unit_of_the_links(time, title, options, penalty):
    problem = read({"from_link": ["in"], "to_link": ["fast"], title: [30]}, time, **options)
    assert problem.turns.penalty == approx([penalty])


@pytest.mark.parametrize(
    ("title", "options", "answers"),
    [
        ("penalty (s)", {}, {"time_unit": "min"}),
        ("penalty", {"time_unit": "s"}, {"columns": {"penalty": f"penalty*{1 / 60}"}}),
    ],
)
def test_a_penalty_whose_unit_is_in_doubt_is_asked_about(title, options, answers):
    turn = {"from_link": ["in"], "to_link": ["fast"], title: [30]}
    assert answered(read, turn, answers=answers, **options).turns.penalty == approx([0.5])


@pytest.mark.parametrize(
    "titles", ["from via to", "from_node via_node to_node", "A B C", "from node to", "from thru to"]
)
def test_a_turn_by_its_nodes_holds_for_parallel_links(titles):
    nodes = dict(zip(titles.split(), [[1, 4], [2, 3], [3, 4]], strict=True))
    turns = read(nodes | {"penalty": [5, "banned"]}).turns
    assert list(zip(turns.from_link, turns.to_link, turns.node_id, turns.penalty, strict=True)) == [
        ("in", "fast", 2, 5),
        ("in", "slow", 2, 5),
        ("on", "on", 3, np.inf),
    ]


def test_a_turn_between_nodes_that_no_link_joins(tmp_path):
    (file := tmp_path / "turns.csv").write_text("from,via,to,penalty\n1,2,3,1\n1,2,4,1\n")
    with pytest.raises(tapkit.InputError, match=r"line 3: .*no link from node 2 to node 4"):
        read(file)


@pytest.mark.parametrize(
    "turn",
    [
        {"from_link": "in", "to_link": "fast", "from_node": 1, "via_node": 2, "to_node": 3},
        {"from": "in", "via": 2, "to": "fast"},
    ],
)
def test_a_turn_that_names_its_links_holds_for_those_alone(turn):
    turns = read({title: [cell] for title, cell in turn.items()} | {"penalty": [5]}).turns
    assert list(zip(turns.from_link, turns.to_link, strict=True)) == [("in", "fast")]


@pytest.mark.parametrize(
    ("columns", "to_link"),
    [({"from_link": "from", "to_link": "to"}, 3), ({"turn_from": "from", "turn_to": "to"}, 2)],
)
def test_numbers_that_fit_as_links_and_as_nodes(columns, to_link):
    turn = {"from": [1], "via": [2], "to": [3], "penalty": [5]}
    problem = answered(
        tapkit.read_problem, NUMBERED, TRIPS, turns=turn, answers={"columns": columns}
    )
    assert problem.turns.to_link.tolist() == [to_link]


def test_the_links_titles_do_not_reach_the_turns():
    links = {"A": [1, 2, 3], "B": [2, 3, 4], "time": [1] * 3, "capacity": [9] * 3}
    turn, ends = (
        {"A": [1], "B": [2], "C": [3], "penalty": [5]},
        {"from_node_id": "A", "to_node_id": "B"},
    )
    assert tapkit.read_problem(links, TRIPS, turns=turn, columns=ends).turns.to_link.tolist() == [2]


def test_nodes_without_a_middle_are_not_offered_as_links():
    (question,) = asked(read, {"from_node": [1], "at_x": [2], "to_node": [3], "penalty": [5]})
    assert [x.flags for x in question.answers] == [["--column", "turns.turn_via=at_x"]]


def test_the_result_tells_a_roads_two_u_turns_apart():
    turns = {"from": [2, 3], "via": [3, 2], "to": [2, 3], "penalty": [1, 1]}
    table = tapkit.solve(read(turns)).turns
    assert table["node_id"].tolist() == [3] * 4 + [2] * 4


def test_times_in_seconds_beside_times_from_speeds():
    links = {"from": [1, 1], "to": [4, 4], "capacity": [9, 9], "time (s)": [60, None]}
    problem = tapkit.read_problem(links | {"length (km)": [1, 1], "speed (kmh)": [60, 60]}, TRIPS)
    assert problem.network.free_flow_time == approx([1, 1])


def test_a_table_by_links_may_leave_its_middle_node_blank():
    turn = {"from_link": ["in"], "to_link": ["fast"], "via_node": [""], "penalty": [5]}
    assert read(turn).turns.to_link.tolist() == ["fast"]


def test_chosen_titles_settle_that_a_table_is_by_nodes():
    turn = {"from": [1], "node": [2], "to": [3], "penalty": [5]}
    problem = tapkit.read_problem(NUMBERED, TRIPS, turns=turn, columns={"turn_via": "node"})
    assert problem.turns.to_link.tolist() == [2]


def test_a_wrong_node_is_told_from_links_that_do_not_meet():
    with pytest.raises(tapkit.InputError, match="meet at node 2, not at 3"):
        read({"from_link": ["in"], "to_link": ["fast"], "node_id": [3], "penalty": [5]})


def test_a_via_that_is_chosen_blank_leaves_the_table_by_links():
    turn = {"from": [1], "via": [2], "to": [3], "penalty": [5]}
    problem = tapkit.read_problem(NUMBERED, TRIPS, turns=turn, columns={"turn_via": ""})
    assert problem.turns.to_link.tolist() == [3]


def test_one_bad_row_of_nodes_is_blamed_alone():
    turns = {"from": [1, 2, 1], "node": [2, 3, 2], "to": [3, 4, 9], "penalty": [5] * 3}
    with pytest.raises(tapkit.InputError, match="no link from node 2 to node 9"):
        read(turns)


def test_a_via_beside_links_says_at_which_end_a_road_turns_back():
    turn = {"from_link": ["on"], "to_link": ["on"], "via_node": [4], "penalty": [5]}
    assert read(turn).turns.node_id.tolist() == [4]


@pytest.mark.parametrize("title", ["sec_delay", "delay (seconds)"])
def test_a_named_column_may_state_its_unit(title):
    turn = {"from_link": ["in"], "to_link": ["fast"], title: [30]}
    assert read(turn, "time_min", columns={"penalty": title}).turns.penalty == approx([0.5])


def test_the_middle_node_beside_links_may_be_chosen():
    turn = {"from_link": ["on"], "to_link": ["on"], "at": [4], "penalty": [5]}
    assert read(turn, columns={"node_id": "at"}).turns.node_id.tolist() == [4]


def test_one_direction_of_a_road_may_be_named():
    turn = {"from_link": ["in:AB"], "to_link": ["fast:AB"], "penalty": ["banned"]}
    assert tapkit.solve(read(turn)).flows.tolist() == [10, 0, 0, 0, 10, 0, 10, 0]
    with pytest.raises(tapkit.InputError, match="in:BA"):
        read(turn | {"from_link": ["in:BA"]})


@pytest.mark.parametrize("rows", ["in,fast,never", "in,fast,never\nin,slow,1"])
def test_a_row_of_words_is_not_taken_for_units(tmp_path, rows):
    (turns := tmp_path / "turns.csv").write_text(f"from_link,to_link,penalty\n{rows}\n")
    with pytest.raises(tapkit.InputError, match=r"line 2: .*never"):
        read(turns)
