"""Small inputs with known answers, with every direction and engine."""

import numpy as np
import pytest
from pytest import approx

import tapkit
from tests.reference import gap_and_objective
from tests.small import A, B, network, problem_t, trips


def test_parallel_links_stay_apart(method):
    result = tapkit.solve(problem_t(), **method)
    assert result.flows == approx([200, 100])
    assert result.costs == approx([30, 30])
    assert result.relative_gap == approx(gap_and_objective(problem_t(), result.flows)[0], abs=1e-14)


@pytest.mark.parametrize(("start", "end"), [(7, 9_000_000_001), (9, 3), ("depot", "=1+1")])
def test_ids_may_be_sparse_huge_or_text(method, start, end):
    links = network((start, end, 10, 100), (start, end, 20, 200))
    demand = tapkit.Demand.from_matrix([[0, 0], [300, 0]], zones=[end, start])
    result = tapkit.solve(tapkit.Problem(links, demand), **method)
    assert result.flows == approx([200, 100])
    assert result.links["to_node_id"].tolist() == [end, end]


@pytest.mark.parametrize("far", [0, 4])
def test_nothing_goes_round_a_free_cycle(method, far):
    links = network(A, B, (3, 1, 0, 1), (1, far, 0, 1), (far, 1, 0, 1))
    result = tapkit.solve(tapkit.Problem(links, trips((3, 2, 300))), **method)
    assert result.flows == approx([200, 100, 300, 0, 0])


def test_a_toll_counts_in_the_gap(method):
    problem = tapkit.Problem(network(A, B, toll=[100, 0]), trips((1, 2, 300)), toll_factor=0.1)
    result = tapkit.solve(problem, **method)
    assert result.flows == approx([150, 150])
    assert result.times == approx([25, 35])
    assert result.convergence["relative_gap"].min() >= -1e-12


def test_intrazonal_trips_are_counted_and_not_loaded(method):
    links = network(A, B, (2, 1, 1, 1), closed_nodes=[1])
    result = tapkit.solve(tapkit.Problem(links, trips((1, 2, 300), (1, 1, 40))), **method)
    assert result.flows == approx([200, 100, 0])
    counts = {"total": 340, "assigned": 300, "intrazonal": 40, "unreachable": 0}
    assert result.summary["demand"] == counts


def test_trips_with_no_path_are_refused_or_reported(method):
    problem = tapkit.Problem(network(A, B), trips((1, 2, 300), (2, 1, 7)))
    with pytest.raises(tapkit.InputError, match="from 2 to 1 has no path"):
        tapkit.solve(problem, **method)
    result = tapkit.solve(problem, unreachable="skip", **method)
    assert result.flows == approx([200, 100])
    assert result.summary["demand"]["unreachable"] == 7
    assert "7 trips" in result.notes[0]


@pytest.mark.parametrize("demand", [trips((1, 2, 0)), tapkit.Demand.from_pairs([], [], [])])
def test_no_trips_at_all(method, demand):
    result = tapkit.solve(tapkit.Problem(network(A, B), demand), **method)
    assert (result.status, result.relative_gap) == ("converged", 0)
    assert result.flows.tolist() == [0, 0]
    assert "no trips" in result.notes[0]


@pytest.mark.parametrize("line_search", ["newton", "bisection", "golden"])
def test_a_step_of_exactly_one(link_based, engine, line_search):
    links = network(A, (3, 1, 1, 1), (3, 2, 15, 1), alpha=[1, 0, 0])
    problem = tapkit.Problem(links, trips((1, 2, 200), (3, 2, 10)))
    result = tapkit.solve(
        problem, direction=link_based, shortest_path=engine, line_search=line_search
    )
    assert result.flows.tolist() == [200, 0, 10]
    assert result.convergence["step"][1] == 1


def test_braess(method):
    links = network(
        *[(1, 3, 1e-8, 1), (1, 4, 50, 1), (3, 2, 50, 1), (3, 4, 10, 1), (4, 2, 1e-8, 1)],
        alpha=[1e9, 0.02, 0.02, 0.1, 1e9],
    )
    result = tapkit.solve(tapkit.Problem(links, trips((1, 2, 6))), **method)
    assert result.flows == approx([4, 2, 2, 2, 4], abs=1e-6)
    for route in ([0, 2], [1, 4], [0, 3, 4]):
        assert result.costs[route].sum() == approx(92)


def test_a_closed_node_carries_no_through_trips(method):
    links = network((1, 3, 1, 1), (3, 2, 1, 1), (1, 2, 50, 1), alpha=0, closed_nodes=[3])
    demand = trips((1, 2, 5), (1, 3, 2), (3, 2, 1))
    assert tapkit.solve(tapkit.Problem(links, demand), **method).flows.tolist() == [2, 1, 5]


@pytest.mark.parametrize("beta", [0.5, 1.7, 30])
def test_any_power(method, beta):
    links = network((1, 2, 10, 100), (1, 2, 10, 200), beta=beta)
    result = tapkit.solve(tapkit.Problem(links, trips((1, 2, 300))), **method)
    assert result.flows == approx([100, 200])
    assert np.isfinite(result.convergence["objective"]).all()
