import pytest
from pytest import approx

from tests.commands import read_rows, tapkit_command, tapkit_json
from tests.small import write_t

FILES = {
    "links.csv": """\
link_id,from_node_id,to_node_id,free_flow_time,capacity,alpha,beta,allowed_uses,delay
A,west,east,10,100,1,1,car,
B,west,east,20,200,1,1,,bpr
ramp,home,west,0,1,0,1,,
""",
    "cars.csv": "origin,destination,trips\nhome,east,200\n",
    "trucks.csv": "origin,destination,trips\nhome,east,50\n",
    "turns.csv": "from_link,to_link,penalty\nramp,A,4\n",
    "s.toml": """\
network = "links.csv"
turns = "turns.csv"
direction = "cfw"
gap = 1e-9

[[class]]
name = "car"
demand = "cars.csv"

[[class]]
name = "lorry"
demand = "trucks.csv"
pce = 2
use = "truck"
""",
}


def write(folder, file="", old="", new=""):
    for name, text in FILES.items():
        (folder / name).write_text(text.replace(old, new) if name == file else text)
    return folder / "s.toml"


def test_a_scenario_with_everything(tmp_path):
    out = tmp_path / "out"
    flags = "--out", out, "--skims", "--select-link", "A"
    shown = tapkit_command("solve", write(tmp_path), *flags).stdout
    assert [float(row["flow_car"]) for row in read_rows(out / "flows.csv")] == approx(
        [180, 20, 200]
    )
    assert float(read_rows(out / "turn_flows.csv")[0]["flow"]) == approx(180)
    assert list(read_rows(out / "select_link.csv")[0].values())[:4] == ["A", "car", "home", "east"]
    assert "1 pair with no path" in shown
    assert tapkit_command("report", out).stdout == shown
    assert tapkit_json("verify", tmp_path / "s.toml", "--flows", out / "flows.csv")["feasible"]
    assert tapkit_json("solve", tmp_path / "s.toml", "--warm-start", out)["iterations"] == 1


def test_a_flag_overrides_a_setting(tmp_path):
    for flags, expected in [((), "cfw"), (("-d", "fw"), "fw")]:
        summary = tapkit_json("solve", write(tmp_path), *flags)
        assert summary["components"]["direction"]["name"] == expected
        assert summary["components"]["stop"][0]["options"] == {"target": 1e-9}


def test_a_scenario_may_name_any_format(tmp_path):
    write_t(tmp_path / "t")
    (tmp_path / "s.toml").write_bytes('network = "t"\r\ndemand-scale = 2'.encode("utf-16"))
    assert tapkit_json("solve", tmp_path / "s.toml")["demand"]["total"] == 600


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        (
            "s.toml",
            "turns =",
            "turn =",
            "s.toml, line 2: unknown key 'turn'. Did you mean 'turns'?",
        ),
        ("s.toml", "pce", "pcee", "line 13: unknown key 'pcee'. Did you mean 'pce'?"),
        ("s.toml", "pce = 2", "gap = 2", "line 13: unknown key 'gap'. Move it above"),
        ("s.toml", "pce = 2", 'pce = "two"', "line 13: pce is 'two'"),
        ("s.toml", "pce = 2", "pce = 0", "line 11: The pce of the class 'lorry' is 0"),
        ("s.toml", "gap = 1e-9", "toll_factor = -1", "line 4: The toll factor is -1"),
        ("s.toml", "gap = 1e-9", "toll-factor = -1", "line 4: The toll factor is -1"),
        ("s.toml", "lorry", "car", "Two classes are named 'car'"),
        ("s.toml", 'demand = "cars.csv"', "", "line 6: the key demand is missing"),
        ("s.toml", '"cfw"', "cfw", "line 3"),
        ("turns.csv", "ramp,A", "A,B", "turns.csv, line 2: the turn from link A to link B joins"),
        ("turns.csv", "ramp,A", "ramp,Z", "line 2: the turn from link ramp to link Z names link Z"),
        ("turns.csv", "4", "never", "line 2: penalty (column 3) is 'never'"),
        ("turns.csv", "4", "-4", "line 2: penalty"),
        ("turns.csv", "4\n", "4\nramp,A,banned\n", "more than once"),
        ("links.csv", "bpr", "conicle", "line 3: link B (west to east) has the delay 'conicle'"),
        ("links.csv", "bpr", "conical", "line 3: link B (west to east) has alpha 1"),
        ("links.csv", ",,bpr", ",car,bpr", "trucks.csv, line 2: the pair from home to east has no"),
        ("cars.csv", "200", "1,200", "cars.csv, line 2: 'home,east,1,200' has 4 cells"),
    ],
)
def test_solve_and_check_refuse_alike(tmp_path, file, old, new, message):
    scenario = write(tmp_path, file, old, new)
    assert message in tapkit_command("solve", scenario, code=2).stderr
    errors = tapkit_json("check", scenario, code=2)["errors"]
    assert any(message in example for error in errors for example in error["examples"])
