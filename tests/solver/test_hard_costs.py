"""Costs that rise like a root, and marginal costs that jump."""

import numpy as np
import pytest
from pytest import approx

import tapkit
from tests.public import data_path
from tests.small import network, trips


def two_roads(times, demand, **more):
    links = network(*((1, 2, time, 1000) for time in times), **more)
    return tapkit.Problem(links, trips((1, 2, demand)))


@pytest.mark.parametrize("line_search", ["newton", "bisection"])
def test_a_cost_that_rises_like_a_root(method, line_search):
    problem = two_roads([10, 11], 10_000, alpha=0.15, beta=0.5)
    result = tapkit.solve(problem, line_search=line_search, **method)
    assert result.flows == approx([6853.438, 3146.562], abs=1e-3)


@pytest.mark.parametrize("direction", ["bfw", "bush"])
def test_anaheim_with_such_costs(direction):
    problem = tapkit.read_problem(data_path("tntp/Anaheim"), beta=0.3)
    assert tapkit.solve(problem, direction=direction, gap=1e-6).converged


@pytest.mark.parametrize("preload", [0, 400])
@pytest.mark.parametrize(
    ("delay", "alpha", "beta", "bypass"),
    [("inrets", 1, 0, 13), ("bpr2", 1, 1, 34), ("akcelik", 15, 0, 13)],
)
def test_a_system_optimum_at_the_kink(method, delay, alpha, beta, bypass, preload):
    bypass -= 7 * (delay == "bpr2" and preload > 0)
    shape = {"delay": [delay, "bpr"], "alpha": [alpha, 0], "beta": beta, "preload": [preload, 0]}
    problem = two_roads([10, bypass], 1050 - preload, **shape)
    result = tapkit.solve(problem, objective="system", **method | {"gap": 1e-8})
    assert result.converged
    assert result.flows == approx([1000 - preload, 50], abs=0.1)
    assert "smoothed within 0.01% of the capacity" in result.notes[0]


def test_a_smooth_cost_is_left_as_it_is():
    result = tapkit.solve(two_roads([10, 30], 1000, alpha=[1, 0]), objective="system")
    assert (result.objective, result.notes) == (20_000, [])


def test_a_marginal_cost_that_falls_is_named():
    problem = two_roads([10, 13], 1050, delay=["inrets", "bpr"], alpha=[0.5, 0])
    assert "falls at capacity" in tapkit.solve(problem, objective="system").notes[1]


@pytest.mark.parametrize("beta", [1e-9, 1e-8, 1e-7, 1e-6, 1e-5])
def test_a_system_optimum_at_a_bend_that_is_almost_a_kink(beta):
    problem = two_roads([10, 20], 1050, delay="akcelik", alpha=15, beta=beta)
    result = tapkit.solve(problem, objective="system", direction="bush", gap=1e-8)
    assert result.converged
    assert result.flows == approx([1000, 50], abs=2)


class Davidson:
    """It holds only below capacity."""

    def time(self, flows, links):
        return links.free_flow_time * links.capacity / (links.capacity - flows)

    def derivative(self, flows, links):
        return self.time(flows, links) / np.where(flows < 1000, links.capacity - flows, np.nan)

    def integral(self, flows, links):
        return -links.free_flow_time * links.capacity * np.log(1 - flows / links.capacity)

    @tapkit.hookimpl
    def tapkit_delay_functions(self):
        return {"davidson": Davidson}


def test_a_delay_function_need_not_hold_at_flows_that_no_iteration_reaches():
    (registry := tapkit.Registry.installed()).add(Davidson())
    problem = two_roads([10, 10], 500, delay="davidson")
    assert tapkit.solve(problem, registry=registry, objective="system").flows == approx([250, 250])
