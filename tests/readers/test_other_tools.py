"""The files of AequilibraE, Visum, Emme and Cube, and those that are refused by name."""

import h5py
import pandas as pd
import pytest

import tapkit
from tests.commands import tapkit_command, tapkit_json
from tests.readers.asking import answered, asked
from tests.readers.layers import save

RING = {"from": [1, 2, 4], "to": [2, 4, 1], "time": [1] * 3, "capacity": [900] * 3}
TRIPS = [[0, 5, 1.5], [0, 0, 7], [2, 0, 0]]  # between the zones 1, 2 and 4
EMME = "t matrices\nc made up\na matrix=mf1 cars 0 AM\n 1 2:5 4: 1.5\n 2 4:7\n 4 1:2\n"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.mtx", "$V;D2\n* From To\n0.00 24.00\n* Factor\n2\n3\n1 2 4\n0 2.5 .75\n0 0\n3.5 1 0 0"),
        ("a.mtx", '$VMN\n* Mode\n4\n3\n1 2 4\n0 5 1.5 0 0 7 2 0 0\n$NAMES\n1 "Mitte 1"'),
        ("a.fma", "$OR;D2\n0 24\n1\n1 2 5\n1 4 1.5\n* Obj 2\n2 4 7\n4 1 2\n"),
        ("a.311", EMME),
        ("a.311", EMME.replace("cars", "trips") + "a matrix=mf2 time 0\n 1 2:9\n"),
    ],
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_text_matrices(tmp_path, name, text, line_end):
    (tmp_path / name).write_text(text, newline=line_end)
    assert tapkit.read_problem(RING, tmp_path / name).demand.to_matrix().tolist() == TRIPS


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.mtx", "$VN\n3\n1 2 4\n0 5 1.5 0 0", "may be cut"),
        ("a.fma", "$ON\n1 2 5\n1 4", "'1 4'"),
        ("a.311", EMME.replace("cars 0", "cars 1"), "unlisted cells"),
        ("a.311", EMME + " 4 2:", "4 2:"),
    ],
)
def test_a_damaged_text_matrix(tmp_path, name, text, cause):
    (tmp_path / name).write_text(text)
    with pytest.raises(tapkit.InputError, match=f"{name}.*{cause}"):
        tapkit.read_problem(RING, tmp_path / name)


def test_cubes_turn_sets_are_asked_about(tmp_path):
    (turns := tmp_path / "am.pen").write_text("; A B C set minutes\n1 2 4 1 0.5\n\n1 2 4 2 -1\n")
    demand, answers = {"o": [1], "d": [4], "trips": [1]}, {"rows": {"turns.set": "1"}}
    problem = answered(tapkit.read_problem, RING, demand, turns=turns, answers=answers)
    assert tapkit.solve(problem).total_cost == pytest.approx(2.5)


@pytest.mark.parametrize(
    ("penalty", "modes", "flows"),
    [(None, "c", [0, 0, 9]), (60, "ct", [0, 0, 9]), (0.5, "c", [9, 9, 0]), (None, "t", [9, 9, 0])],
)
def test_aequilibraes_turn_restrictions(tmp_path, penalty, modes, flows):
    ends = {"link_id": [1, 2, 3], "a_node": [1, 3, 1], "b_node": [3, 2, 2], "direction": 1}
    tables = {
        "links": ends | {"modes": "ct", "travel_time_ab": [1, 1, 5], "capacity_ab": 1e6},
        "modes": {"mode_name": ["car", "transit"], "mode_id": ["c", "t"]},
        "turn_restrictions": {"from_node": [1], "via_node": 3, "to_node": 2}
        | {"penalty": penalty, "modes": modes},
    }
    for name, table in tables.items():
        save(pd.DataFrame(table), tmp_path / "project_database.sqlite", name)
    problem = tapkit.read_problem(tmp_path, {"o": [1], "d": [2], "trips": [9]})
    assert tapkit.solve(problem).flows.tolist() == flows


def omx(path, lookups=None, **matrices):
    with h5py.File(path, "w") as file:
        for name, cells in matrices.items():
            file[f"data/{name}"] = cells
        for name, zones in ({"taz": [1, 2, 4]} if lookups is None else lookups).items():
            file[f"lookup/{name}"] = zones
    return path


def test_aequilibraes_sparse_matrices(tmp_path):
    with h5py.File(path := omx(tmp_path / "a.omx"), "a") as file:
        parts = {"data": [5, 1.5, 7, 2], "col_index": [1, 2, 2, 0], "row_index": [0, 2, 3, 4]}
        for name, values in parts.items():
            file[f"sparse/cars/{name}"] = values
    assert tapkit.read_problem(RING, path).demand.to_matrix().tolist() == TRIPS


def test_a_matrix_is_picked_by_its_period_and_class(tmp_path):
    twice = [[2 * x for x in row] for row in TRIPS]
    path = omx(tmp_path / "od.omx", TripsAM=twice, TripsPM=TRIPS, time=twice)
    assert tapkit.read_problem(RING, path, period="PM").demand.to_matrix().tolist() == TRIPS
    omx(path, trips=twice, car_pm=TRIPS)
    problem = answered(
        tapkit.read_problem, RING, path, period="PM", answers={"table": {"demand": "car_pm"}}
    )
    assert problem.demand.total == 15.5

    save(pd.DataFrame(RING), tmp_path / "links.csv")
    classes = (f'[[class]]\nname = "{x}"\ndemand = "od.omx"\n' for x in ("car", "hgv"))
    (scenario := tmp_path / "s.toml").write_text('network = "links.csv"\n' + "".join(classes))
    omx(path, car=twice, hgv=TRIPS)
    assert [x.demand.total for x in tapkit.read_problem(scenario).classes] == [31, 15.5]
    omx(path, car_am=twice, car_pm=TRIPS)
    assert "hgv" in tapkit_command("solve", scenario, code=2).stderr


def test_a_skim_is_no_demand(tmp_path):
    with pytest.raises(tapkit.InputError, match="skim"):
        tapkit.read_problem(RING, path := omx(tmp_path / "a.omx", long_distance=TRIPS))
    assert tapkit.read_problem(RING, path, rows={"demand": "all"}).demand.total == 15.5


@pytest.mark.parametrize(
    ("names", "options"), [(["sov_free", "sov_toll"], {}), (["EV", "AM"], {"period": "PM"})]
)
def test_a_matrix_is_not_taken_for_being_left_over(tmp_path, names, options):
    path = omx(tmp_path / "a.omx", **dict.fromkeys(names, TRIPS))
    assert [x.code for x in asked(tapkit.read_problem, RING, path, **options)] == ["source"]


def test_the_trips_of_another_period_are_refused(tmp_path):
    path = omx(tmp_path / "a.omx", AM=TRIPS, PM=TRIPS)
    with pytest.raises(tapkit.InputError, match="another period"):
        tapkit.read_problem(RING, f"{path}:AM", period="PM")


def test_a_visum_list_keeps_its_numbers_and_its_closed_directions(tmp_path):
    rows = "$LINK:NO;FROMNODENO;TONODENO;TSYSSET;LENGTH;V0PRT;CAPPRT\n7;1;2;B,C;2;60km/h;900\n"
    (tmp_path / "links.att").write_text(f"$VISION\n* Table: Links\n{rows}7;2;1;;2;0km/h;0\n")
    columns = {"speed": "V0PRT", "capacity": "CAPPRT", "allowed_uses": "TSYSSET"}
    tables, options = (
        (tmp_path, {"o": [1], "d": [2], "trips": [1]}),
        {"use": "C", "length_unit": "km"},
    )
    problem = answered(tapkit.read_problem, *tables, **options, answers={"columns": columns})
    assert (problem.network.link_id.tolist(), problem.usable.tolist()) == ([7, 7], [True, False])
    assert problem.network.free_flow_time[0] == 2


def test_emmes_modes_are_letters():
    links = {"INODE": [1] * 3, "JNODE": [2] * 3, "MODES": ["cbh", "b", "hc"], "time": [1] * 3}
    tables = links | {"cap": [9] * 3}, {"o": [1], "d": [2], "trips": [1]}
    for use in ("car", "h"):
        assert tapkit.read_problem(*tables, use=use).usable.tolist() == [True, False, True]


def test_turn_restrictions_count_only_inside_a_project(tmp_path):
    save(pd.DataFrame(RING), tmp_path / "links.csv")
    (tmp_path / "turn_restrictions.csv").write_text("from_node,via_node,to_node,penalty\n1,2,4,9")
    assert not tapkit.read_problem(tmp_path / "links.csv", {"o": [1], "d": [4], "trips": [1]}).turns


def test_a_matrix_without_a_lookup_may_be_in_the_order_of_the_centroids(tmp_path):
    tables, nodes = (RING, omx(tmp_path / "a.omx", {}, trips=TRIPS)), {"node_id": [1, 2, 4]}
    options = {"nodes": nodes | {"is_centroid": [1] * 3}, "centroids": "open"}
    problem = answered(tapkit.read_problem, *tables, **options, answers={"zones": "in-order"})
    assert (problem.zones.tolist(), problem.demand.to_matrix().tolist()) == ([1, 2, 4], TRIPS)


def test_rows_and_columns_may_have_lookups_of_their_own(tmp_path):
    lookups = {"row_ids": [1, 2, 4], "col_ids": [4, 2, 1]}
    path = omx(tmp_path / "a.omx", lookups, trips=[row[::-1] for row in TRIPS])
    assert tapkit.read_problem(RING, path).demand.to_matrix().tolist() == TRIPS
    omx(path, {"old": [1, 2, 4], "new": [4, 2, 1]}, trips=TRIPS)
    assert [x.code for x in asked(tapkit.read_problem, RING, path)] == ["source"]


@pytest.mark.parametrize(
    ("name", "content", "tool"),
    [
        ("a.ver", b"\0\1\2", "Visum"),
        ("a.net", b"$VISION\n* x\n$VERSION:VERSNR\n", "Visum"),
        ("a.net", b"NET PGM=NETWORK\0\0\0", "Cube"),
        ("a.mat", b"MAT\0\0\0", "Cube"),
        ("a.mtx", b"\3\0$BI\0\0", "Visum"),
        ("a.dbd", b"\1", "TransCAD"),
        ("a.211", b"t nodes init\n", "Emme"),
        ("a.xml", b'<?xml version="1.0"?><network>', "MATSim"),
        ("a.net.xml", b'<?xml version="1.0"?><net version="1">', "SUMO"),
    ],
)
def test_other_files_are_refused_by_name(tmp_path, name, content, tool):
    (tmp_path / name).write_bytes(content)
    (error,) = tapkit_json("check", tmp_path / name, code=2)["errors"]
    assert all(word in error["examples"][0] for word in (name, tool, "Export"))
