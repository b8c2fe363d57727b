import shlex
from collections import Counter
from pathlib import Path
from types import ModuleType

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import tapkit
from tapkit.kernels import CostModel
from tapkit_paths import Paths
from tapkit_paths.compiling import compiled
from tapkit_paths.lots import Lot
from tapkit_paths.rules import RULES, Pair, greedy
from tapkit_paths.shifting import Limits
from tests.commands import read_rows, tapkit_command
from tests.plugins.test_engines import awkward_problems
from tests.public import OPTIMA, public_problem
from tests.routes.towns import DELAYS, town
from tests.small import CITY, network, problem_t, trips


@pytest.mark.parametrize("name", ["SiouxFalls", "Anaheim"])
@pytest.mark.parametrize("rule", RULES)
def test_every_rule_reaches_the_published_objective(rule, name):
    problem = public_problem(name)
    result = tapkit.solve(problem, direction=f"paths:rule={rule}", gap=1e-10, max_iterations=200)
    assert tapkit.verify(problem, result.flows).relative_gap <= 1e-10
    assert result.objective == approx(OPTIMA[name], rel=2e-10)


def after_one_step(rule, longest_step=np.inf):
    """Links a and b both lead to m, and c goes straight. The paths am, bm and c cost 10, 11 and 20.

    With slopes of 1, 2, 1 and 3, a direction d has the curvature d₁² + 2d₂² + 4d₃².
    """
    zones = np.array([0, 2])
    graph = tapkit.Graph(3, np.array([0, 0, 1, 0]), np.array([1, 1, 2, 2]), zones, zones)
    lot = Lot(graph, 0, trips((0, 1, 10)), slice(1))
    for tree in ([-1, 1, 2], [-1, 0, 2], [-1, 0, 3]):
        lot.renew(np.array([tree]))
        lot.store.flow[:] = [5, 2, 3][: len(lot.store.flow)]
    costs, slopes, wide = np.array([4.0, 5, 6, 20]), np.array([1.0, 2, 1, 3]), np.full(4, np.inf)
    change, bend, fixed = np.zeros((3, 4))
    fixed.flags.writeable = False
    model = CostModel(np.column_stack([costs, slopes]), change, -wide, wide, costs, slopes, bend)
    lot.shift(compiled(rule), model, fixed, Limits(0.0, longest_step))
    assert change == approx(lot.flows() - [2, 5, 7, 3])
    return lot.store.flow[[1, 0, 2]]


@pytest.mark.parametrize(
    ("rule", "direction", "step"),
    [
        ("od-fw", (8, -5, -3), 35 / 150),
        ("gradient-projection", (7 / 3, -1 / 3, -2), 183 / 195),
        ("projected-gradient", (11 / 3, 8 / 3, -19 / 3), 546 / 1693),
        ("slope-based", (6, 4, -10), 96 / 468),
        ("ismo", (1, 0, -1), 2),
        ("greedy", (11 / 7, 5 / 7, -16 / 7), 1085 / 1195),
        ("reduced-gradient", (1, 26, -27), 244 / 4269),
    ],
)
def test_one_step_by_hand(rule, direction, step):
    assert after_one_step(RULES[rule]) == approx([2, 5, 3] + step * np.array(direction))


def test_a_step_is_cut_at_its_limit():
    assert after_one_step(RULES["ismo"], longest_step=0.5) == approx([2.5, 5, 2.5])


def test_greedy_finds_the_level_again_when_a_path_empties():
    flows, excess, ones = np.array([[2.0, 5, 1], [0, 1, 10], [1, 1, 1]])
    assert greedy(Pair(flows, excess, excess, ones, ones, 0)) == approx([1, 0, -1])


@given(awkward_problems(), st.integers(0, 1000), st.sampled_from(list(RULES)))
def test_no_rule_loops_or_stalls_on_awkward_graphs(problem, seed, rule):
    random, count = np.random.default_rng(seed), len(problem.network)
    links = attrs.evolve(
        problem.network,
        free_flow_time=problem.network.free_flow_time.clip(max=100),
        capacity=random.uniform(5, 50, count),
        alpha=random.choice([0, 0.15, 1], count),
        beta=random.choice([0, 1, 4], count),
    )
    settings = {"unreachable": "skip", "gap": 1e-5, "shortest_path": "cch", "max_iterations": 100}
    problem = attrs.evolve(problem, network=links)
    assert tapkit.solve(problem, direction=Paths(rule), **settings).converged


@pytest.mark.parametrize("objective", ["user", "system"])
@pytest.mark.parametrize("delay", DELAYS)
def test_it_agrees_with_bush_on_classes_turns_and_each_delay(delay, objective):
    settings = {"gap": 1e-5, "objective": objective, "max_iterations": 100}
    ours, theirs = (
        tapkit.solve(town(2, delay), direction=x, **settings) for x in ("paths", "bush")
    )
    assert ours.converged
    assert ours.objective == approx(theirs.objective, rel=2e-5)


def test_leaps_cure_the_zigzag_on_a_shared_steep_link():
    problem = tapkit.read_problem(
        Path(__file__).parent / "overloaded" / "steep-link", centroids="open"
    )
    leaping, plain = (
        tapkit.solve(problem, direction=Paths(leaps=x), gap=1e-10, max_iterations=20)
        for x in (True, False)
    )
    assert tapkit.verify(problem, leaping).relative_gap <= 1e-10 < 1e-6 < plain.relative_gap


def test_the_table_gives_the_flows_and_the_selected_trips():
    problem = town(1)
    busiest = int(tapkit.solve(problem, max_iterations=3).flows.argmax()) + 1
    result = tapkit.solve(problem, direction=Paths(table=True), gap=1e-9, select_link=busiest)
    flows, selected, costs = Counter(), Counter(), {}
    for *pair, vehicles, cost, text in zip(*result.tables["paths"].values(), strict=True):
        links = list(map(int, text.split()))
        flows.update({(pair[2], link): vehicles for link in links})
        selected[tuple(pair)] += vehicles * (busiest in links)
        assert cost == approx(costs.setdefault(tuple(pair), cost), rel=1e-4)
    for name in ("car", "van", "lorry"):
        listed = [flows[name, link] for link in result.links["link_id"]]
        assert result.links[f"flow_{name}"] == approx(listed)
    table = result.selected_trips
    pairs = zip(table["origin"], table["destination"], table["class"], strict=True)
    assert dict(zip(pairs, table["trips"], strict=True)) == approx(dict(+selected))


def test_the_table_keeps_awkward_ids(tmp_path):
    ids = ["=High Street", 'say "b"']
    problem = tapkit.Problem(network((1, 2, 1, 9), (2, 3, 1, 9), link_id=ids), trips((1, 3, 9)))
    tapkit.write_result(tapkit.solve(problem, direction="paths:table=true"), tmp_path)
    (row,) = read_rows(tmp_path / "direction_paths.csv")
    assert (shlex.split(row["links"]), row["trips"], row["cost"]) == (ids, "9.0", "4.0")


def test_the_table_never_contradicts_the_most_likely_routes():
    twins = tapkit.Problem(network((1, 2, 5, 9), (1, 2, 5, 9), alpha=0), trips((1, 2, 100)))
    result = tapkit.solve(twins, direction="paths:table=true", routes=True)
    assert result.flows == approx([50, 50])
    assert not result.tables
    assert "The paths are left out" in result.notes[0]


def test_a_table_that_is_too_large_does_not_cost_the_result(monkeypatch):
    monkeypatch.setattr("tapkit_paths.table._BYTES_PER_ROW", 1e15)
    result = tapkit.solve(problem_t(), direction="paths:table=true")
    assert result.flows == approx([200, 100])
    assert "The table of paths needs about" in result.notes[0]


def test_more_links_than_sixteen_bits_can_number():
    spare = [(3, 4, 1, 1)] * 2**16
    problem = tapkit.Problem(network(*spare, (1, 2, 10, 100), (1, 2, 20, 200)), trips((1, 2, 300)))
    result = tapkit.solve(problem, direction="paths", gap=1e-9, shortest_path="igraph")
    assert result.flows[-2:] == approx([200, 100])


def test_a_rule_of_ones_own_sees_its_variables_as_they_are_now():
    def damped(pair):
        direction = -share * pair.flows * (pair.excess > 0)
        direction[pair.cheapest] = -direction.sum()
        return direction

    direction = Paths(rule=damped, longest_step=1, sweeps=0)
    for share in (0.02, 0.04):
        result = tapkit.solve(problem_t(), direction=direction, max_iterations=2)
        assert result.flows[1] == approx(300 * share)
    assert result.summary["components"]["direction"]["options"]["rule"] == "damped"


def test_a_rule_of_ones_own_sees_its_modules_as_they_are_now():
    def damped(pair):
        direction = np.array([-mine.share * flow for flow in pair.flows]) * (pair.excess > 0)
        direction[pair.cheapest] = -direction.sum()
        return direction

    mine, direction = ModuleType("mine"), Paths(rule=damped, longest_step=1, sweeps=0)
    for mine.share in (0.02, 0.04):
        result = tapkit.solve(problem_t(), direction=direction, max_iterations=2)
        assert result.flows[1] == approx(300 * mine.share)


def test_a_rule_that_is_edited_in_place_is_compiled_again():
    def rule(pair):
        return pair.flows

    pair = Pair(*np.arange(5.0)[:, None], 0)
    assert compiled(rule)(pair) == 0
    rule.__code__ = (lambda pair: pair.costs).__code__  # as a notebook's autoreload does
    assert compiled(rule)(pair) == 1


@attrs.define
class Unhashable:
    def __call__(self, pair):
        return pair.flows


@pytest.mark.parametrize(
    ("rule", "error", "message"),
    [
        (Unhashable(), tapkit.InputError, "no plain function"),
        (lambda pair: pair.flows, tapkit.PluginError, "rule '<lambda>'.*sum to 0"),
        (lambda pair: np.zeros(7), tapkit.PluginError, "for each path"),
        (lambda pair: pair.flows * pair.costs[9], tapkit.PluginError, "rule.*IndexError"),
        (lambda pair: pair.flow, tapkit.InputError, "cannot compile.*'flow'"),
    ],
)
def test_faulty_rules(rule, error, message):
    with pytest.raises(error, match=message):
        tapkit.solve(problem_t(), direction=Paths(rule))


def test_an_unknown_rule():
    assert "one of: od-fw" in tapkit_command("solve", "-d", "paths:rule=gp", code=2).stderr


def test_memory_is_estimated_first(monkeypatch):
    monkeypatch.setattr("tapkit_paths.solver._PATHS_PER_PAIR", 1e12)
    with pytest.raises(tapkit.InputError, match="'paths' needs about"):
        tapkit.solve(CITY, direction="paths")
