"""The start, and one iteration: renew every bush, find the pairs, and shift flow."""

import math

import numpy as np

from tapkit import Earlier, FloatArray, Point, State
from tapkit.kernels import Team
from tapkit_bush.balancing import Effort
from tapkit_bush.forest import Forest
from tapkit_bush.guide import mended, rough_equilibrium

_REST = 0.05  # of the average excess cost: a pair whose costs differ by less is left alone
_HEEDED_GAP, _MORE_HEED = 0.002, 3
_MOST_TRIES = 30
_VISIBLE_GAP = 1e-5  # at smaller gaps, rounding may hide what a sound step gains
_ROUNDING, _NOISE, _CLEAR_GAIN = 1e-15, 1e-14, 1e-9


class BushSolver:
    """New bushes are grown at the costs of a guide: link flows that are near the equilibrium.

    Their own first flows are far from it, and would send them on long detours.
    """

    def __init__(self, threads: int, rounds: int) -> None:
        self._team = Team(threads)
        self._rounds = rounds
        self._forest: Forest | None = None
        self._guide: FloatArray
        self._heed = 0.0  # the weight of the bushes' own flows, against the guide
        self._heeded_gap = _HEEDED_GAP  # from which on that weight is 1
        self._trust = 1.0

    def resume(self, state: State, earlier: Earlier, solver: "BushSolver | None") -> Point:
        forest = Forest(state, self._team)
        if solver and solver._forest:
            forest.inherit(solver._forest, earlier)
        else:
            self._heeded_gap = _HEEDED_GAP / 10  # an earlier result is a better guide than loads
        return _point(self._start(forest, state, mended(state, earlier.flows)), state)

    def advance(self, state: State) -> Point:
        forest = self._forest
        if forest is None:
            forest = self._start(Forest(state, self._team), state, rough_equilibrium(state))
            if _objective(forest, state) < state.objective * (1 - _CLEAR_GAIN):
                return _point(forest, state)
        at_rest = _REST * (state.total_cost - state.shortest_path_cost) / forest.trips
        objective = _objective(forest, state)
        least_gain = _NOISE * objective * (1 if state.relative_gap > _VISIBLE_GAP else -1)
        # A renewal may only clear the way for the next, as where free links tie. And new bushes
        # have flows of their own, which may take a few tries to pass the loop's.
        for _ in range(_MOST_TRIES):
            effort = Effort(self._rounds, at_rest, self._trust)
            moved = forest.improve(state, self._renewal_costs(forest, state), effort)
            before, objective = objective, _objective(forest, state)
            # Steps that overshoot a sharp bend in a cost go uphill, or round in a circle.
            is_back = np.array_equal(forest.totals, state.point.by_commodity)
            circling = moved and (is_back or before - objective < least_gain)
            self._trust = self._trust / 4 if circling else min(2 * self._trust, 1.0)
            if moved and not circling and objective <= state.objective * (1 + _ROUNDING):
                break
        return _point(forest, state)

    def _start(self, forest: Forest, state: State, guide: FloatArray) -> Forest:
        forest.complete(state.congestion(guide))
        self._forest, self._guide = forest, guide
        return forest

    def _renewal_costs(self, forest: Forest, state: State) -> FloatArray:
        earned = math.sqrt(self._heeded_gap / state.relative_gap)
        self._heed = heed = min(max(earned, _MORE_HEED * self._heed), 1.0)
        return state.congestion(heed * forest.totals.sum(axis=0) + (1 - heed) * self._guide)


def _objective(forest: Forest, state: State) -> float:
    return state.at(state.point_from(forest.totals)).objective


def _point(forest: Forest, state: State) -> Point:
    return state.point_from(forest.totals, [forest.select(marks) for marks in state.marks])
