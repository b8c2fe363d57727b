"""Roles, units and directions, in any table of links."""

import pandas as pd
import pytest
from pytest import approx

import tapkit
from tests.commands import tapkit_command, tapkit_json
from tests.readers.asking import answered, asked
from tests.small import T_NETWORK, write_t

TRIPS = {"origin": [1], "destination": [2], "trips": [300]}


def read(*, without=(), demand=TRIPS, options=None, **columns):
    usual = {"from": 1, "to": 2, "free_flow_time": 10, "capacity": 100}
    row = {title: x for title, x in (usual | columns).items() if title not in without}
    is_one = not any(isinstance(x, list) for x in row.values())
    return tapkit.read_problem(pd.DataFrame([row] if is_one else row), demand, **options or {})


def with_options(**columns):
    return lambda **options: read(options=options, **columns)


def test_a_missing_column_is_asked_for():
    links = with_options(without=["capacity"], name="x", CAP_AM=7)
    assert answered(links, answers={"columns": {"capacity": "CAP_AM"}}).network.capacity == [7]
    trips = with_options(demand={"o": [1], "d": [2], "OD_FLOW": [5]})
    assert answered(trips, answers={"columns": {"trips": "OD_FLOW"}}).demand.total == 5


@pytest.mark.parametrize(
    "columns",
    [
        {"without": ["free_flow_time"], "ST_NAME": "High Street", "MINS": 3},
        {"without": ["free_flow_time"], "speed_kmh": 50, "width_metres": 7, "MINS": 3},
        {"demand": {"o": [1], "d": [2], "trip_id": [7], "MINS": [3]}},
    ],
)
def test_a_column_that_cannot_be_right_is_not_offered(columns):
    (question,) = asked(with_options(**columns))
    assert {x.title for x in question.answers} == {"MINS"}


def test_a_named_column_wins_in_any_table(tmp_path):
    (tmp_path / "links.csv").write_text("X,Y,time,capacity,CAP_AM,CAP_PM\n1,2,10,1,2,3\n")
    (tmp_path / "demand.csv").write_text("o,d,trips,OD_FLOW\n1,2,1,300\n")
    titles = 'from_node_id = "X"\nto_node_id = "Y"\ncapacity = "CAP_AM"\ntrips = "OD_FLOW"'
    (tmp_path / "s.toml").write_text(f'network = "links.csv"\n[columns]\n{titles}')
    assert tapkit.read_problem(tmp_path / "s.toml").network.capacity.tolist() == [2]
    found = tapkit_json("check", tmp_path / "s.toml", "--column", "capacity=cap pm")
    roles = {use["column"]: use["role"] for use in found["columns"]}
    assert (roles["CAP_PM"], roles["CAP_AM"], roles["trips"]) == (
        "capacity",
        "kept as your own",
        "not read",
    )
    assert found["demand"]["total"] == 300


@pytest.mark.parametrize(
    ("pair", "message"),
    [
        ("capacity=CAP", "has no column 'CAP'"),
        ("capcity=x", "Did you mean 'capacity'"),
        ("capacity", "Write ROLE=NAME"),
        ("penalty=x", "no table has that"),
    ],
)
def test_a_slip_in_naming_a_column(pair, message):
    with pytest.raises(tapkit.InputError, match=message):
        read(options={"column": pair})


@pytest.mark.parametrize(
    ("columns", "options", "minutes"),
    [
        ({"length": 500, "speed": 10}, {"length_unit": "m", "speed_unit": "m/s"}, 500 / 600),
        ({"length_km": 3, "speed (mph)": 60}, {}, 3 / 1.609344),
        ({"length (m)": 3, "speed": 60}, {"length_unit": "mile"}, 3),
        ({"length_m": 1000, "maxspeed": "30 km/h"}, {}, 2),
        ({"length_km": 1}, {"default_speed": 20}, 3),
        ({"length": 600, "freespeed": 10, "permlanes": 2}, {}, 1),
        ({"time": 90}, {"time_unit": "s"}, 1.5),
        ({"time (h)": 2}, {}, 2),
        ({"time_am": 3, "time_pm": 4}, {"period": "PM"}, 4),
    ],
)
def test_times(columns, options, minutes):
    network = read(without=["free_flow_time"], options=options, **columns).network
    assert network.free_flow_time == approx([minutes])


def test_the_options_for_links_work_for_tntp(tmp_path):
    write_t(tmp_path, T_NETWORK.replace("link_type", "lanes").replace("0\t1\t;", "0\t3\t;"))
    network = tapkit.read_problem(
        tmp_path, time_unit="h", capacity_per="lane", period_hours=2
    ).network
    assert (network.free_flow_time.tolist(), network.capacity.tolist()) == (
        [600, 1200],
        [600, 1200],
    )


def test_a_tntp_header_may_give_capacity_per_lane(tmp_path):
    text = T_NETWORK.replace("link_type", "lanes").replace("0\t1\t;", "0\t3\t;")
    write_t(tmp_path, "<ORIGINAL HEADER>~ from to capacity (per lane)\n" + text)
    assert tapkit.read_problem(tmp_path).network.capacity.tolist() == [300, 600]
    assert tapkit.read_problem(tmp_path, capacity_per="link").network.capacity.tolist() == [
        100,
        200,
    ]


@pytest.mark.parametrize(
    ("columns", "tails", "capacities"),
    [
        ({"dir": 0, "AB_CAP": 1, "BA_CAP": 2}, [1, 2], [1, 2]),
        ({"dir": -1, "capacity_ab": 1, "capacity_ba": 2}, [2], [2]),
        ({"dir": 0, "capacity_ab": None, "capacity_ba": 2}, [1, 2], [100, 2]),
        ({"cap_ab": 1, "cap_ba": 2}, [1, 2], [1, 2]),
        ({"cap_ab": 1, "cap_ba": 0}, [1], [1]),
        ({"oneway": False}, [1, 2], [100, 100]),
        ({"two_way": 1}, [1, 2], [100, 100]),
        ({"oneway": "nein"}, [1, 2], [100, 100]),
        ({"oneway": "yes"}, [1], [100]),
        ({"oneway": ["B", "T"], "to": [2, 3]}, [1, 2, 3], [100] * 3),
    ],
)
def test_directions(columns, tails, capacities):
    network = read(**columns).network
    assert (network.from_node_id.tolist(), network.capacity.tolist()) == (tails, capacities)


@pytest.mark.parametrize(
    ("title", "cell"), [("direction", "NB"), ("direction", 2), ("oneway", "F")]
)
def test_a_direction_that_is_not_understood_is_asked_about(title, cell):
    assert (
        len(answered(with_options(**{title: cell}), answers={"columns": {title: ""}}).network) == 1
    )


def test_a_two_way_row_needs_figures_for_both_ways():
    with pytest.raises(
        tapkit.InputError, match=r"link 1 \(2 to 1\) has a blank or NaN for capacity"
    ):
        read(without=["capacity"], direction=0, capacity_ab=5)
    assert read(direction=0, toll_ab=1, options={"toll_factor": 1}).network.toll.tolist() == [1, 0]


def test_marked_centroids_are_closed_in_any_dialect():
    nodes = {"node_id": [1, 2, 3], "is_centroid": [1, 1, 1]}
    roads = {"from": [1, 3, 1, 4], "to": [3, 2, 4, 2], "free_flow_time": [1, 1, 9, 9]}
    assert tapkit.solve(read(options={"nodes": nodes}, **roads)).flows.tolist() == [0, 0, 300, 300]


@pytest.mark.parametrize(
    ("columns", "options", "advice"),
    [
        ({"from": 2, "to": 1}, {}, "--links two-way, 300 of"),
        ({"allowed_uses": "bus"}, {}, "--use any"),
        (
            {"from": [1, 3], "to": [3, 2]},
            {"nodes": {"node_id": [3], "is_centroid": [1]}},
            "--centroids open",
        ),
        (
            {"from": [1, 3], "to": [3, 2]},
            {"turns": {"from_link": [1], "to_link": [2], "penalty": ["banned"]}},
            "Without the bans",
        ),
        ({"from": 2, "to": 1, "allowed_uses": "bus"}, {}, "several readings together"),
    ],
)
def test_stranded_trips_name_their_likely_cause_first(columns, options, advice):
    with pytest.raises(
        tapkit.InputError, match=rf"(?s)likely cause: [^\n]*{advice}.*--unreachable"
    ) as caught:
        tapkit.solve(read(options=options, **columns))
    assert str(caught.value).count("likely cause") == 1


def test_check_shows_each_column_with_its_role_and_unit(tmp_path):
    (tmp_path / "links.csv").write_text(
        "from,to,length (ft),speed_mph,cap,[bold]x\n1,2,5280,60,9,y\n"
    )
    (tmp_path / "demand.csv").write_text("o,d,trips\n1,2,1\n")
    rows = [
        " ".join(line.split()) for line in tapkit_command("check", tmp_path).stdout.splitlines()
    ]
    for row in (
        "length (ft) length foot",
        "speed_mph speed mph",
        "cap capacity per link",
        "[bold]x kept as your own",
    ):
        assert row in rows


@pytest.mark.parametrize("options", [{"period": "pm"}, {}])
def test_a_road_stays_two_way_where_another_column_gives_its_capacity(options):
    options = options | {"columns": {"capacity": "CAP_PM"}}
    problem = read(without=["capacity"], AB_CAP=9, BA_CAP=8, CAP_PM=7, options=options)
    assert problem.network.capacity.tolist() == [7, 7]


def test_a_period_may_follow_the_direction():
    problem = read(capacity_ab_pm=8, capacity_ba_pm=7, options={"period": "pm"})
    assert problem.network.capacity.tolist() == [8, 7]


@pytest.mark.parametrize(
    "columns",
    [
        {"capacity_a": 1, "capacity_b": 2, "cap_pm_ab": 3, "cap_pm_ba": 4},
        {"capacity (AM)": 1, "capacity": 2, "capacity_ab": 3, "capacity_ba": 4},
    ],
)
def test_only_the_periods_columns_override_those_by_direction(columns):
    links = {title: [x] for title, x in {"from": 1, "to": 2, "time": 1, **columns}.items()}
    assert tapkit.read_problem(links, TRIPS, period="pm").network.capacity.tolist() == [3, 4]


@pytest.mark.parametrize("cell", ["", "tbc"])
def test_overridden_columns_without_figures_give_no_direction(cell):
    columns = {"time_ab": 1, "time_ba": 2, "cap_ab": cell, "cap_ba": cell, "mine": 7}
    options = {"columns": {"capacity": "mine"}}
    problem = read(without=["capacity", "free_flow_time"], options=options, **columns)
    assert problem.network.free_flow_time.tolist() == [1, 2]


def test_figures_for_the_way_back_need_a_direction():
    problem = answered(
        with_options(AB_TOLL=1, BA_TOLL=2), answers={"links": "two-way"}, toll_factor=1
    )
    assert problem.network.toll.tolist() == [1, 2]


@pytest.mark.parametrize("corner", ["To\nFrom", "Destination\nOrigin"])
def test_the_upper_word_of_a_split_corner_is_for_the_columns(tmp_path, corner):
    (matrix := tmp_path / "od.csv").write_text(f'"{corner}",1,2\n1,0,9\n2,0,0\n')
    assert tapkit.solve(read(demand=matrix)).flows.tolist() == [9]


def test_a_period_may_be_glued_to_a_title_by_direction():
    problem = read(dir=0, CAPPM=3, AB_CAPPM=1, BA_CAPPM=2, options={"period": "pm"})
    assert problem.network.capacity.tolist() == [1, 2]


@pytest.mark.parametrize("title", ["speed_pm", "speed (PM)", "PMSpeed"])
def test_a_time_and_a_speed_that_differ_are_asked_about(title):
    links, units = with_options(length_km=1, **{title: 30}), {"period": "pm", "speed_unit": "kmh"}
    assert answered(links, answers={"time_from": "speed"}, **units).network.free_flow_time == [2]
    assert links(time_from="column", **units).network.free_flow_time == [10]


@pytest.mark.parametrize(
    ("columns", "answers"),
    [
        ({"capacity (PM 2030)": 7}, {"capacity": "capacity (PM 2030)"}),
        ({"demand": TRIPS | {"car_pm": [7]}}, {"trips": "car_pm"}),
    ],
)
def test_an_unknown_title_for_the_period_is_not_passed_over(columns, answers):
    problem = answered(with_options(**columns), answers={"columns": answers}, period="PM")
    assert 7 in (problem.network.capacity[0], problem.demand.total)


@pytest.mark.parametrize(
    ("title", "minutes"), [("MPH_LIMIT", 1.2427), ("FFMPH", 1.2427), ("V (km/h) peak hour", 2)]
)
def test_a_named_title_may_state_its_unit(title, minutes):
    options = {"columns": {"speed": title}}
    problem = read(without=["free_flow_time"], length_km=1, options=options, **{title: 30})
    assert problem.network.free_flow_time == approx([minutes], rel=1e-4)


@pytest.mark.parametrize("stem", ["AM", "K (AM)"])
def test_a_stem_names_a_pair(stem):
    pair = {"AB_AM": 1, "BA_AM": 2} if stem == "AM" else {"k_AB (AM)": 1, "k_BA (AM)": 2}
    problem = read(without=["capacity"], dir=0, options={"columns": {"capacity": stem}}, **pair)
    assert problem.network.capacity.tolist() == [1, 2]


def test_lanes_may_be_by_direction():
    problem = read(dir=0, AB_LANES=2, BA_LANES=3, options={"capacity_per": "lane"})
    assert problem.network.capacity.tolist() == [200, 300]


def test_link_types_fill_only_what_a_link_lacks():
    types = {
        "road_type": ["Motorway", "street"],
        "speed (km/h)": [120, 30],
        "lanes": [3, 1],
        "capacity": [2000, 700],
        "alpha": [0.5, None],
    }
    roads = {"to": [2, 3, 4], "road_type": ["motorway", "street", "motorway"], "length_km": 2}
    own = {"free_flow_time": None, "capacity": [None, 0, 50], "speed_kmh": [None, None, 60]}
    network = read(options={"link_types": types}, **roads, **own).network
    assert network.free_flow_time == approx([1, 4, 2])
    assert network.capacity.tolist() == [6000, 700, 50]
    assert network.alpha.tolist() == [0.5, 0.15, 0.5]
    with pytest.raises(tapkit.InputError, match=r"row 2: .*capacity"):
        read(options={"link_types": {k: x[:1] for k, x in types.items()}}, **roads, **own)


def test_a_cells_own_unit_wins_over_the_option():
    roads = with_options(without=["free_flow_time"], to=[2, 3], length_km=1, speed=["30 mph", "50"])
    assert roads(speed_unit="kmh").network.free_flow_time == approx([2 / 1.609344, 1.2])


@pytest.mark.parametrize("speed", ["30..5 mph", "", "0"])
def test_a_faulty_speed_is_named(speed):
    with pytest.raises(tapkit.InputError, match=r"row 2: .*speed"):
        read(without=["free_flow_time"], to=[2, 3], length_km=1, speed_kmh=["30", speed])


def test_capacities_by_type_need_lanes():
    roads = with_options(without=["capacity"], type="a", THRU_LANES=3)
    options = {"link_types": {"type": ["a"], "capacity": [2000]}}
    problem = answered(roads, answers={"columns": {"lanes": "THRU_LANES"}}, **options)
    assert problem.network.capacity == [6000]


@pytest.mark.parametrize("options", [{}, {"period_hours": 3}])
def test_a_capacity_for_several_hours_is_not_multiplied_again(options):
    roads = with_options(without=["capacity"], CAP_3HR=8100)
    ((answer,),) = [x.answers for x in asked(roads, **options)]
    assert roads(**options | answer.keywords).network.capacity == approx([8100])


@pytest.mark.parametrize(
    ("columns", "code"),
    [
        ({"tod": ["AM", "PM"], "capacity": [1, 2]}, "rows"),
        ({"mode": ["car", "bus"], "capacity": [1, 2]}, "unused-column"),
        ({"from": [1, 2], "to": [2, 1], "direction": ["AB", "BA"]}, "direction"),
        ({"toll": None, "toll_2040": 5}, "unused-column"),
        ({"to": [2, 3], "capacity": ["1.200", 900]}, "decimal"),
    ],
)
def test_what_could_be_read_in_two_ways(columns, code):
    assert [x.code for x in asked(with_options(**columns))] == [code]


def test_a_toll_is_asked_for_the_class_that_lacks_one(tmp_path):
    (tmp_path / "links.csv").write_text("from,to,time,cap,toll_car,toll_trk\n1,2,1,9,2,5")
    (tmp_path / "od.csv").write_text("o,d,car,hgv\n1,2,1,1")
    classes = (f'[[class]]\nname = "{x}"\ndemand = "od.csv"\n' for x in ("car", "hgv"))
    (path := tmp_path / "s.toml").write_text('network = "links.csv"\n' + "".join(classes))
    for title, tolls in (("toll_trk", [2, 5]), ("", [2, 0])):
        answers = {"columns": {"hgv.toll": title}}
        problem = answered(tapkit.read_problem, path, toll_factor=1, answers=answers)
        assert [x[0] for x in problem.tolls] == tolls
