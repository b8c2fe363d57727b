"""The sieve and the ticks of `cch`, which only large networks get, here forced on small ones."""

import attrs
import numpy as np
import pytest
from hypothesis import given
from pytest import approx

import tapkit
from tapkit.solver.delays import program_of
from tapkit_cch import ContractionHierarchy, customizer, router, schedule, sieve, sweeper
from tapkit_igraph import Igraph
from tests.plugins.test_engines import LENIENT, RUNTIME, awkward_problems
from tests.reference import worst_imbalance

CITY = tapkit.example_city(20)
PROGRAM = program_of(CITY, LENIENT)
DEMAND, TIMES = PROGRAM.demands[0], CITY.network.free_flow_time


@pytest.fixture(autouse=True, scope="module")
def every_network_is_large():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(customizer, "_LARGE", 0)
        patch.setattr(router, "_LEAST_WORK_FOR_THREADS", 0)
        patch.setattr(schedule, "_FEWEST_TRIANGLES", 0)
        yield


def routers(graph=PROGRAM.graph):
    return (each.prepare(graph, RUNTIME) for each in (ContractionHierarchy(), Igraph()))


def calls_of(monkeypatch, module, name):
    calls, function = [], getattr(module, name)
    monkeypatch.setattr(module, name, lambda *x: calls.append(1) or function(*x))
    return calls


def check_loads(quick, plain, run, demand=DEMAND, problem=CITY):
    for costs in run:
        (flows,), (expected,) = (x.load(costs, [demand]) for x in (quick, plain))
        prices = np.where(np.isfinite(costs), costs, 1e9)
        assert flows @ prices == approx(expected @ prices, rel=1e-12)
        routed = tapkit.Problem(problem.network, demand)
        assert worst_imbalance(routed, flows) <= 1e-12 * demand.total


def drifting(costs, count, random, pace=0.004):
    return costs * np.cumprod(random.uniform(1 - pace, 1 + pace, (count, len(costs))), axis=0)


def test_paths_stay_exact_while_costs_drift(monkeypatch):
    quick, plain = routers()
    sifted = calls_of(monkeypatch, sieve, "_upward")
    ticked = calls_of(monkeypatch, sweeper, "descend_in_ticks")
    check_loads(quick, plain, [2 * TIMES, TIMES])
    check_loads(quick, plain, drifting(1.5 * TIMES, 60, np.random.default_rng(0)))
    assert sifted
    assert ticked


@pytest.mark.parametrize("factor", [0, 0.3, 0.97, 1.04, 4, np.inf])
@pytest.mark.parametrize("is_undone", [False, True])
def test_paths_stay_exact_when_settled_costs_jump(monkeypatch, factor, is_undone):
    quick, plain = routers()
    sifted = calls_of(monkeypatch, sieve, "_upward")
    is_road = ~np.isin([CITY.network.from_node_id, CITY.network.to_node_id], CITY.zones).any(axis=0)
    changed = TIMES.copy()
    changed[np.flatnonzero(is_road)[::37]] *= factor
    before, after = (changed, TIMES) if is_undone else (TIMES, changed)
    check_loads(quick, plain, [before] * (sieve.RECENT + 1))
    assert sifted
    check_loads(quick, plain, [after, before, after])


def test_skims_and_trees_between_loads_see_their_own_costs(monkeypatch):
    city = attrs.evolve(CITY, network=attrs.evolve(CITY.network, closed_nodes=()))
    graph, zones = program_of(city, LENIENT).graph, np.arange(3)
    quick, plain = routers(graph)
    check_loads(quick, plain, [TIMES] * (sieve.RECENT + 1))
    other = TIMES * np.random.default_rng(1).uniform(0.5, 2, len(TIMES))
    assert quick.skim(other, other[None]) == approx(plain.skim(other, other[None]), rel=1e-12)
    ticked = calls_of(monkeypatch, sweeper, "descend_in_ticks")
    assert np.array_equal(*(x.shortest_trees(other, zones) for x in (quick, plain)))
    assert ticked
    check_loads(quick, plain, [TIMES])


def test_a_stray_link_does_not_cost_the_ticks(monkeypatch):
    graph, stray = PROGRAM.graph, PROGRAM.graph.node_count
    tails, heads = np.append(graph.tails, stray), np.append(graph.heads, stray + 1)
    quick, _ = routers(attrs.evolve(graph, node_count=stray + 2, tails=tails, heads=heads))
    ticked = calls_of(monkeypatch, sweeper, "descend_in_ticks")
    quick.load(np.append(TIMES, 1.0), [DEMAND])
    assert ticked


def test_a_load_does_not_depend_on_earlier_ones():
    """Tenths of a minute make many ties, and dearer connectors pass the limit of the ticks."""
    (used, _), is_dear = routers(), CITY.network.to_node_id == CITY.zones[0]
    fresh, _ = routers()
    for dearest in np.geomspace(1e3, 1e6, 12):
        costs = np.where(is_dear, dearest, np.maximum(TIMES.round(1), 0.1))
        for each in drifting(costs, sieve.RECENT, np.random.default_rng(4)):
            used.load(each, [DEMAND])
        unseen = attrs.evolve(DEMAND)
        assert np.array_equal(used.load(costs, [DEMAND]), fresh.load(costs, [unseen]))


@pytest.mark.parametrize("dearest", [1e3, 1e9, 1e200])
def test_one_very_dear_connector_does_not_blur_the_other_costs(dearest):
    quick, plain = routers()
    costs = np.where(CITY.network.to_node_id == CITY.zones[0], dearest, 1.0)
    costs += np.random.default_rng(2).uniform(0, 1e-7, len(costs))
    found, expected = (x.skim(costs, costs[None])[0][:, 1:] for x in (quick, plain))
    assert found == approx(expected, rel=1e-12)


def test_a_cheap_district_is_not_blurred_by_a_dear_majority():
    quick, plain = routers()
    costs = np.where(np.arange(len(TIMES)) < len(TIMES) // 3, 1e-9, 1.0)
    costs *= np.random.default_rng(5).uniform(1, 1 + 1e-6, len(costs))
    costs[np.isin([CITY.network.from_node_id, CITY.network.to_node_id], CITY.zones).any(axis=0)] = (
        1e-9
    )
    found, expected = (x.skim(costs, costs[None]) for x in (quick, plain))
    assert found == approx(expected, rel=1e-12, abs=0)


@given(problem=awkward_problems())
def test_awkward_graphs_are_loaded_as_by_igraph(problem):
    program, times = program_of(problem, LENIENT), problem.network.free_flow_time
    run = [*[times] * sieve.RECENT, *drifting(times, 3, np.random.default_rng(3))]
    check_loads(*routers(program.graph), run, program.demands[0], problem)


def test_flows_do_not_depend_on_the_number_of_threads(monkeypatch):
    sifted = calls_of(monkeypatch, sieve, "_upward")
    city = tapkit.example_city(30)
    tied = attrs.evolve(city.network, free_flow_time=city.network.free_flow_time.round())
    settings = {"shortest_path": "cch", "gap": 0, "max_iterations": 60}
    one, three = (
        tapkit.solve(attrs.evolve(city, network=tied), threads=x, **settings).flows for x in (1, 3)
    )
    assert np.array_equal(one, three)
    assert sifted
