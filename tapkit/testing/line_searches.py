"""The contract of a line search."""

from typing import Any

import numpy as np

from tapkit.components.registry import Registry
from tapkit.formulation.points import Point
from tapkit.formulation.segment import Segment
from tapkit.solver.delays import program_of
from tapkit.solver.method import choose_method
from tapkit.solver.settings import merged
from tapkit.testing.cases import small_problem
from tapkit.testing.contract import require, trying

_TRIPS = 300.0
_ENOUGH = 0.99
_ARMIJO = 1e-4  # the textbook constant
_SHORTEST = 0.01  # of the best step

# All trips move from the first of two parallel links to the second.
_SEGMENTS: dict[str, dict[str, Any]] = {
    "a parabola": {"free_flow_time": [10, 20], "capacity": [100, 200]},
    "a quartic": {"free_flow_time": [10, 12], "beta": 4},
    "a minimum at 1": {"free_flow_time": [50, 1]},
    "a straight line": {"free_flow_time": [2, 1], "alpha": 0},
    "a minimum near 0": {"free_flow_time": [10, 10], "capacity": [100, 0.01], "beta": 4},
    "a start with no curvature": {"free_flow_time": [20, 10], "alpha": [0, 1], "beta": 4},
    "a steep wall": {"free_flow_time": [20, 10], "alpha": [0, 1], "beta": 40},
    "a square root": {"free_flow_time": [10, 10], "beta": 0.5},
}


def check_line_search(line_search: object) -> None:
    """Test a line search, given as a name, a class or an instance.

    Its steps must lie from 0 to 1, and gain 99% of the best decrease. Otherwise this raises
    `ContractError`. With `inexact_steps` a sufficient decrease is enough, and with `fixed_steps`
    any step above 0.
    """
    method = choose_method(merged({"line_search": line_search}), Registry.installed())
    choice = method.line_search
    start, target = Point(np.array([[_TRIPS, 0]])), Point(np.array([[0, _TRIPS]]))
    for name, shape in _SEGMENTS.items():
        problem = small_problem(name, [(1, 2, 1, 100)] * 2, [(1, 2, _TRIPS)], **shape)
        program = program_of(problem, method)
        searcher = choice.build()
        for iteration in (1, 2, 50):
            segment = Segment(iteration, program, start, target - start)
            with trying(name):
                with choice.component.blamed():
                    step = float(searcher.step(segment))
                require(0 <= step <= 1, f"the step {step} is not from 0 to 1.")
                if choice.declares("fixed_steps"):
                    require(step > 0, "the step is 0, so a run would stall.")
                elif choice.declares("inexact_steps"):
                    _require_sufficient_decrease(segment, step)
                else:
                    _require_near_minimum(segment, step)


def _best_step(segment: Segment) -> float:
    return float(min(np.geomspace(1e-6, 1, 600).tolist(), key=segment.value))


def _require_sufficient_decrease(segment: Segment, step: float) -> None:
    gained, promised = segment.value(0) - segment.value(step), -step * segment.slope(0)
    require(
        gained >= _ARMIJO * promised,
        f"the step {step:.6g} gives no sufficient decrease: it gains {gained:.3g}, less than "
        f"{_ARMIJO:g} of the {promised:.3g} that the slope promises.",
    )
    best = _best_step(segment)
    require(
        step >= _SHORTEST * best,
        f"the step {step:.6g} is too short to make progress. The minimum is at about {best:.3g}.",
    )


def _require_near_minimum(segment: Segment, step: float) -> None:
    best = _best_step(segment)
    gained, possible = (segment.value(0) - segment.value(each) for each in (step, best))
    require(
        gained >= _ENOUGH * possible,
        f"the step {step:.6g} is not near the minimum, at about {best:.3g}. "
        "If a sufficient decrease is all it seeks, declare inexact_steps = True. If it does not "
        "look at the objective, declare fixed_steps = True.",
    )
