"""Files in which a plausible reading is the wrong one."""

import pandas as pd
import pytest
from pytest import approx

import tapkit
from tests.readers.test_columns import TRIPS, read

LINKS = "from,to,time,capacity\n1,2,10,100\n"
NODES = "node_id,zone_id\n1,1\n2,2\n"
DEMAND = "origin,destination,trips\n1,2,300\n"
GMNS = "from_node_id,to_node_id,length,capacity"


@pytest.fixture
def folder(tmp_path):
    def write(options=None, **files):
        for name, text in ({"demand": DEMAND} | files).items():
            (tmp_path / (name.replace("__", ".") if "__" in name else f"{name}.csv")).write_text(
                text
            )
        return tapkit.read_problem(tmp_path, **options or {})

    return write


def notes(problem):
    return "\n".join(problem.notes)


def lines(*shapes, points=("0 0", "1000 0"), zone_ids=(1, 2), **columns):
    links = {"geometry": [f"LINESTRING ({x})" for x in shapes], "time": 1, "capacity": 9} | columns
    zones = {"zone_id": list(zone_ids), "geometry": [f"POINT ({x})" for x in points]}
    return tapkit.read_problem(pd.DataFrame(links), TRIPS, nodes=zones)


def test_a_title_of_ten_letters_is_not_taken_for_a_cut_one_in_silence():
    assert read(capacity_a=7).network.capacity.tolist() == [100]
    problem = read(without=["free_flow_time"], free_flow_=3)
    assert "free_flow_ is read as free_flow_time" in notes(problem)


@pytest.mark.parametrize(
    ("titles", "cells", "role", "field", "value"),
    [
        ("vdf_fftt,toll_auto,mine", "5,9,2", "toll", "toll", 2),
        ("vdf_free_speed_mph,mine", "60,30", "speed", "free_flow_time", 2),
        ("vdf_fftt,vdf_type,conic_a,mine", "5,1,9,2", "alpha", "alpha", 2),
    ],
)
def test_a_named_column_beats_the_dialects_own(folder, titles, cells, role, field, value):
    options = {"columns": {role: "mine"}, "length_unit": "mile"}
    problem = folder(options, link=f"{GMNS},{titles}\n1,2,1,100,{cells}\n", node=NODES)
    assert getattr(problem.network, field) == approx([value])


def test_a_periods_column_beats_those_of_the_directions():
    problem = read(capacity_ab=1, capacity_ba=2, capacity_PM=7, dir=0, options={"period": "PM"})
    assert problem.network.capacity.tolist() == [7, 7]


def test_a_period_chooses_the_trips_too(folder):
    demand = "o,d,trips_AM,trips_PM\n1,2,1,2\n2,1,2,1.5\n"
    with pytest.raises(tapkit.InputError, match="--column trips=trips_"):
        folder(links=LINKS, demand=demand)
    problem = folder({"period": "PM"}, links=LINKS, demand=demand)
    assert problem.demand.total == 3.5
    assert "for PM" not in notes(problem).replace("period PM", "")
    assert "no column and no row for PM" in notes(folder({"period": "PM"}, links=LINKS))


def test_a_period_with_no_columns_has_those_of_the_first(folder):
    link = f"{GMNS},VDF_fftt1,VDF_cap1\n1,2,1,100,5,777\n"
    problem = folder({"period": "2"}, link=link, node=NODES)
    assert problem.network.capacity.tolist() == [777]
    assert "no column is for the period 2" in notes(problem)


def test_the_id_of_a_centroid_is_not_a_node(folder):
    links = 'from,to,time,capacity,wkt\n1,2,1,9,"LINESTRING (0 0, 1000 0)"\n'
    problem = folder(links=links, centroids="id,zone_id,x,y\n1,2,1000,0\n2,1,0,0\n")
    assert problem.network.zone_nodes == {1: [1], 2: [2]}


def test_points_with_no_zone_ids_are_refused():
    with pytest.raises(tapkit.InputError, match="no point has a zone id"):
        lines("0 0, 1000 0", zone_ids=("", ""))


def test_two_roads_that_are_drawn_oppositely_stay_two():
    assert len(lines("0 0, 500 9, 1000 0", "1000 0, 500 -9, 0 0", oneway="no").network) == 4
    assert len(lines("0 0, 500 9, 1000 0", "1000 0, 500 9, 0 0", oneway="no").network) == 2


def test_a_reversed_row_is_no_reverse_of_a_row_that_runs_its_way():
    network = read(**{"from": [1, 2], "to": [2, 1]}, oneway=["no", "-1"]).network
    assert network.from_node_id.tolist() == [1, 2, 1]


@pytest.mark.parametrize("code", [0, -1])
def test_a_direction_that_only_numbers_the_two_rows_of_a_road(code):
    assert "there twice" in notes(read(**{"from": [1, 2], "to": [2, 1]}, direction=[1, code]))


def test_one_way_as_y_and_n():
    assert len(read(**{"from": [1, 2], "to": [2, 3]}, oneway=["Y", "N"]).network) == 3


def test_a_line_that_ends_on_a_bend():
    assert "ends on a bend" in notes(lines("0 0, 500 0, 1000 0", "500 0, 500 700"))


def test_a_layers_source_is_no_node_id():
    assert len(lines("0 0, 1000 0", source="survey").network) == 1


def test_titles_that_are_only_a_unit():
    options = {"columns": {"length": "METERS", "speed": "MPH"}}
    problem = read(without=["free_flow_time"], METERS=16.09344, MPH=60, options=options)
    assert problem.network.free_flow_time == approx([0.01])


def test_two_directions_in_two_units_are_refused():
    with pytest.raises(tapkit.InputError, match="different units"):
        read(without=["free_flow_time"], length=1, speed_mph_ab=30, speed_kmh_ba=50)


def test_lengths_that_may_be_miles_or_metres():
    assert "in doubt" in notes(read(without=["free_flow_time"], length=45, speed=50))


def test_a_capacity_per_lane():
    per_lane = {"without": ["capacity"], "capacity (veh/h/ln)": 900}
    assert read(**per_lane, lanes=2).network.capacity.tolist() == [1800]
    assert "no column for lanes" in notes(read(**per_lane))


def test_marks_that_may_separate_thousands(folder):
    assert "separates thousands" in notes(folder(links="from\tto\ttime\tcap\n1\t2\t5\t1.800\n"))
    problem = folder({"decimal": "comma"}, links="from,to,time,cap\n1,2,5.5,1.800\n")
    assert "not that of --decimal" in notes(problem)


@pytest.mark.parametrize("name", ["nodes", "node", "centroids"])
@pytest.mark.parametrize("text", ["zone,name\n1,a\n", "node_id,zone_id\n,1\n", "node_id\n1\n"])
def test_a_table_of_nodes_that_plain_links_do_not_need(folder, name, text):
    assert "The table is left out" in notes(folder(links=LINKS, **{name: text}))


def test_side_files_that_hold_no_table(folder):
    link = f"{GMNS},vdf_fftt\n1,2,1,100,5\n"
    problem = folder(link=link, node=NODES, config__json="{}", settings__xlsx="broken")
    assert "config.json" in notes(problem)
    assert "The table is left out" in notes(problem)


def test_only_centroids_are_closed_and_a_plain_file_says_so(folder):
    problem = folder(links=LINKS, nodes="node_id,node_type\n1,centroid\n2,non-centroid\n")
    assert problem.network.closed_nodes.tolist() == [1]
    assert "--centroids open" in notes(problem)


def test_vdf_type_comes_before_a_column_named_delay(folder):
    problem = folder(link=f"{GMNS},vdf_fftt,vdf_type,delay\n1,2,1,100,5,3,0.4\n", node=NODES)
    assert problem.network.delay.tolist() == ["bpr2"]


@pytest.mark.parametrize(
    ("text", "origin"),
    [("To,1,2\n1,0,5\n2,0,0\n", 1), ("Sum,Origin,\nZone,1,2\n1,0,5\n2,0,0\n", 2)],
)
def test_a_word_that_is_about_the_columns_of_a_square_table(folder, text, origin):
    problem = folder(links=LINKS, demand=text)
    assert problem.demand.zones[problem.demand.origins].tolist() == [origin]
    assert "each row is" in notes(problem)


def test_a_frame_whose_columns_are_named_as_the_origins():
    frame = pd.DataFrame([[0, 5], [0, 0]], index=[1, 2], columns=pd.Index([1, 2], name="origin"))
    demand = read(demand=frame).demand
    assert demand.zones[demand.origins].tolist() == [2]


@pytest.mark.parametrize("demand", [pd.DataFrame(), {"origin": 1, "destination": 2, "trips": 3}])
def test_frames_that_hold_no_table(demand):
    with pytest.raises(tapkit.InputError, match=r"no column|single value"):
        read(demand=demand)


@pytest.mark.filterwarnings("ignore:These columns")
def test_a_column_may_have_the_name_of_an_argument():
    row = {"from_node_id": 1, "to_node_id": 2, "free_flow_time": 1, "capacity": 1, "source": "x"}
    assert tapkit.Network(**pd.DataFrame([row])).attributes["source"].tolist() == ["x"]


@pytest.mark.parametrize(
    ("columns", "advice"),
    [
        ({"base_toll": 3}, "--column toll=base_toll"),
        ({"two_way": "yes"}, "0 for both ways"),
        ({"active": "no"}, "'closed' on closed links"),
        ({"AB_CAP_PM": 5}, "--column capacity_ab=AB_CAP_PM"),
        ({"AB_X": 5, "BA_X": 6, "options": {"column": "capacity=AB_X"}}, "--column capacity=X"),
        ({"n": 2, "options": {"column": "lanes=n"}}, "--capacity-per lane"),
        ({"demand": TRIPS | {"trips_pm": [4]}}, "--column trips=trips_pm"),
    ],
)
def test_advice_leads_to_the_right_reading(columns, advice):
    assert advice in notes(read(**columns))


def test_a_number_among_text_is_kept_as_it_is():
    attributes = read(to=[2, 3], remark=[1.125, "x"]).network.attributes
    assert attributes["remark"].tolist() == ["1.125", "x"]


@pytest.mark.parametrize(
    "comment",
    [
        "Here capacity is hourly, length in miles, time in minutes, speed mph",
        "start point end point capacity length time b power speed toll type",
    ],
)
def test_a_comment_that_does_not_place_tntps_columns(folder, comment):
    text = f"<NUMBER OF ZONES> 2\n<END OF METADATA>\n~ {comment}\n1 2 100 3 10 0.15 4 0 0 1 ;\n"
    network = folder(x_net__tntp=text).network
    assert (network.capacity.tolist(), network.free_flow_time.tolist()) == ([100], [10])


@pytest.mark.parametrize(
    ("rows", "is_hinted"),
    [
        (",,min,veh/h\n1,2,10,100", True),
        ("id,id,min,veh/h\n1,2,10,100", True),
        ("1,2,10,100\nSource: survey of 2024", True),
        ("1,2,10,100\n1,,10,100", False),
    ],
)
def test_a_row_of_units_or_a_footnote_is_known_for_one(folder, rows, is_hinted):
    with pytest.raises(tapkit.InputError) as refusal:
        folder(links=f"from,to,time,capacity\n{rows}\n")
    assert ("If this row holds units or a note" in str(refusal.value)) == is_hinted


@pytest.mark.parametrize(("first", "is_doubted"), [("1", True), ("#1", False)])
def test_a_link_that_looks_commented_out_is_named(folder, first, is_doubted):
    problem = folder(links=f"link_id,from,to,time,capacity\n{first},1,2,10,100\n#2,1,2,20,200\n")
    assert len(problem.network) == 2
    assert ("line 3: this row starts with #" in notes(problem)) == is_doubted


def test_a_mark_in_a_blank_column_looks_like_a_comment_too(folder):
    problem = folder(links="note,from,to,time,capacity\n,1,2,10,100\n#,1,2,20,200\n")
    assert "line 3: this row starts with #" in notes(problem)
