import pytest

from tests.commands import tapkit_command, tapkit_json
from tests.public import data_path
from tests.small import write_t

LINKS = """\
from_node_id,to_node_id,free_flow_time,capacity,length,toll
1,2,1,0,1,5
2,3,1,-5,1,0
3,1,1,9,1000,0
3,4,1,9,1,0
8,9,1,9,1,0
"""


def test_everything_is_reported_at_once(tmp_path):
    (tmp_path / "links.csv").write_text(LINKS)
    (tmp_path / "demand.csv").write_text("o,d,trips\n1,2,10\n1,1,3\n4,1,7\n1,77,2\n2,1,-1\n")
    asked = tapkit_json("check", tmp_path, code=2)
    assert [x["code"] for x in asked["questions"]] == ["centroids", "tolls"]
    assert len(asked["errors"]) == 4
    found = tapkit_json("check", tmp_path, "--toll-factor=0", "--centroids=open", code=2)
    assert {error["kind"] for error in found["errors"]} == {
        "Negative trips",
        "Negative capacity",
        "Zero capacities",
        "Zones that the network lacks",
        "Trips with no path",
    }
    warnings = [warning["kind"] for warning in found["warnings"]]
    assert warnings == ["Zones with no connector", "Disconnected parts", "Implausible speeds"]
    assert found["demand"] == {"total": 20, "assigned": 10, "intrazonal": 3, "unreachable": 7}
    shown = tapkit_command("check", tmp_path, code=2).stdout
    assert "--toll-factor 0" in shown
    assert "Zero capacities (1)" in shown


def test_a_sound_model(tmp_path):
    assert "Ready to solve" in tapkit_command("check", write_t(tmp_path)).stdout
    assert not tapkit_json("check", tmp_path / "missing", code=2)["solvable"]


@pytest.mark.parametrize(
    ("name", "links"), [("Sydney", 75_379), ("GoldCoast", 11_140), ("Munich", 1_872)]
)
def test_public_networks_that_cannot_be_solved_are_still_read(name, links):
    assert tapkit_json("check", data_path(f"tntp/{name}"), code=2)["sizes"]["links"] == links
