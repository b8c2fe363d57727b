import numpy as np
import pytest
from pytest import approx

import tapkit
from tests.commands import read_rows, tapkit_command, tapkit_json
from tests.public import OPTIMA, data_path
from tests.readers.asking import answered, asked

NODES = "node_id,zone_id,x_coord,y_coord\n1,10,,\n2,20,,\n3,,,\n"
DEMAND = "o_zone_id,d_zone_id,volume\n10,20,300\n"
HEAD = "link_id,from_node_id,to_node_id,length,free_speed,capacity,lanes"


def folder_with(folder, links, **files):
    usual = {"node": NODES, "demand": DEMAND, "config": "long_length,speed\nmile,mph\n"}
    for name, text in ({"link": links} | usual | files).items():
        (folder / (name if "." in name else f"{name}.csv")).write_text(text)
    return folder


def read(folder, more_titles="", more_cells="", files=None, **options):
    links = f"{HEAD}{more_titles}\na b,1,2,2,60,900,2{more_cells}\n"
    return tapkit.read_problem(folder_with(folder, links, **files or {}), **options)


PERIOD = {"settings": "demand_period_starting_hours,demand_period_ending_hours\n6,9\n"}


@pytest.mark.parametrize(
    ("titles", "cells", "files", "options", "capacity"),
    [
        ("", "", {}, {}, 1800),
        ("", "", {}, {"capacity_per": "link"}, 900),
        (",vdf_plf", ",0.5", PERIOD, {}, 2700),
        (",vdf_plf", ",0.5", PERIOD, {"period_hours": 2, "plf": 1}, 3600),
        (",VDF_cap1", ",1234", PERIOD, {}, 1234),
        (",VDF_cap1", ",", {}, {}, 1800),
    ],
)
def test_capacity(tmp_path, titles, cells, files, options, capacity):
    assert read(tmp_path, titles, cells, files, **options).network.capacity.tolist() == [capacity]


@pytest.mark.parametrize(
    ("titles", "cells", "files", "options", "minutes"),
    [
        ("", "", {}, {}, 2),
        (",VDF_fftt1", ",7", {}, {}, 7),
        (",vdf_fftt", ",", {}, {}, 2),
        (",vdf_fftt", ",7", {}, {"time_from": "speed"}, 2),
        ("", "", {"config": "long_length,speed\nkilometer,mph\n"}, {}, 2 / 1.609344),
        ("", "", {}, {"length_unit": "m", "speed_unit": "kmh"}, 0.002),
    ],
)
def test_time(tmp_path, titles, cells, files, options, minutes):
    assert read(tmp_path, titles, cells, files, **options).network.free_flow_time == approx(
        [minutes]
    )


def test_units_that_nothing_states_are_asked_for(tmp_path):
    folder_with(tmp_path, f"{HEAD}\n1,1,2,500,30,900,1\n", config="crs\n4326\n")
    problem = answered(
        tapkit.read_problem, tmp_path, answers={"length_unit": "m", "speed_unit": "kmh"}
    )
    assert problem.network.free_flow_time == approx([1])


@pytest.mark.parametrize(
    ("titles", "cells", "options", "tails"),
    [
        (",directed", ",", {}, [1]),
        (",directed", ",FALSE", {}, [1, 2]),
        (",directed", ",0", {"links": "one-way"}, [1]),
        (",dir_flag", ",-1", {}, [1]),
        (",directed", ",0\nr,2,1,2,60,900,2,0", {"opposite_rows": "same-road"}, [1, 2]),
    ],
)
def test_direction(tmp_path, titles, cells, options, tails):
    assert read(tmp_path, titles, cells, **options).network.from_node_id.tolist() == tails


@pytest.mark.parametrize(
    ("uses", "files", "is_open"),
    [
        ("all", {}, True),
        ("closed", {}, False),
        ("carpool;bus", {}, False),
        ("motor", {"use_group": 'use_group,uses\nmotor,"light, bus"\nlight,car\n'}, True),
        ("pc", {"use_group": "mode,description\nc,car\np,pedestrian\n"}, True),
    ],
)
def test_uses(tmp_path, uses, files, is_open):
    assert read(tmp_path, ",allowed_use", f",{uses}", files).usable.tolist() == [is_open]
    assert read(tmp_path, ",allowed_use", f",{uses}", files, use="any").usable.all()


def test_an_unknown_delay_type_is_refused_by_name(tmp_path):
    with pytest.raises(tapkit.InputError, match=r"line 2: .*'vdf_type 2'"):
        tapkit.solve(read(tmp_path, ",vdf_type", ",2"))
    assert tapkit.solve(read(tmp_path, ",vdf_type", ",2", delay="bpr")).converged


@pytest.mark.parametrize(
    "files",
    [
        {"mode_type": "mode_type,vot,pce,demand_file\ntrk,30,2,demand.csv\n"},
        {
            "settings.yml": "agents: [{type: t, name: trk, vot: 30, pce: 2}]\n"
            "demand_files: [{file_name: demand.csv, agent_type: t, period: AM}]"
        },
    ],
)
def test_classes_with_their_own_tolls(tmp_path, files):
    result = tapkit.solve(read(tmp_path, ",vdf_toll,vdf_toll_trk", ",1,3", files))
    assert result.flows.tolist() == [600]
    assert result.links["cost_trk"] - result.times == approx([6])


def test_zones_and_centroids(tmp_path):
    links = f"{HEAD}\n1,1,3,1,60,900,1\n2,3,2,1,60,900,1\n3,1,2,9,60,900,1\n4,2,4,1,60,900,1\n"

    def flows(nodes, **options):
        folder_with(tmp_path, links, node=f"node_id,zone_id,is_centroid\n{nodes}\n4,0,\n")
        return tapkit.solve(tapkit.read_problem(tmp_path, **options)).flows[:3].tolist()

    assert flows("1,10,\n2,20,\n3,30,") == [0, 0, 300]
    assert flows("1,10,\n2,20,\n3,30,", centroids="open") == [300, 300, 0]
    assert flows("1,10,\n2,20,\n3,20,") == [300, 0, 0]
    assert flows("1,10,\n2,20,1\n3,20,0") == [300, 300, 0]
    with pytest.raises(tapkit.InputError, match="zone 10, which the network lacks"):
        flows("1,10,\n2,20,", zones="node-id")


@pytest.mark.parametrize(
    ("movements", "penalty", "cost"),
    [("seconds", 30, 2.5), ("taplite", 30, 6), ("listed-only", 600, 9)],
)
def test_movements(tmp_path, movements, penalty, cost):
    rows = ["in,1,3,1", "near,3,2,1", "far,3,2,5", "direct,1,2,9"]
    links = "\n".join([HEAD, *(f"{row},60,1e9,1" for row in rows)])
    folder_with(
        tmp_path, links, movement=f"node_id,ib_link_id,ob_link_id,penalty\n3,in,near,{penalty}\n"
    )
    problem = answered(tapkit.read_problem, tmp_path, answers={"movements": movements})
    assert tapkit.solve(problem).total_cost == approx(300 * cost)
    assert not tapkit.read_problem(tmp_path, table={"movement": ""}).turns


def test_the_reading_is_printed_and_stored(tmp_path):
    read(tmp_path)
    assert "capacity × lanes" in tapkit_command("solve", tmp_path).stderr
    assert "--capacity-per" in tapkit_json("solve", tmp_path)["reading"]["Capacity"]


def public(name, *flags, command="solve", code=0):
    return tapkit_json(command, data_path(f"gmns/{name}"), *flags, code=code)


@pytest.mark.parametrize(("name", "tntp"), [("anaheim", "Anaheim"), ("sioux-falls", "SiouxFalls")])
def test_the_tntp_solutions(name, tntp):
    summary = public(name, "--gap", 1e-6)
    assert 0 <= summary["objective"] - OPTIMA[tntp] <= 1e-6 * summary["total_cost"]


def test_six_classes_keep_to_their_links(tmp_path):
    summary = public("sioux-falls-classes", "--out", tmp_path)
    links = read_rows(data_path("gmns/sioux-falls-classes/link.csv"))
    assert len(summary["classes"]) == 6
    for link, row in zip(links, read_rows(tmp_path / "flows.csv"), strict=True):
        driving = {x["name"] for x in summary["classes"] if float(row[f"flow_{x['name']}"])}
        assert driving <= set(link["allowed_use"].split(";"))


def test_fairfax_matches_its_reference():
    """Its demand holds only the single-occupant cars, and `ref_volume` counts all vehicles."""
    folder = data_path("gmns/fairfax")
    flows = tapkit.solve(tapkit.read_problem(folder), gap=1e-8).flows
    for column, least in (("ref_volume", 0.98), ("cube_ref_vol_sov", 0.998)):
        reference = [float(row[column]) for row in read_rows(folder / "link.csv")]
        assert np.corrcoef(flows, reference)[0, 1] ** 2 > least


@pytest.mark.parametrize("flags", [(), ("--movements", "seconds")])
def test_lima_loses_no_trip(flags):
    demand = public("lima", "--length-unit", "foot", *flags)["demand"]
    assert demand == {"total": 32_041, "assigned": 29_565, "intrazonal": 2_476, "unreachable": 0}


def test_tempe():
    refusal = tapkit_command("solve", data_path("gmns/tempe-osm"), code=2).stderr
    assert "13,924" in refusal
    assert "two-way" not in refusal  # which would send traffic the wrong way up its motorways
    assert round(public("tempe-osm", "--unreachable", "skip")["demand"]["unreachable"]) == 13_924
    assert [x.code for x in asked(tapkit.read_problem, data_path("gmns/tempe-zones"))] == ["column"]
    assert public("tempe-zones", "--alpha", 0)["demand"]["assigned"] == 1


def test_roanoke():
    errors = public("roanoke", command="check", code=2)["errors"]
    assert [error["kind"] for error in errors] == ["Demand", "Zero capacities"]


def test_coordinates_show_that_short_lengths_are_metres(tmp_path):
    nodes = "node_id,zone_id,x_coord,y_coord\n1,10,8.5,47.5\n2,20,8.5,47.5004\n"
    folder_with(tmp_path, f"{HEAD}\n1,1,2,50,30,900,1", node=nodes, config="speed\nkph\n")
    problem = tapkit.read_problem(tmp_path)
    assert problem.network.length_unit == "m"
    assert problem.network.free_flow_time == approx([0.1])


@pytest.mark.parametrize("links_file", ["link.csv", "roads.csv", "links.csv"])
def test_centroids_are_closed_on_request(tmp_path, links_file):
    (tmp_path / "demand.csv").write_text("o,d,trips\n1,2,300\n3,2,1\n")
    links = "from_node_id,to_node_id,vdf_fftt,capacity\n1,3,1,900\n3,2,1,900\n1,2,9,900\n"
    if links_file == "link.csv":
        (tmp_path / "node.csv").write_text("node_id,zone_id\n1,1\n2,2\n3,3\n")
    (tmp_path / links_file).write_text(
        links.replace("vdf_", "" if "links" in links_file else "vdf_")
    )
    for centroids, flows in ((None, [300, 301, 0]), ("closed", [0, 1, 300])):
        problem = tapkit.read_problem(tmp_path / links_file, centroids=centroids)
        assert tapkit.solve(problem).flows.tolist() == flows
