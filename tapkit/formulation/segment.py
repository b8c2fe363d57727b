"""What a line search sees: the objective along a straight line."""

from functools import cached_property

import attrs

from tapkit.arrays import FloatArray, dot, quick_dot
from tapkit.formulation.points import Move, Point
from tapkit.formulation.program import Program


@attrs.frozen(eq=False, repr=False)
class Segment:
    """What a line search gets: the objective as a function of the step, from 0 to 1.

    Call `value`, `slope` and `curvature` at any step. The slope at 0 is always negative.
    """

    iteration: int
    _program: Program
    _start: Point
    _move: Move

    def value(self, step: float) -> float:
        """The objective at this step."""
        congested = self._program.congestion.objective(self._flows(step))
        return congested + self._fixed_value + step * self._fixed_slope

    def slope(self, step: float) -> float:
        """Its first derivative."""
        if step not in self._slopes:
            costs = self._program.congestion.costs(self._flows(step))
            self._slopes[step] = quick_dot(costs, self._move.flows) + self._fixed_slope
        return self._slopes[step]

    def curvature(self, step: float) -> float:
        """Its second derivative."""
        derivatives = self._program.congestion.derivatives(self._flows(step))
        return quick_dot(derivatives, self._squares)

    def _flows(self, step: float) -> FloatArray:
        """Searches ask for the slope and the curvature at the same step, so the last is kept."""
        if step not in self._last_flows:
            flows = step * self._move.flows
            flows += self._start.flows
            self._last_flows.clear()
            self._last_flows[step] = flows if flows.min() >= 0 else flows.clip(0)
        return self._last_flows[step]

    @cached_property
    def _last_flows(self) -> dict[float, FloatArray]:
        return {0.0: self._start.flows}

    @cached_property
    def _squares(self) -> FloatArray:
        return self._move.flows * self._move.flows

    @cached_property
    def _slopes(self) -> dict[float, float]:
        """The core and the line search both ask for the slope at 0."""
        return {}

    @cached_property
    def _fixed_value(self) -> float:
        return dot(self._program.fixed_costs, self._start.by_commodity)

    @cached_property
    def _fixed_slope(self) -> float:
        return dot(self._program.fixed_costs, self._move.by_commodity)
