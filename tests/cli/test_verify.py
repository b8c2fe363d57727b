import pytest
from pytest import approx

import tapkit
from tests.commands import tapkit_command, tapkit_json
from tests.public import FACTORS, OPTIMA, data_path, public_problem
from tests.small import network, problem_t, trips, write_t
from tests.storage.folders import edit


def published_flows(name):
    return next(data_path(f"tntp/{name}").glob("*_flow.tntp"))


@pytest.mark.parametrize("name", OPTIMA)
def test_published_flows(name):
    factors = [f"--{key.replace('_', '-')}={x}" for key, x in FACTORS.get(name, {}).items()]
    flows = published_flows(name)
    verdict = tapkit_json("verify", flows.parent, "--flows", flows, *factors)
    assert verdict["feasible"]
    assert abs(verdict["relative_gap"]) < 1e-11
    assert verdict["objective"] == approx(OPTIMA[name], rel=1e-12)


@pytest.mark.parametrize("name", OPTIMA)
def test_missing_trips_and_an_altered_link_are_caught_but_rounding_is_not(name):
    problem = public_problem(name)
    flows = tapkit.read_flows(published_flows(name), problem)
    assert tapkit.verify(problem, flows.round(2)).feasible
    assert tapkit.verify(problem, flows.round(), tolerance=0.5).feasible
    assert not tapkit.verify(problem, 0.99 * flows).feasible
    flows[flows.argmax()] += 0.5
    assert not tapkit.verify(problem, flows).feasible


def test_flows_of_another_network():
    flags = "--flows", published_flows("Anaheim")
    stderr = tapkit_command("verify", data_path("tntp/SiouxFalls"), *flags, code=2).stderr
    assert "line 2: the link 1 to 117 is not in the network" in stderr


def test_a_flow_file_with_a_header_block():
    flows = tapkit.read_flows(
        published_flows("chicago-regional"), public_problem("chicago-regional")
    )
    assert flows[:2] == approx([1380.42, 1271.61])


@pytest.mark.parametrize(
    "text",
    [
        "1 2 250 35\n1 2 50 25\n",
        "<END OF METADATA>\n~ old\nTail\tHead\tVolume\tCost\t;\n1\t2\t250\t35;\n1\t2\t50\t25;",
        "from,to,volume\n1,2,250\n1,2,50\n",
        "Counts\n\nLink ID;Flow\n2;50,0\n1;250,0\n",
    ],
)
def test_forms_of_flow_file_with_parallel_links(tmp_path, text):
    (tmp_path / "flows").write_text(text)
    verdict = tapkit_json("verify", write_t(tmp_path), "--flows", tmp_path / "flows")
    assert verdict["relative_gap"] == approx(0.25)
    assert verdict["objective"] == approx(6750)


@pytest.mark.parametrize(
    ("rows", "code", "message"),
    [
        ("1,2,200\n1,2,100", 0, "necessary"),
        ("1,2,198\n1,2,99", 1, "do not balance"),
        ("1,2,301\n1,2,-1", 1, "negative on 1 link"),
        ("1,2,300", 2, "has no row"),
        ("1,2,200\n1,2,100\n1,2,0", 2, "line 4"),
        ("1,2,200\n1,2,nan", 2, "line 3: flow (column 3)"),
    ],
)
def test_verdicts(tmp_path, rows, code, message):
    (tmp_path / "flows.csv").write_text(f"from,to,flow\n{rows}\n")
    flags = "--flows", tmp_path / "flows.csv"
    assert message in tapkit_command("verify", write_t(tmp_path), *flags, code=code).output


def test_its_own_results_verify(tmp_path):
    solved = tapkit_json("solve", "--gap", 0.01, "--out", tmp_path)
    verdict = tapkit_json("verify", "--flows", tmp_path / "flows.csv")
    assert verdict["relative_gap"] == approx(solved["relative_gap"], rel=1e-12)


def test_balanced_flows_to_the_wrong_destinations_show_a_negative_gap():
    links = network((1, 3, 9, 1), (2, 4, 9, 1), (1, 4, 1, 1), (2, 3, 1, 1), alpha=0)
    verdict = tapkit.verify(tapkit.Problem(links, trips((1, 3, 5), (2, 4, 5))), [0, 0, 5, 5])
    assert verdict.largest_imbalance == 0
    assert "negative" in verdict.faults[0]


def test_empty_roads_do_not_pass_for_symmetric_demand():
    problem = tapkit.Problem(network((1, 2, 1, 1), (2, 1, 1, 1)), trips((1, 2, 5), (2, 1, 5)))
    assert "Less flow leaves" in tapkit.verify(problem, [0, 0]).faults[0]


@pytest.fixture
def crossing(tmp_path):
    """Link flows cannot show that all of zone 1's trips take the turn that costs 0.5."""
    links = "from,to,free_flow_time,capacity\n1,5,1,100\n2,5,1,100\n5,3,1,100\n5,4,1,100\n"
    (tmp_path / "links.csv").write_text(links)
    (tmp_path / "demand.csv").write_text("o,d,trips\n1,4,10\n2,3,10\n")
    (tmp_path / "turns.csv").write_text("from_link,to_link,penalty\n1,4,0.5\n")
    model = tmp_path, "--turns", tmp_path / "turns.csv"
    return model, tapkit_json("solve", *model, "--out", tmp_path / "out")


@pytest.mark.parametrize("flows", ["out", "out/flows.csv"])
def test_stored_turning_flows_give_the_exact_gap(tmp_path, crossing, flows):
    model, solved = crossing
    verdict = tapkit_json("verify", *model, "--flows", tmp_path / flows)
    assert verdict["relative_gap"] == verdict["largest_gap"] == 0
    assert verdict["objective"] == solved["objective"]
    assert not verdict["notes"]


def test_link_flows_alone_give_a_bound_and_say_so(tmp_path):
    links = network((1, 5, 1, 1), (2, 5, 1, 1), (5, 3, 1, 1), (5, 4, 1, 1), alpha=0)
    turns = tapkit.Turns([1, 1], [4, 3], [0.5, 1.5])
    problem = tapkit.Problem(links, trips((1, 4, 10), (2, 3, 10)), turns=turns)
    verdict = tapkit.verify(problem, [10] * 4)
    assert verdict.feasible
    assert (verdict.relative_gap, verdict.largest_gap) == approx((0, 1 - 45 / 55))
    assert "only a bound on the gap" in verdict.notes[0]
    assert tapkit.verify(problem, tapkit.solve(problem)).largest_gap == 0


def test_a_copy_of_its_own_flows_with_turns_is_feasible(tmp_path, crossing):
    (tmp_path / "copy.csv").write_bytes((tmp_path / "out/flows.csv").read_bytes())
    outcome = tapkit_command("verify", *crossing[0], "--flows", tmp_path / "copy.csv")
    assert "Feasible" in outcome.stdout
    assert "only a bound" in outcome.stderr


def test_a_result_of_another_network_is_refused():
    other = tapkit.Problem(network((1, 2, 1, 1), (2, 1, 1, 1)), trips((1, 2, 5)))
    with pytest.raises(tapkit.InputError, match="not this problem's"):
        tapkit.verify(problem_t(), tapkit.solve(other))


def test_a_results_own_flows_are_read_as_written(tmp_path):
    ends = {"from_node_id": ["7", "7.0"], "to_node_id": ["7.0", "Sum"]}
    links = tapkit.Network(**ends, free_flow_time=1, capacity=1)
    problem = tapkit.Problem(links, tapkit.Demand.from_pairs(["7"], ["Sum"], [3]))
    tapkit.write_result(tapkit.solve(problem), tmp_path)
    assert tapkit.read_flows(tmp_path / "flows.csv", problem).tolist() == [3, 3]


def test_an_edited_result_is_judged_with_a_note(tmp_path):
    tapkit_command("solve", write_t(tmp_path), "--out", out := tmp_path / "out")
    edit(out / "flows.csv", "volume_over_capacity", "v/c")
    assert "no unchanged result" in tapkit_command("verify", tmp_path, "--flows", out).stderr


@pytest.mark.parametrize(("ids", "flows"), [((2, 1), [200, 100]), ((8, 9), [100, 200])])
def test_parallel_links_go_by_id_if_the_ids_are_the_networks(tmp_path, ids, flows):
    rows = "link_id,from_node_id,to_node_id,flow\n{},1,2,100\n{},1,2,200\n".format(*ids)
    (tmp_path / "flows.csv").write_text(rows)
    assert tapkit.read_flows(tmp_path, problem_t()).tolist() == flows
