"""Weintraub, Ortiz and González (1985)."""

import attrs

from tapkit import Direction, Point, Search, State, hookimpl, option


@attrs.define
class Weintraub:
    """Weintraub: overshoot the Frank-Wolfe step, to damp its zigzag."""

    factor: float = option(1.6, "What the step is multiplied by.", low=1, high=10)

    def advance(self, state: State, search: Search) -> Point:
        exact = search(state.point, state.all_or_nothing)
        longer = state.point.toward(state.all_or_nothing, min(self.factor * exact.step, 1.0))
        return longer if state.at(longer).objective < state.objective else exact


@hookimpl
def tapkit_directions() -> dict[str, type[Direction]]:
    return {"weintraub": Weintraub}
