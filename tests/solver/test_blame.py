"""A fault is found, and is laid at the door of the component that made it."""

import numpy as np
import pytest

import tapkit
from tapkit import testing
from tapkit_delay.bpr import Bpr
from tests.small import CITY, A, B, network, problem_t, trips


def handing_back(flows, **declarations):
    methods = {"advance": lambda self, state, search: state.point_from(flows)}
    return type("Wrong", (), methods | declarations)()


def solve_with_delay(method, value, direction, up_to=0):
    def spoilt(self, flows, links):
        return np.where(flows <= up_to, value, getattr(Bpr, method)(self, flows, links))

    class Plugin:
        @tapkit.hookimpl
        def tapkit_delay_functions(self):
            return {"shaky": type("Shaky", (Bpr,), {method: spoilt})}

    (registry := tapkit.Registry.installed()).add(Plugin())
    links = network(A, B, (1, 2, 21, 200), delay=["bpr", "bpr", "shaky"], beta=2)
    problem = tapkit.Problem(links, trips((1, 2, 300)))
    return tapkit.solve(problem, registry=registry, direction=direction)


@pytest.mark.parametrize("direction", ["bfw", "bush"])
@pytest.mark.parametrize(
    ("method", "value"),
    [("time", np.nan), ("derivative", np.nan), ("integral", np.nan)],
)
def test_a_delay_function_and_its_link_are_named(method, value, direction):
    message = rf"^The delay function 'shaky'.* {method} {value} at a flow of \S+, for link 3 "
    with pytest.raises(tapkit.PluginError, match=message):
        # bush first asks for derivatives once the link is loaded.
        solve_with_delay(method, value, direction, up_to=300 * (direction == "bush"))


@pytest.mark.parametrize("direction", ["bfw", "bush"])
def test_an_infinite_derivative_at_zero_is_no_fault(direction):
    assert solve_with_delay("derivative", np.inf, direction).converged


def test_a_move_of_own_flows_that_goes_uphill_says_by_how_much():
    uphill = handing_back([0, 300], keeps_own_flows=True)
    result = tapkit.solve(problem_t(), direction=uphill)
    assert (result.status, result.flows.tolist()) == ("stalled", [300, 0])
    assert "'Wrong' went uphill, and would raise the objective by 3000" in result.summary["reason"]
    with pytest.raises(testing.ContractError, match="went uphill"):
        testing.check_direction(handing_back([0, 300], keeps_own_flows=True), problem_t())


def test_balanced_flows_to_the_wrong_destinations_end_the_run():
    links = network((1, 3, 9, 1), (2, 4, 9, 1), (1, 4, 1, 1), (2, 3, 1, 1), (1, 3, 10, 1))
    problem = tapkit.Problem(links, trips((1, 3, 1), (2, 4, 1)))
    with pytest.raises(tapkit.PluginError, match=r"direction 'Wrong'.*negative gap"):
        tapkit.solve(problem, direction=handing_back([0, 0, 1, 1, 0]))


def test_flow_on_a_barred_link_ends_the_run():
    problem = tapkit.Problem(network(A, B, A, allowed_uses=["", "", "bus"]), trips((1, 2, 300)))
    with pytest.raises(tapkit.PluginError, match=r"direction 'Wrong'.*may not use"):
        tapkit.solve(problem, direction=handing_back([200, 0, 100]), max_iterations=2)


def test_a_direction_starts_afresh_after_a_fallback():
    ages = []

    class Tiring:
        age = 0

        def advance(self, state, search):
            self.age += 1
            ages.append(self.age)
            return state.point if self.age == 3 else search(state.point, state.all_or_nothing)

    result = tapkit.solve(CITY, direction=Tiring(), max_iterations=8)
    assert ages == [1, 2, 3, 1, 2, 3, 1]
    assert result.summary["fallbacks"] == [3, 6]


class Armijo:
    inexact_steps = True

    def step(self, segment):
        step = 1.0
        while segment.value(step) > segment.value(0) + 1e-4 * step * segment.slope(0):
            step /= 2
        return step


def test_an_inexact_search_can_be_declared():
    testing.check_line_search(Armijo)
    assert tapkit.solve(CITY, direction="fw", line_search=Armijo(), gap=1e-2).converged
    with pytest.raises(tapkit.UnsuitableError, match="takes inexact steps"):
        tapkit.solve(CITY, direction="partan", line_search=Armijo())
    with pytest.raises(testing.ContractError, match="declare inexact_steps"):
        testing.check_line_search(type("Undeclared", (Armijo,), {"inexact_steps": False}))


@pytest.mark.parametrize(("step", "reason"), [(1, "no sufficient decrease"), (1e-9, "too short")])
def test_an_inexact_search_is_held_to_sufficient_decrease(step, reason):
    with pytest.raises(testing.ContractError, match=reason):
        testing.check_line_search(type("Wrong", (Armijo,), {"step": lambda self, segment: step}))
