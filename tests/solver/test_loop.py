"""What the core guarantees, whatever its plugins do."""

import attrs
import numpy as np
import pytest
from pytest import approx

import tapkit
from tapkit_fw import FrankWolfe
from tests.reference import gap_and_objective
from tests.small import CITY, network, problem_t, trips


class Nowhere:
    def advance(self, state, search):
        return state.point


class Uphill:
    """Goes halfway back to the start."""

    start = None

    def advance(self, state, search):
        if self.start is None:
            self.start = state.point
            return search(state.point, state.all_or_nothing)
        return state.point.toward(self.start, 0.5)


def direction_that(advance):
    return type("Wrong", (), {"advance": lambda self, state, search: advance(state)})()


def line_search_of(step):
    return type("Fixed", (), {"step": lambda self, segment: step})()


@pytest.mark.parametrize("wrong", [Nowhere(), Uphill()])
def test_a_direction_that_does_not_descend_falls_back(wrong, engine):
    settings = {"shortest_path": engine, "max_iterations": 12}
    result = tapkit.solve(CITY, direction=wrong, **settings)
    assert result.flows == approx(tapkit.solve(CITY, direction="fw", **settings).flows)
    assert result.summary["fallbacks"]
    assert "Frank-Wolfe" in result.notes[0]


def test_a_line_search_that_never_moves_stalls(link_based, engine):
    result = tapkit.solve(
        problem_t(), line_search=line_search_of(0.0), direction=link_based, shortest_path=engine
    )
    assert (result.status, result.iterations) == ("stalled", 1)


def test_a_gap_out_of_reach_ends_long_before_the_limit():
    result = tapkit.solve(tapkit.example_city(9), gap=0, line_search="golden")
    assert result.status in ("stalled", "converged")
    assert result.iterations < 5_000


@pytest.mark.parametrize(
    ("advance", "complaint"),
    [
        (lambda state: 1 / 0, "ZeroDivisionError"),
        (lambda state: state.point.flows, "not a Point"),
        (lambda state: state.point_from([np.nan, 0]), "not finite"),
        (lambda state: state.point_from([301, -1]), "negative flow"),
        (lambda state: state.point_from([100, 50]), "do not carry the demand"),
        (lambda state: state.point.flows.fill(0), "read-only"),
        (lambda state: state.costs.fill(0), "read-only"),
    ],
)
def test_a_faulty_direction_is_named(advance, complaint):
    with pytest.raises(tapkit.PluginError, match=f"direction 'Wrong'.*{complaint}"):
        tapkit.solve(problem_t(), direction=direction_that(advance))


@pytest.mark.parametrize("step", [1.5, -0.1, float("nan")])
def test_a_faulty_line_search_is_named_and_not_the_direction(step):
    with pytest.raises(tapkit.PluginError, match=r"^The line search 'Fixed'"):
        tapkit.solve(problem_t(), line_search=line_search_of(step))


def test_an_engine_that_loses_trips_is_named():
    class Leaky:
        def prepare(self, graph, runtime):
            return self

        def load(self, costs, demands):
            return [[299.0, 0.0]]

    with pytest.raises(tapkit.PluginError, match=r"'Leaky'.*do not carry the demand"):
        tapkit.solve(problem_t(), shortest_path=Leaky())


def test_a_direction_may_hand_back_its_own_flows():
    result = tapkit.solve(problem_t(), direction=direction_that(lambda s: s.point_from([200, 100])))
    assert (result.iterations, result.relative_gap) == (2, 0)


def test_an_overflowing_cost_names_its_link():
    problem = tapkit.Problem(network((1, 2, 1, 1e-300), beta=4), trips((1, 2, 5)))
    with pytest.raises(tapkit.InputError, match=r"link 1 \(1 to 2\).*too large"):
        tapkit.solve(problem)


def test_the_callback_sees_every_iteration(link_based):
    seen = []
    result = tapkit.solve(CITY, direction=link_based, max_iterations=6, callback=seen.append)
    assert result.status == "stopped"
    assert [each.iteration for each in seen] == [1, 2, 3, 4, 5, 6]
    for each in seen:
        assert (each.relative_gap, each.objective) == approx(gap_and_objective(CITY, each.flows))
    assert np.array_equal(seen[-1].flows, result.flows)


def test_an_interruption_keeps_the_last_whole_iteration():
    class Impatient:
        def advance(self, state, search):
            if state.iteration == 3:
                raise KeyboardInterrupt
            return search(state.point, state.all_or_nothing)

    with pytest.raises(tapkit.Interrupted) as caught:
        tapkit.solve(CITY, direction=Impatient())
    result = caught.value.result
    assert (result.status, result.iterations) == ("interrupted", 3)
    assert result.relative_gap == approx(gap_and_objective(CITY, result.flows)[0])


def test_an_instance_keeps_nothing_from_a_run():
    @attrs.define
    class Counting:
        calls: int = attrs.field(init=False, default=0)

        def advance(self, state, search):
            self.calls += 1
            assert self.calls == state.iteration
            return search(state.point, state.all_or_nothing)

    shared = Counting()
    for _ in range(2):
        assert tapkit.solve(CITY, direction=shared, max_iterations=4).iterations == 4


def test_partan_refuses_fixed_steps_before_solving():
    with pytest.raises(tapkit.InputError, match=r"'partan'.*'msa' takes fixed steps"):
        tapkit.solve(problem_t(), direction="partan", line_search="msa")


def test_an_engine_that_wraps_another_answers_for_itself():
    class Wrapper:
        def prepare(self, graph, runtime):
            self.router = runtime.delegate("igraph", graph)
            return self

        def load(self, costs, demands):
            return self.router.load(costs, demands)[0]

    with pytest.raises(tapkit.PluginError, match=r"'Wrapper'.*shape"):
        tapkit.solve(problem_t(), shortest_path=Wrapper())


def test_a_plain_subclass_keeps_its_own_arguments():
    class Damped(FrankWolfe):
        def __init__(self, share=1):
            self.share = share

        def advance(self, state, search):
            return state.point.toward(super().advance(state, search), self.share)

    assert tapkit.solve(problem_t(), direction=Damped(0.5)).convergence["step"][1] == 0.5
