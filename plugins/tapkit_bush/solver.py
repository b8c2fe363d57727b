"""One iteration: renew every bush at the current costs, find the pairs, and shift flow."""

from functools import partial

from tapkit import Point, State
from tapkit.kernels import Team
from tapkit_bush.forest import Forest
from tapkit_bush.shifting import fit_model

_AVERAGING_STEPS = 30
_REST = 0.01  # of the average excess cost: a pair whose costs differ by less is left alone
_MOST_TRIES = 30
_VISIBLE_GAP = 1e-5  # at smaller gaps, rounding may hide what a sound step gains
_ROUNDING, _NOISE, _CLEAR_GAIN = 1e-15, 1e-14, 1e-9


class BushSolver:
    def __init__(self, threads: int, rounds: int) -> None:
        self._team = Team(threads)
        self._rounds = rounds
        self._forest: Forest | None = None
        self._trust = 1.0

    def advance(self, state: State) -> Point:
        if self._forest is None:
            forest = self._forest = Forest(state.graph, state.commodities, self._team)
            forest.plant(_rough_equilibrium(state).flows, state.congestion)
            if _objective(forest, state) < state.objective * (1 - _CLEAR_GAIN):
                return _point(forest, state)
        forest = self._forest
        at_rest = _REST * (state.total_cost - state.shortest_path_cost) / forest.trips
        objective = _objective(forest, state)
        least_gain = _NOISE * objective * (1 if state.relative_gap > _VISIBLE_GAP else -1)
        # A renewal may only clear the way for the next, as where free links tie. And new bushes
        # have flows of their own, which may take a few tries to pass the loop's.
        for _ in range(_MOST_TRIES):
            costs = state.congestion, state.congestion_derivatives, state.jumps
            model_at = partial(fit_model, *costs, self._trust)
            moved = forest.improve(state.congestion, model_at, at_rest, self._rounds)
            before, objective = objective, _objective(forest, state)
            # Steps that overshoot a sharp bend in a cost go uphill, or round in a circle.
            circling = moved and before - objective < least_gain
            self._trust = self._trust / 4 if circling else min(2 * self._trust, 1.0)
            if moved and not circling and objective <= state.objective * (1 + _ROUNDING):
                break
        return _point(forest, state)


def _rough_equilibrium(state: State) -> Point:
    """Averaged loads cost little, and spare the bushes the long detours of a congested start."""
    for count in range(_AVERAGING_STEPS):
        state = state.at(state.point.toward(state.all_or_nothing, 2 / (count + 3)))
    return state.point


def _objective(forest: Forest, state: State) -> float:
    return state.at(state.point_from(forest.totals)).objective


def _point(forest: Forest, state: State) -> Point:
    return state.point_from(forest.totals, [forest.select(marks) for marks in state.marks])
