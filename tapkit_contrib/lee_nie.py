"""Lee and Nie (2001)."""

import attrs

from tapkit import Direction, Point, Search, State, hookimpl, option
from tapkit_contrib.steepness import steepest


@attrs.define
class LeeNie:
    """Lee and Nie: Fukushima's choice, with one running average of the loads.

    The average's weight is min(1 − 1/n, cap). That schedule is tapkit's own: the paper that
    reviews the method says only that the weight rises with n.
    """

    cap: float = option(0.8, "The greatest weight of the running average.", low=0, high=1)
    _average: Point | None = attrs.field(init=False, default=None)

    def advance(self, state: State, search: Search) -> Point:
        y = state.all_or_nothing
        weight = min(1 - 1 / state.iteration, self.cap)
        self._average = y.toward(self._average or y, weight)
        return search(state.point, steepest(state, y, self._average))


@hookimpl
def tapkit_directions() -> dict[str, type[Direction]]:
    return {"lee-nie": LeeNie}
