import hashlib
import json

import pytest
from pytest import approx

from tests.commands import read_rows, tapkit_command, tapkit_json
from tests.small import T_TRIPS, write_t


def test_the_report_of_the_example_city():
    outcome = tapkit_command("solve")
    for part in ("example city", "bfw", "1e-4", "gap against", "Most congested", "Converged"):
        assert part in outcome.stdout
    assert "iteration 1 " in outcome.stderr
    assert "\x1b" not in outcome.output


def test_result_files(tmp_path):
    out = tmp_path / "new" / "out"
    printed = tapkit_json("solve", write_t(tmp_path), "--out", out, "--distance-factor", 10)
    flows = read_rows(out / "flows.csv")
    assert list(flows[0])[:6] == ["link_id", "from_node_id", "to_node_id", "flow", "time", "cost"]
    assert [(row["link_id"], float(row["flow"])) for row in flows] == [
        ("1", approx(250)),
        ("2", approx(50)),
    ]
    header = (out / "convergence.csv").read_text().partition("\n")[0]
    assert header == "iteration,seconds,relative_gap,objective,total_cost,step"
    stored = json.loads((out / "summary.json").read_text())
    assert stored.items() >= printed.items()
    assert stored["inputs"][1]["sha256"] == hashlib.sha256(T_TRIPS.encode()).hexdigest()
    assert stored["components"]["direction"]["version"]


def test_stopping_short_still_writes(tmp_path):
    summary = tapkit_json("solve", "--max-iterations", 4, "--out", tmp_path, code=3)
    assert summary["status"] == "stopped"
    assert len(read_rows(tmp_path / "convergence.csv")) == 4


def test_demand_scale_and_unreachable(tmp_path):
    write_t(tmp_path, trips_text=T_TRIPS + "Origin 2\n1 : 7;")
    assert "t_trips.tntp, line 7" in tapkit_command("solve", tmp_path, code=2).stderr
    summary = tapkit_json("solve", tmp_path, "--unreachable", "skip", "--demand-scale", 2)
    assert (summary["demand"]["total"], summary["demand"]["unreachable"]) == (614, 14)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.tntp"], "missing.tntp: No such file"),
        (["-d", "[bold]x"], "Unknown direction '[bold]x'"),
        (["-d", "\x1b[31m"], r"\x1b[31m"),
        (["--gap", "-1"], "relative-gap"),
        (["--threads", "0"], "threads"),
        (["--unreachable", "drop"], "error, skip"),
        (["--shortest-path", "igraph:algorithm=bellman"], "bellman-ford"),
    ],
)
def test_bad_input(arguments, message):
    outcome = tapkit_command("solve", *arguments, code=2)
    assert message in outcome.stderr
    assert not outcome.stdout


@pytest.mark.parametrize("out", ["file", "file/below", "taken", "x" * 300])
def test_an_unusable_out_is_refused_before_solving(tmp_path, out):
    (tmp_path / "file").touch()
    (tmp_path / "taken" / "flows.csv").mkdir(parents=True)
    stderr = tapkit_command("solve", "--out", tmp_path / out, code=2).stderr
    assert stderr.startswith("Error: Cannot write")


@pytest.mark.parametrize("command", ["solve", "batch", "verify", "check", "compare"])
def test_the_last_of_a_repeated_flag_wins_with_a_note(tmp_path, command):
    (write_t(tmp_path) / "f.csv").write_text("link_id,flow\n1,175\n2,125\n")
    needs = {"batch": ["--out", tmp_path / "out"], "verify": ["--flows", tmp_path / "f.csv"]}
    flags = "--objective", "user", "--objective=system", *needs.get(command, [])
    stderr = tapkit_command(command, tmp_path, *flags).stderr
    assert "--objective is given 2 times. The last is used: system." in stderr


def test_a_repeated_direction_gets_a_note_only_where_one_is_dropped(tmp_path):
    flags = write_t(tmp_path), "-d", "cfw", "--direction", "fw", "--json"
    solved, compared = (tapkit_command(command, *flags) for command in ("solve", "compare"))
    assert json.loads(solved.stdout)["components"]["direction"]["name"] == "fw"
    assert "The last is used: fw" in solved.stderr
    assert "The last is used" not in compared.stderr


@pytest.mark.parametrize("flag", ["--nodes=nodes.csv", "--crs=EPSG:4326", "--plf=2"])
def test_the_example_city_refuses_a_flag_for_files(flag):
    assert f"{flag.partition('=')[0]} is for" in tapkit_command("solve", flag, code=2).stderr
