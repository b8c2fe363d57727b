"""Restricted simplicial decomposition, after Hearn, Lawphongpanich and Ventura (1985)."""

from typing import ClassVar

import attrs
import numpy as np

from tapkit import Direction, FloatArray, Point, Search, State, blend, hookimpl, option
from tapkit_contrib.simplex import minimise_on_simplex


@attrs.define
class RestrictedSimplicialDecomposition:
    """Restricted simplicial decomposition: minimise over the hull of kept loads."""

    needs_exact_steps: ClassVar[bool] = True

    points: int = option(30, "How many all-or-nothing loads to keep.", low=1)
    newton_steps: int = option(2, "Projected Newton steps on the hull in an iteration.", low=1)
    # The first corner is an earlier point, which stands in for the loads that were dropped.
    _corners: list[Point] = attrs.field(init=False, factory=list)
    _weights: FloatArray = attrs.field(init=False, factory=lambda: np.ones(1))

    def advance(self, state: State, search: Search) -> Point:
        self._admit(state)
        here = state
        for _ in range(self.newton_steps):
            moves = [corner - here.point for corner in self._corners]
            slopes = np.array([here.slope(move) for move in moves])
            wanted = minimise_on_simplex(slopes, here.curvatures(moves), self._weights)
            point = search(here.point, blend(*zip(wanted, self._corners, strict=True)))
            self._weights += point.step * (wanted - self._weights)
            here = state.at(point)
        self._keep([at for at, weight in enumerate(self._weights) if weight > 0 or at == 0])
        return here.point

    def _admit(self, state: State) -> None:
        """Add the new load. Where there is no room, fold the lightest into the first corner."""
        self._corners = self._corners or [state.point]
        if len(self._corners) > self.points:
            corners, weights = self._corners, self._weights
            lightest = 1 + int(weights[1:].argmin())
            corners[0] = blend((weights[0], corners[0]), (weights[lightest], corners[lightest]))
            weights[0] += weights[lightest]
            self._keep([at for at in range(len(corners)) if at != lightest])
        self._corners.append(state.all_or_nothing)
        self._weights = np.append(self._weights, 0.0)

    def _keep(self, positions: list[int]) -> None:
        self._corners = [self._corners[at] for at in positions]
        self._weights = self._weights[positions]


@hookimpl
def tapkit_directions() -> dict[str, type[Direction]]:
    return {"rsd": RestrictedSimplicialDecomposition}
