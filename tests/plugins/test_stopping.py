import numpy as np
import pytest

import tapkit
from tests.small import CITY, problem_t


def run(**settings):
    seen = []
    return tapkit.solve(CITY, callback=seen.append, **settings), seen


def test_the_default_gap_yields_to_another_target():
    result, seen = run(stop="average-excess-cost:target=1e-5")
    excess = [(each.total_cost - each.shortest_path_cost) / CITY.demand.total for each in seen]
    assert result.converged
    assert excess[-1] <= 1e-5 < min(excess[:-1])
    assert seen[-2].relative_gap < 1e-4


def test_flow_change():
    result, seen = run(stop="flow-change:target=0.01")
    flows = np.array([each.flows for each in seen])
    change = np.abs(np.diff(flows, axis=0)).sum(axis=1) / flows[:-1].sum(axis=1)
    assert result.converged
    assert change[-1] <= 0.01 < change[:-1].min()


@pytest.mark.parametrize(
    ("settings", "iterations"),
    [({"max_time": 0}, 1), ({"max_iterations": 3}, 3), ({"stop": ["iterations:limit=2"]}, 2)],
)
def test_a_limit_stops_without_converging(settings, iterations):
    result, _ = run(**settings)
    assert (result.status, result.iterations) == ("stopped", iterations)


def test_a_limit_leaves_the_default_gap_in_force():
    assert run(stop="time:limit=1000")[0].iterations == run()[0].iterations


def test_a_target_met_at_the_limit_counts():
    assert tapkit.solve(problem_t(), stop=["iterations:limit=2", "relative-gap"]).converged
