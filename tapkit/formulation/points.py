"""Points, which carry the whole demand, and the moves between them."""

import math
from functools import cached_property

import attrs
import numpy as np

from tapkit.arrays import FloatArray, dot, read_only

# Extrapolating to a bound leaves flows this far below zero, relative to the largest flow.
_ROUNDING = 1e-9


@attrs.frozen(eq=False, repr=False)
class _LinkFlows:
    by_commodity: FloatArray = attrs.field(converter=read_only)

    @cached_property
    def flows(self) -> FloatArray:
        """The total on each link of the graph."""
        rows = self.by_commodity
        return rows[0] if len(rows) == 1 else read_only(rows.sum(axis=0))


@attrs.frozen(eq=False, repr=False)
class Move(_LinkFlows):
    """The difference of two points: `move = target - state.point`.

    Pass it to `State.slope` or `State.curvature`. `flows` is the change on each link.
    """

    @property
    def length(self) -> float:
        """The Euclidean length of the change in link flows."""
        return math.sqrt(dot(self.flows, self.flows))


@attrs.frozen(eq=False, repr=False)
class Point(_LinkFlows):
    """Link flows that carry the demand.

    Make new points from old ones, with `toward`, `blend` or a search. `flows` is the total on each
    link, and `by_commodity` has a row for each class, in car equivalents. `step` is the step that
    led here if the point came from `toward` or a search, and otherwise NaN.
    """

    step: float = math.nan
    # Whatever else must follow the flows through every blend: the trips on selected links.
    _traced: FloatArray | None = None

    def __sub__(self, other: "Point") -> Move:
        return Move(self.by_commodity - other.by_commodity)

    def toward(self, target: "Point", step: float) -> "Point":
        """The point `self + step · (target − self)`."""
        if step in (0, 1):
            return attrs.evolve(target if step else self, step=step)
        # In this form a link on which both points agree keeps its flow exactly.
        flows = self.by_commodity + step * (target.by_commodity - self.by_commodity)
        traced = _blended_traces([(1 - step, self), (step, target)])
        return Point(flows if 0 < step < 1 else _without_residue(flows), step, traced)


def blend(*terms: tuple[float, Point]) -> Point:
    """The weighted mean of points: `blend((1, a), (3, b))` is `(a + 3b) / 4`."""
    total = sum(weight for weight, _ in terms)
    if not 0 < total < math.inf:
        raise ValueError(f"the weights of a blend must have a positive, finite sum, not {total}")
    flows = np.zeros_like(terms[0][1].by_commodity)
    for weight, point in terms:
        if weight:
            flows += weight / total * point.by_commodity
    extrapolated = any(weight < 0 for weight, _ in terms)
    traced = _blended_traces([(weight / total, point) for weight, point in terms if weight])
    return Point(_without_residue(flows) if extrapolated else flows, traced=traced)


def _blended_traces(terms: list[tuple[float, Point]]) -> FloatArray | None:
    """More trips are traced as a run goes on, and what an older point lacks is zero."""
    parts = [(weight, point._traced) for weight, point in terms if point._traced is not None]
    if len(parts) < len(terms):
        return None
    traced = np.zeros(max(len(part) for _, part in parts))
    for weight, part in parts:
        traced[: len(part)] += weight * part
    return traced


def _without_residue(flows: FloatArray) -> FloatArray:
    flows[(flows < 0) & (flows >= -_ROUNDING * flows.max())] = 0
    return flows
