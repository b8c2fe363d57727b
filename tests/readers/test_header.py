"""Which row is taken for the header."""

import pandas as pd
import pytest

import tapkit
from tests.readers.test_columns import TRIPS, read


def test_a_title_may_be_wrapped(tmp_path):
    header = 'from,to,"Capacity\n(veh/h)","Time\n(min)"\n'
    (links := tmp_path / "links.csv").write_text(f"{header}1,2,900,10\n")
    assert tapkit.read_problem(links, TRIPS).network.capacity.tolist() == [900]
    links.write_text(f"{header}1,2,many,10\n")
    with pytest.raises(tapkit.InputError, match="line 4"):
        tapkit.read_problem(links, TRIPS)


@pytest.mark.parametrize(
    "text",
    [
        "Travel time from 2019 to 2040\nfrom,to,time,capacity\n1,2,10,9\n",
        "From,To,Free,Link\nfrom,to,time,cap\n1,2,10,9\n",
        "from,to,time,,\nfrom,to,time,capacity,toll\n1,2,10,9,0\n",
        "from,to,length,\n\nin km,,,\nfrom,to,time,capacity\n1,2,10,9\n",
        "from,to,time\nfrom;to;time;capacity\n1;2;10;9\n",
        "Travel time from A to B\nfrom to time capacity\n1 2 10 9\n",
        "Time and capacity from A to B\nfrom,to,length,speed,capacity\n1,2,1,50,9\n",
        "From,To,Total\nJan,Dec,all\nfrom,to,time,capacity\n1,2,10,9\n",
        "Scenario,From,To\nAM peak,07:00,09:00\nfrom,to,time,capacity\n1,2,10,9\n",
        "Origin,Destination,Time,Link capacity\nfrom,to,time,capacity\n1,2,10,9\n",
        "from,to,length\nfrom,to,travel_time,capacity\n1,2,10,9\n",
        "Link time and capacity from A to B\nExported 12 March 2024 by the county council staff\n"
        "from,to,length,speed,capacity\n1,2,1,50,9\n",
        "from,to,time\nfrom to time capacity\n1 2 10 9\n",
        "Scenario,Base,2040\nfrom,to,time,capacity\n1,2,10,9\n",
        "Totals,,10,9\nfrom,to,time,capacity\n1,2,10,9\n",
        "From,To,Length,Speed,Capacity\nA,B,length,speed,capacity\n1,2,1,50,9\n",
        "From,To,Time,Link capacity\nnode,node,min,veh/h\nfrom,to,time,capacity\n1,2,10,9\n",
        "from,to,vdf_fftt1,vdf_cap1,my note\n1,2,1,9,changed speed from 50 to 30\n"
        "1,2,1,9,was 50 in the 2019 base model\n",
        "from,to,,\n\nfrom,to,time,capacity\n1,2,10,9\n",
        "Links by id, origin, destination\nfrom to time capacity\n1 2 10 9\n",
        "from;to;time;capacity;note\n1;2;10;9;checked: id, from, to, lanes, speed, time\n",
        "Links from 2019 to 2040\nExported 12 March 2024\nfrom,to,time,capacity\n1,2,10,9\n",
        "from, to, time, capacity, link type\n1, 2, 10, 9, 3\n",
        "from,to,time,capacity,note\n1,2,10,9,New link from A to B with 2 lanes and speed 50\n",
    ],
)
def test_no_other_line_or_split_beats_the_header(tmp_path, text):
    (links := tmp_path / "links.csv").write_text(text)
    problem = tapkit.read_problem(links, TRIPS)
    assert problem.network.capacity.tolist() == [9] * max(text.count("\n1,2"), 1)
    assert "above the header" not in " ".join(problem.notes)


@pytest.mark.parametrize(
    ("first", "line"), [("1,2,10,9", 3), ("A,B,10,", 3), ("2,1,NA,NA", 3), ("Old\n1,2,10,9", 4)]
)
def test_a_second_header_does_not_drop_the_links_above_it(tmp_path, first, line):
    text = f"from,to,time,cap\n{first}\nid,from,to,time,cap\n3,1,2,5,50\n"
    (links := tmp_path / "links.csv").write_text(text)
    with pytest.raises(tapkit.InputError, match=f"line {line}"):
        tapkit.read_problem(links, TRIPS)


@pytest.mark.parametrize(
    "above",
    [
        "from,to,time\n2,1,10",
        "id,name,from,to,length,speed,capacity\n7,Mill Lane,B,A,1,50,NA",
        "from;to;length;speed;capacity\n2;1;1;50;9",
        "from,to,t,c\n2,1,10,9",
        "Links\n2,1,10,9",
    ],
)
def test_links_above_the_header_are_not_dropped_in_silence(tmp_path, above):
    (links := tmp_path / "links.csv").write_text(f"{above}\nfrom,to,time,capacity\n1,2,10,9\n")
    warning = tapkit.read_problem(links, TRIPS).notes[0]
    assert "links.csv, line 2: this looks like a link, but it is above the header" in warning


def test_a_frames_numbered_columns_are_no_link():
    frame = pd.DataFrame([["from", "to", "time", "capacity"], [1, 2, 10, 9]])
    assert not tapkit.read_problem(frame, TRIPS).notes


def test_a_geometry_marks_the_header_where_no_figure_does(tmp_path):
    text = 'from,to,\nfrom,to,wkt\n1,2,"LINESTRING (0 0, 3 4)"\n'
    (links := tmp_path / "links.csv").write_text(text)
    options = {"default_speed": 60, "default_capacity": 9, "length_unit": "km"}
    assert tapkit.read_problem(links, TRIPS, **options).network.length.tolist() == [5]


@pytest.mark.parametrize(("title", "is_doubted"), [("time (min)", True), ("time(min)", False)])
def test_a_space_in_a_title_does_not_shift_the_columns_in_silence(tmp_path, title, is_doubted):
    (links := tmp_path / "links.txt").write_text(f"from to {title} capacity lanes\n1 2 10 900 2\n")
    notes = " ".join(tapkit.read_problem(links, TRIPS).notes)
    assert ("line 2: the last column has no value" in notes) == is_doubted


def test_the_brackets_of_a_label_are_not_passed_over_in_silence(tmp_path):
    text = "From,To,Time,Capacity (veh/day)\nInteger,Integer,Real,Real\na,b,time,cap\n1,2,5,24000\n"
    (links := tmp_path / "links.csv").write_text(text)
    assert "'Capacity (veh/day)' stands above cap" in tapkit.read_problem(links, TRIPS).notes[0]


def test_a_blank_between_commas_shifts_nothing(tmp_path):
    (links := tmp_path / "links.csv").write_text("from,to,time,capacity,toll\n1,2,10,9,\n")
    assert not tapkit.read_problem(links, TRIPS).notes


@pytest.mark.parametrize(
    "table",
    [
        "o,d,trips\n1,2,9",
        "o; d; trips\n1; 2; 9",
        "o d trips\n1 2 9",
        "o,d,trips,my note\n1,2,9,to town",
        ",1,2\n1,0,9\n2,0,0",
        "zone 1 2 3 4 5\n1 0 9 0 0 0\n2 0 0 0 0 0",
    ],
)
def test_a_title_is_not_the_header_of_trips(tmp_path, table):
    (demand := tmp_path / "od.csv").write_text(f"Trips by origin and destination\n{table}\n")
    assert tapkit.solve(read(demand=demand)).flows.tolist() == [9]


def test_a_title_is_not_the_header_of_counts(tmp_path):
    (counts := tmp_path / "c.csv").write_text(
        "Link counts 2024,\nlink id,count,road\n1,33,High St\n"
    )
    assert read(options={"counts": counts}).counts.count.tolist() == [33]


@pytest.mark.parametrize("header", ["o d trips", "o d trips (veh/h)", "o d trips\n# cars"])
def test_trips_between_spaces_are_not_dropped_for_a_second_table(tmp_path, header):
    (demand := tmp_path / "od.csv").write_text(f"{header}\n1 2 300\no,d,trips\n1,2,50\n")
    with pytest.raises(tapkit.InputError, match=r"\(column 2\) is blank"):
        read(demand=demand)


@pytest.mark.parametrize(
    "text",
    [
        "origin destination trips distance (km)\n1 2 9 5.5\n2 1 0 5.5",
        "origin destination trips mode note\n1 2 9 car\n2 1 0 car",
        "Origin destination matrix\nzone 1 2\n1 0 9\n2 0 0",
        "Origin destination matrix\nzone, 1, 2\n1, 0, 9\n2, 0, 0",
        "Origin destination list\nBase year 2024\no,d,trips,km\n1,2,9,1\n2,1,0,1",
        "AM peak origin destination matrix\nBase year 2024\nzone,1,2\n1,0,9\n2,0,0",
        "Origin,Destination,\nzone,1.0,2.0\n1,0,9\n2,0,0",
        "Origin,Destination,\n,1,2\n1,0,9\n2,0,0",
        "Rows,origin,Columns,destination\nzone,1,2\n1,0,9\n2,0,0",
        "Origin destination matrix\nBase year 2024\n0,1,2,3\n1,0,9,0\n2,0,0,0\n3,0,0,0",
        "Origin destination matrix\nBase year 2024\nzone,1,2\n1,0,9\n2,0,0",
    ],
)
def test_a_list_and_a_matrix_are_told_apart(tmp_path, text):
    (demand := tmp_path / "od.csv").write_text(text)
    assert tapkit.solve(read(demand=demand)).flows.tolist() == [9]


def test_a_list_between_spaces_is_told_how_to_name_its_trips(tmp_path):
    (demand := tmp_path / "od.txt").write_text("origin destination car hgv\n1 2 30 5\n2 1 4 1\n")
    with pytest.raises(tapkit.InputError, match="--column trips="):
        read(demand=demand)


def test_a_list_between_spaces_may_title_its_trips_by_period(tmp_path):
    (demand := tmp_path / "od.txt").write_text("o d am pm\n1 2 1 9\n2 1 0 0\n")
    assert read(demand=demand, options={"period": "pm"}).demand.total == 9
    with pytest.raises(tapkit.InputError, match="give --period am or pm"):
        read(demand=demand)


@pytest.mark.parametrize(
    "title",
    ["Origin-destination matrix", "From 07:00 to 09:00", "Origin (rows) / Destination (columns)"],
)
def test_a_title_over_the_columns_does_not_turn_a_matrix(tmp_path, title):
    (demand := tmp_path / "od.csv").write_text(f",{title}\nzone,1,2\n1,0,9\n2,0,0\n")
    problem = read(demand=demand)
    assert tapkit.solve(problem).flows.tolist() == [9]
    assert "is taken for a title" in problem.notes[0]


def test_links_between_spaces_are_not_dropped_in_silence(tmp_path):
    text = "from to time capacity note\n2 1 10 9\nfrom,to,time,capacity\n1,2,10,9\n"
    (links := tmp_path / "links.csv").write_text(text)
    assert "line 2: this looks like a link" in tapkit.read_problem(links, TRIPS).notes[0]


@pytest.mark.parametrize(
    ("above", "is_doubted"),
    [("2,1,50", True), ("2\t1\t50", True), ("Base,2024,3", False), ("Peak 7 to 9 in 2024,", False)],
)
def test_trips_above_the_header_are_not_dropped_in_silence(tmp_path, above, is_doubted):
    (demand := tmp_path / "od.csv").write_text(f"o d trips\n{above}\no,d,trips\n1,2,9\n")
    notes = " ".join(read(demand=demand).notes)
    assert ("line 2: this looks like a row of trips" in notes) == is_doubted


def test_a_corner_is_a_zone_however_it_is_written(tmp_path):
    rows = "1,2,1.0,3.0\n1,3,20.0,2.0\n2,1,30.0,4.0\n3,1,40.0,5.0"
    (demand := tmp_path / "od.csv").write_text(f"origin,destination,car,hgv\n{rows}\n")
    with pytest.raises(tapkit.InputError, match="--column trips=car"):
        read(demand=demand)


def test_trips_above_the_header_may_have_text_ids(tmp_path):
    (demand := tmp_path / "od.csv").write_text("B,A,50\norigin,destination,trips\nA,B,9\n")
    assert "line 1: this looks like" in read(demand=demand, **{"from": "A", "to": "B"}).notes[0]


def test_a_fault_in_a_titled_matrix_is_named(tmp_path):
    text = "Origin destination matrix\nBase year 2024\nzone,1,2\n1,0,x\n2,4,0\n"
    (demand := tmp_path / "od.csv").write_text(text)
    with pytest.raises(tapkit.InputError, match=r"line 4: .* is 'x'"):
        read(demand=demand)


@pytest.mark.parametrize("above", ["Origin destination matrix\nBase year 2024\n", "From,To,\n", ""])
def test_a_matrix_may_have_lettered_zones(tmp_path, above):
    (demand := tmp_path / "od.csv").write_text(f"{above}zone,I,J\nI,0,9\nJ,0,0\n")
    assert read(demand=demand, **{"from": "I", "to": "J"}).demand.total == 9


@pytest.mark.parametrize(
    "rows",
    ["1,2,30\n,3,2\n2,1,4\n3,1,7", "EXT,1,3\n1,2,30\n2,1,40\n3,1,7", "1,2,1\n1,1,4\n2,1,2"],
)
def test_a_row_of_a_list_is_not_the_header_of_a_matrix(tmp_path, rows):
    (demand := tmp_path / "od.csv").write_text(f"Origin,Destination,Sum of Trips\n{rows}\n")
    with pytest.raises(tapkit.InputError, match='--column "trips=Sum of Trips"'):
        read(demand=demand)


@pytest.mark.parametrize(
    ("above", "is_doubted"), [("from,to,time,capacity,preload", True), (",,,,Toll study", False)]
)
def test_a_column_that_only_its_label_names_is_not_lost_in_silence(tmp_path, above, is_doubted):
    text = f"{above}\nFrom node,To node,Time,Capacity,Buses\n1,2,10,900,500\n"
    (links := tmp_path / "links.csv").write_text(text)
    warning = tapkit.read_problem(links, TRIPS).notes[0]
    assert ("Buses, below 'preload', is not used" in warning) == is_doubted
    assert ("--column preload=Buses" in warning) == is_doubted


def test_a_missing_column_is_missed_in_the_row_that_is_the_header(tmp_path):
    text = "from,to,capacity,,\n0,50,800,,\n,,,,\nfrom,to,length,speed,capacity\n1,2,2,60,1000\n"
    (links := tmp_path / "links.csv").write_text(text)
    with pytest.raises(tapkit.InputError, match="line 1: found no column for free_flow_time"):
        tapkit.read_problem(links, TRIPS)


def test_a_list_with_numbered_columns_is_no_matrix(tmp_path):
    (demand := tmp_path / "od.csv").write_text("origin,destination,1,2\n1,2,5,6\n2,1,1,2\n")
    with pytest.raises(tapkit.InputError, match="found no column for trips"):
        read(demand=demand)


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ("   1 2 3\n1 0 10 20\n2 30 0 40\n3 50 60 0\n", "or without a corner cell"),
        (",,Destination,\n,,1,2\nOrigin,1,0,10\n,2,30,0\n", "zones down its first column"),
    ],
)
def test_a_matrix_that_is_laid_out_otherwise_is_told_what_it_lacks(tmp_path, text, remedy):
    (demand := tmp_path / "od.csv").write_text(text)
    with pytest.raises(tapkit.InputError, match=remedy):
        read(demand=demand)


def test_a_matrixs_first_zone_may_read_as_an_end(tmp_path):
    (demand := tmp_path / "od.csv").write_text("origin,D,E\nD,0,9\nE,0,0\n")
    assert read(demand=demand, **{"from": "D", "to": "E"}).demand.total == 9


def test_a_list_with_unknown_ends_is_still_told_of_its_periods(tmp_path):
    (demand := tmp_path / "od.csv").write_text("Zone1,Zone2,am,pm\n1,2,3,4\n")
    with pytest.raises(tapkit.InputError, match="give --period am or pm"):
        read(demand=demand)


def test_the_header_below_the_most_title_rows_still_shows_its_first_link(tmp_path):
    titles = "Links from 2019 to 2040\n" + "Exported 12 March 2024\n" * 28
    (links := tmp_path / "links.csv").write_text(f"{titles}from,to,time,capacity\n1,2,10,9\n")
    assert tapkit.read_problem(links, TRIPS).network.capacity.tolist() == [9]
