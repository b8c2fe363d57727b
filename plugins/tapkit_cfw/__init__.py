"""Conjugate Frank-Wolfe, after Mitradjieva and Lindberg (2013)."""

import attrs

from tapkit import Direction, Point, Search, State, blend, hookimpl, option


@attrs.define
class ConjugateFrankWolfe:
    """Conjugate Frank-Wolfe: each move is conjugate to the last."""

    delta: float = option(
        0.01, "The least weight of the all-or-nothing load in a target.", low=1e-12, high=1
    )
    _last_target: Point | None = attrs.field(init=False, default=None)

    def advance(self, state: State, search: Search) -> Point:
        target = state.all_or_nothing
        if self._last_target is not None:
            beta = min(conjugate_weight(state, self._last_target), 1 - self.delta)
            target = blend((beta, self._last_target), (1 - beta, target))
        point = search(state.point, target)
        # A full step lands on the target, which then gives no direction to be conjugate to.
        self._last_target = target if point.step < 1 else None
        return point


def conjugate_weight(state: State, s1: Point) -> float:
    """The weight of the last target s₁ that makes the new move conjugate to the last."""
    x, y = state.point, state.all_or_nothing
    d1 = s1 - x
    numerator = state.curvature(d1, y - x)
    denominator = state.curvature(d1, y - s1)
    return max(numerator / denominator, 0.0) if denominator else 0.0


@hookimpl
def tapkit_directions() -> dict[str, type[Direction]]:
    return {"cfw": ConjugateFrankWolfe}
