import pickle
from pathlib import Path

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import tapkit
from tapkit_bush import balancing, renewing, selecting
from tests.plugins.test_engines import awkward_problems
from tests.public import OPTIMA, data_path, public_problem
from tests.small import CITY, network, trips


@pytest.mark.parametrize("name", OPTIMA)
def test_machine_precision_on_the_public_networks(name):
    problem = public_problem(name)
    result = tapkit.solve(problem, direction="bush", gap=1e-12, max_iterations=40)
    verdict = tapkit.verify(problem, result.flows, shortest_path="igraph")
    assert verdict.feasible
    assert abs(verdict.relative_gap) <= 1e-12
    assert result.objective == approx(OPTIMA[name], rel=1e-11)

    published = tapkit.read_flows(next(data_path(f"tntp/{name}").glob("*_flow.tntp")), problem)
    rising = ~problem.network.constant
    assert result.flows[rising] == approx(published[rising], abs=0.01)


@given(awkward_problems(), st.integers(0, 1000))
def test_it_neither_loops_nor_stalls_on_awkward_graphs(problem, seed):
    """Free links and cycles, beside constant costs and zero derivatives."""
    random, count = np.random.default_rng(seed), len(problem.network)
    links = attrs.evolve(
        problem.network,
        free_flow_time=problem.network.free_flow_time.clip(max=100),
        capacity=random.uniform(2, 30, count),
        alpha=random.choice([0, 0.15, 1], count),
        beta=random.choice([0, 1, 4], count),
    )
    settings = {"unreachable": "skip", "gap": 1e-10, "max_iterations": 60}
    assert tapkit.solve(
        attrs.evolve(problem, network=links), direction="bush", **settings
    ).converged


def test_flows_do_not_depend_on_the_number_of_threads(monkeypatch):
    stages, find_stages = [], balancing._stages
    monkeypatch.setattr(
        balancing, "_stages", lambda *x: stages.append(find_stages(*x)) or stages[-1]
    )
    city = tapkit.example_city(36)
    city = attrs.evolve(city, demand_scale=2)
    one, three = (tapkit.solve(city, direction="bush", threads=n, max_iterations=5) for n in (1, 3))
    assert np.array_equal(one.flows, three.flows)
    assert [len(lot) > 0 for lot in stages[0][0]] == [True, True]  # shifting was shared


@pytest.mark.parametrize("name", ["steep-link", "one-class", "two-classes", "system-optimum"])
def test_pairs_that_share_a_steep_link_do_not_zigzag(name):
    folder = Path(__file__).parent / "overloaded" / name
    problem = tapkit.read_problem(next(folder.glob("*.toml"), folder), centroids="open")
    result = tapkit.solve(problem, direction="bush", gap=1e-10, max_iterations=20)
    assert result.converged
    assert abs(tapkit.verify(problem, result).relative_gap) <= 1e-10


def test_an_outside_delay_function():
    class Exponential:
        def time(self, flows, links):
            return links.free_flow_time * np.exp(flows / links.capacity)

        def derivative(self, flows, links):
            return self.time(flows, links) / links.capacity

        def integral(self, flows, links):
            return (self.time(flows, links) - links.free_flow_time) * links.capacity

    class Plugin:
        @tapkit.hookimpl
        def tapkit_delay_functions(self):
            return {"exponential": Exponential}

    registry = tapkit.Registry.installed()
    registry.add(Plugin())
    problem = attrs.evolve(CITY, network=attrs.evolve(CITY.network, delay="exponential"))
    assert tapkit.solve(
        problem, direction="bush", gap=1e-12, max_iterations=40, registry=registry
    ).converged


def test_it_ends_by_itself_when_asked_for_no_gap_at_all():
    result = tapkit.solve(CITY, direction="bush", gap=0)
    assert result.iterations < 500
    assert result.relative_gap < 1e-13


def test_compare_weighs_its_bushes():
    results = tapkit.compare(CITY, ["bfw", "bush"], gap=1e-3).results
    assert results["bush"].summary["direction_bytes"] > 12 * len(CITY.zones) * len(
        CITY.network.nodes
    )


def test_a_renewal_that_moves_no_flow_is_no_stall():
    """The free link 2 to 3 has to leave the bush before 3 to 2 can enter it."""
    links = network((1, 2, 10, 100), (1, 3, 20, 100), (3, 2, 0, 1), (2, 3, 0, 1))
    result = tapkit.solve(tapkit.Problem(links, trips((1, 2, 300))), direction="bush", gap=1e-12)
    assert result.flows == approx([700 / 3, 200 / 3, 200 / 3, 0])


@pytest.mark.parametrize("capacity", [1e-9, 1e-10, 1e-11, 1e-12, 1e-13])
def test_a_road_that_is_closed_by_a_tiny_capacity(capacity):
    city = tapkit.example_city(12)
    roads = city.network
    through = ~np.isin(roads.from_node_id, city.zones) & ~np.isin(roads.to_node_id, city.zones)
    closed = np.arange(len(roads)) == np.argmax(tapkit.solve(city).flows * through)
    narrowed = attrs.evolve(roads, capacity=np.where(closed, capacity, roads.capacity))
    problem = attrs.evolve(city, network=narrowed)
    assert tapkit.solve(problem, direction="bush", gap=1e-8, max_iterations=30).converged


def test_steps_that_return_to_their_start_are_shortened():
    """At a beta of 0.2, a step onto an empty link overshoots, and the next takes all back."""
    problem = public_problem("Berlin-Mitte-Prenzlauerberg-Friedrichshain-Center")
    problem = attrs.evolve(problem, network=attrs.evolve(problem.network, beta=0.2))
    assert tapkit.solve(problem, direction="bush", gap=1e-8, max_iterations=30).converged


def test_a_problem_from_another_process_needs_no_new_kernel():
    for problem in (CITY, pickle.loads(pickle.dumps(CITY))):
        tapkit.solve(problem, direction="bush", select_link=5, max_iterations=3)
    assert len(renewing.renew.signatures) == len(selecting._trace.signatures) == 1
