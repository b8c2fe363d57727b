"""Which row is taken for the header of the links."""

import pytest

import tapkit
from tests.readers.test_columns import TRIPS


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
    assert problem.network.capacity.tolist() == [9]
    assert "above the header" not in " ".join(problem.notes)


@pytest.mark.parametrize("first", ["1,2,10,9", "A,B,10,"])
def test_a_second_header_does_not_drop_the_links_above_it(tmp_path, first):
    text = f"from,to,time,cap\n{first}\nid,from,to,time,cap\n3,1,2,5,50\n"
    (links := tmp_path / "links.csv").write_text(text)
    with pytest.raises(tapkit.InputError, match="line 3"):
        tapkit.read_problem(links, TRIPS)


@pytest.mark.parametrize(
    "above",
    [
        "from,to,time\n2,1,10",
        "id,name,from,to,length,speed,capacity\n7,Mill Lane,2,1,1,50,NA",
        "from,to,t,c\n2,1,10,9",
        "Links\n2,1,10,9",
    ],
)
def test_links_above_the_header_are_not_dropped_in_silence(tmp_path, above):
    (links := tmp_path / "links.csv").write_text(f"{above}\nfrom,to,time,capacity\n1,2,10,9\n")
    warning = tapkit.read_problem(links, TRIPS).notes[0]
    assert "links.csv, line 2: this looks like a link, but it is above the header" in warning
