"""Parallel tangents, with the step bound of Arezki and Van Vliet (1990)."""

from typing import ClassVar

import attrs

from tapkit import Direction, Point, Search, State, hookimpl

# Steps near zero make the bound huge, and extrapolating that far would only magnify rounding.
_LONGEST = 1e6


@attrs.define
class Partan:
    """PARTAN: after each Frank-Wolfe step, search on from the point before."""

    needs_exact_steps: ClassVar[bool] = True

    _previous: Point | None = attrs.field(init=False, default=None)
    _previous_share: float = attrs.field(init=False, default=1.0)

    def advance(self, state: State, search: Search) -> Point:
        point = v = search(state.point, state.all_or_nothing)
        alpha, r = v.step, 1.0
        if self._previous is not None:
            # v holds this share of the previous point. Going on until the share is used up keeps
            # every origin's flows feasible, which a bound on the link flows alone would not.
            share = self._previous_share * (1 - alpha)
            rho_max = 1 / max(1 - share, 1 / _LONGEST)
            point = search(self._previous, v, limit=rho_max)
            r = remaining_share(point.step, rho_max)
        self._previous, self._previous_share = state.point, (1 - alpha) * r
        return point


def remaining_share(rho: float, rho_max: float) -> float:
    """The share r of the Frank-Wolfe point v in the point that the step ρ leads to."""
    return rho if rho <= 1 else 1 - (rho - 1) / (rho_max - 1)


@hookimpl
def tapkit_directions() -> dict[str, type[Direction]]:
    return {"partan": Partan}
