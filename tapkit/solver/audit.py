"""Checks that stand between a faulty plugin and a wrong result."""

import numpy as np

from tapkit.components.choice import Component
from tapkit.formulation.points import Point
from tapkit.formulation.program import Program
from tapkit.formulation.reach import imbalance
from tapkit.formulation.state import State

_ROUNDING = 1e-9


def require_balance(program: Program, point: Point, maker: Component) -> None:
    for commodity, flows in zip(program.commodities, point.by_commodity, strict=True):
        if flows[~commodity.allowed].any():
            raise maker.broke("put flow on a link that its class may not use.")
        lost = np.abs(imbalance(program.graph, commodity.demand, flows)).max()
        if lost > _ROUNDING * commodity.demand.total:
            raise maker.broke(
                f"gave flows that do not carry the demand: a node is out of balance by {lost:g}."
            )


def audit(program: Program, state: State, direction: Component, engine: Component) -> None:
    """Of the state in which a run ends."""
    require_balance(program, state.all_or_nothing, engine)
    require_balance(program, state.point, direction)
    if state.relative_gap < -_ROUNDING:
        raise direction.broke(
            f"reached a negative gap, {state.relative_gap:.3g}. Either its flows are infeasible, "
            f"or the paths of the engine '{engine.name}' are not the shortest."
        )
