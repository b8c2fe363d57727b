"""From a folder or a layer to a scenario."""

import os
import shutil
import subprocess
import tomllib
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from pytest import approx

import tapkit
from tests.commands import TAPKIT, posix, tapkit_command, tapkit_json
from tests.public import data_path
from tests.readers.layers import CRS
from tests.storage.folders import snapshot

TOLLED = "from,to,time,CAP_2030,toll\n1,2,10,900,5\n1,2,11,900,0\n"


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(links=TOLLED, demand="o,d,trips\n1,2,100\n", **others):
    for name, text in {"links": links, "demand": demand, **others}.items():
        Path(f"{name}.csv").write_text(text)


def test_a_transcad_export_is_solved_in_three_commands():
    places = [(500_000 + 1609.344 * x, 5_300_000) for x in (0, 1, 3)]
    roads = {"ID": [1, 2], "Dir": [0, 1], "Length": [1, 2], "FROM_ID": [1, 2], "TO_ID": [2, 3]}
    for period, capacity in (("AM", 1800), ("PM", 1500)):
        roads |= {f"AB_{period}CAP": [capacity, 900], f"BA_{period}CAP": [capacity - 100, None]}
    roads |= {"AB_SPEED": [30, 40], "BA_SPEED": [20, None], "ST_NAME": ["Main", "Elm"]}
    lines = [shapely.LineString(places[at : at + 2]) for at in (0, 1)]
    geopandas.GeoDataFrame(roads, geometry=lines, crs=CRS).to_file("hwy.shp")
    Path("od_pm.csv").write_text("Rows,1,3\n1,0,50\n3,0,0\n")
    draft = tapkit_json("init", "hwy.shp", "od_pm.csv", "--accept")
    assert (draft["questions"], "PM" in draft["answered"][0]["evidence"]) == ([], True)
    tapkit_command("check", ".")
    tapkit_command("solve", ".", "--out", "result")
    attributes = tapkit.read_result("result").link_attributes
    assert attributes["capacity"].tolist() == [1500, 1400, 900]
    assert attributes["free_flow_time"] == approx([2, 3, 3])


def test_without_accept_nothing_is_answered():
    write()
    before = snapshot(Path())
    draft = tapkit.init(".")
    assert [x.code for x in draft.questions] == ["column", "tolls"]
    assert tomllib.loads(draft.path.read_text()) == {"network": "links.csv", "demand": "demand.csv"}
    assert snapshot(Path()).keys() - before.keys() == {"tapkit.toml"}
    assert len(tapkit_json("check", ".", code=2)["questions"]) == 2


def test_a_scenario_is_never_overwritten():
    write()
    Path("tapkit.toml").write_text("mine")
    assert "tapkit.toml" in tapkit_command("init", "links.csv", "--accept", code=2).stderr
    assert Path("tapkit.toml").read_text() == "mine"
    tapkit_command("init", "links.csv", "--out", "links.csv", code=2)
    tapkit_command("init", "missing.csv", "--out", "b.toml", code=2)
    assert not Path("b.toml").exists()


def test_flags_and_found_tables_are_written_down_and_move_with_the_folder(tmp_path_factory):
    write(turns="from_link,to_link,penalty\n", tally="link_id,count\n1,5\n")
    flags = "--toll-factor=1", "--counts=tally.csv", "--column=capacity=CAP_2030"
    tapkit_command("init", Path.cwd(), *flags, "--out", "runs/a.toml")
    text = Path("runs/a.toml").read_text()
    assert (tomllib.loads(text)["turns"], Path.cwd().name in text) == ("../turns.csv", False)
    moved = shutil.copytree(".", tmp_path_factory.mktemp("moved") / "town")
    Path("links.csv").unlink()
    result = tapkit.solve(tapkit.read_problem(moved / "runs/a.toml"))
    assert (result.flows.tolist(), result.counts["count"].tolist()) == ([0, 100], [5])


@pytest.mark.parametrize("kind", ["zip", "scenario"])
def test_a_zip_or_a_scenario_becomes_the_base(kind):
    write()
    Path("old.toml").write_text('network = "links.csv"\ndemand_scale = 2')
    base = shutil.make_archive("../model", "zip") if kind == "zip" else "old.toml"
    draft = tapkit.init(base, accept=True)
    assert "base" in tomllib.loads(draft.path.read_text())
    assert tapkit.read_problem(draft.path).demand_scale == (1 if kind == "zip" else 2)


def test_a_files_text_cannot_add_a_line():
    write('from,to,time,"cap x\ndemand_scale = 9",note\n1,2,1,900,"a\nb"\n')
    for accept in (False, True):
        draft = tapkit.init("links.csv", out=f"{accept}.toml", accept=accept)
        assert "demand_scale" not in tomllib.loads(draft.path.read_text())
    assert tapkit.read_problem(draft.path).network.capacity == [900]


def test_faults_are_shown_and_the_answers_kept():
    write(demand="o,d,trips\n1,2,-5\n")
    assert "demand.csv, line 2" in tapkit_command("init", ".", "--accept", code=2).stdout
    write()
    assert tapkit.read_problem(".").network.capacity.tolist() == [900, 900]


def test_link_types_beside_the_links_are_proposed():
    write("from,to,time,type,lanes\n1,2,1,a,2\n", link_types="type,capacity\na,900\n")
    assert tapkit.read_problem(tapkit.init(".", accept=True).path).network.capacity == [1800]


def test_the_period_of_the_demand_is_settled_first_and_stays_free():
    trips = "o,d,trips\n1,2,{}\n".format
    write("from,to,time,AMCAP,PMCAP\n1,2,1,900,800\n", od_am=trips(1), od_pm=trips(2))
    Path("demand.csv").unlink()
    assert not tapkit_json("init", ".", "--accept", "--out", "a.toml")["answered"]

    def ask(question, proposal):
        return proposal.answer if proposal else question.answers[-1]

    problem = tapkit.read_problem(tapkit.init(".", out="b.toml", ask=ask).path)
    assert (problem.demand.total, problem.network.capacity) == (2, [800])
    assert tapkit.read_problem(tapkit.init(".", period="AM").path, period="PM").demand.total == 2


def test_a_line_that_ends_on_another_gets_no_proposal():
    lines = '1,9,"LINESTRING(0 0,200 0)"\n1,9,"LINESTRING(100 0,100 90)"\n'
    write(f"time,cap,wkt\n{lines}", zones="zone_id,x,y\n1,0,0\n2,200,0\n")
    assert [x.code for x in tapkit.init(".", accept=True).questions] == ["lines"]


def test_a_frame_is_refused():
    with pytest.raises(tapkit.InputError, match="only name files"):
        tapkit.init(pd.DataFrame({"from": [1]}))


@posix
@pytest.mark.parametrize(
    ("typed", "keys"),
    [
        ("\n2\n", {"columns": {"capacity": "CAP_2030"}, "toll_factor": 1}),
        ("0\n9\n--toll-factor -1\n--toll-factor 0.5\n", {"toll_factor": 0.5}),
        ("\x04\x04", {}),
    ],
)
def test_a_terminal_is_asked(typed, keys):
    write()
    keyboard, terminal = os.openpty()
    os.write(keyboard, typed.encode())
    subprocess.run([*TAPKIT, "init", "."], stdin=terminal, check=True, timeout=60)
    for each in (keyboard, terminal):
        os.close(each)
    tables = {"network": "links.csv", "demand": "demand.csv"}
    assert tomllib.loads(Path("tapkit.toml").read_text()) == tables | keys


ENDS = "from_node_id,to_node_id"


@pytest.mark.parametrize(
    ("links", "flags"),
    [
        (
            f"{ENDS},length,speed,cap\n1,2,480,50,900\n2,1,900,100,900",
            "--length-unit m --speed-unit kmh",
        ),
        (f"{ENDS},length,speed,cap\n1,2,0.4,35,900\n2,1,0.9,55,900", "--length-unit mile"),
        (f"{ENDS},length,speed,cap\n1,2,0.4,50,900", ""),
        (
            f"{ENDS},time,length_km,speed_kmh,cap\n1,2,60,1,60,900",
            "--column free_flow_time=time --time-unit s",
        ),
        (f"{ENDS},time,fftt,cap\n1,2,9,1,900", "--column free_flow_time=fftt"),
        (f"{ENDS},time,length_km,speed_kmh,cap\n1,2,7,1,60,900", ""),
        (f"{ENDS},vdf_fftt,lanes,capacity\n1,2,1,1,1800\n2,1,1,3,5400", "--capacity-per link"),
        (f"{ENDS},time,cap,oneway\n1,2,1,900,\n2,3,1,900,yes", "--blank-direction two-way"),
        (f"{ENDS},time,cap,dir\n1,2,1,900,0\n2,1,1,900,0", "--links one-way"),
        (f"{ENDS},time,cap,dir\n1,2,1,900,NB", "--column direction="),
        (f"{ENDS},time,cap\n1,2,1,900\n1,2,1,900", "--rows links=distinct"),
        (f"{ENDS},length_km,POSTSPD,cap\n1,2,1,50,900", "--column speed=POSTSPD"),
        (f"{ENDS},length_km,SPDCLASS,cap\n1,2,1,21,900", ""),
        (f"{ENDS},time,cap 07:00-09:00\n1,2,1,2000", ""),
        (f"{ENDS},time,MAX_FLOW\n1,2,1,900", ""),
        (f"{ENDS},time,CAP_A,CAP_B\n1,2,1,900,800", ""),
        (f"{ENDS},time,cap,toll_plaza\n1,2,1,900,7", ""),
        (
            "FROMJCT,TO_JCT,time,cap\n1,2,1,900",
            "--column from_node_id=FROMJCT --column to_node_id=TO_JCT",
        ),
    ],
)
def test_a_proposal_needs_evidence(links, flags):
    write(links)
    draft = tapkit_json("init", ".", "--accept")
    assert " ".join(word for x in draft["answered"] for word in x["answer"]) == flags
    assert bool(draft["questions"]) == (not flags)


@pytest.mark.parametrize(
    ("name", "demand", "options"),
    [
        ("gmns/lima", None, {"length_unit": "foot"}),
        ("gmns/fairfax", None, {}),
        ("gmns/tempe-zones", None, {"alpha": 0}),
        ("gmns/sioux-falls-classes", None, {}),
        ("aequilibrae/sioux-falls/project", "matrices/demand.omx", {"toll_factor": 0}),
    ],
)
def test_public_models(name, demand, options):
    tables = data_path(name), demand and data_path(f"{name}/{demand}")
    ours = tapkit.read_problem(tapkit.init(*tables, accept=True).path)
    stated = tapkit.read_problem(*tables, **options)
    for figure in ("free_flow_time", "capacity", "alpha", "closed_nodes"):
        np.testing.assert_array_equal(
            getattr(ours.network, figure), getattr(stated.network, figure)
        )
    assert [x.demand.total for x in ours.vehicles] == [x.demand.total for x in stated.vehicles]
