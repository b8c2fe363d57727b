"""Fukushima (1984)."""

import attrs

from tapkit import Direction, Point, Search, State, blend, hookimpl, option
from tapkit_contrib.steepness import steepest


@attrs.define
class Fukushima:
    """Fukushima: move toward the mean of the last loads, where that is steeper."""

    points: int = option(10, "How many all-or-nothing loads to average.", low=2)
    _loads: list[Point] = attrs.field(init=False, factory=list)

    def advance(self, state: State, search: Search) -> Point:
        self._loads = [*self._loads, state.all_or_nothing][-self.points :]
        mean = blend(*((1, load) for load in self._loads))
        return search(state.point, steepest(state, state.all_or_nothing, mean))


@hookimpl
def tapkit_directions() -> dict[str, type[Direction]]:
    return {"fukushima": Fukushima}
