"""Biconjugate Frank-Wolfe, after Mitradjieva and Lindberg (2013)."""

import attrs

from tapkit import Direction, Point, Search, State, blend, hookimpl


@attrs.define
class BiconjugateFrankWolfe:
    """Biconjugate Frank-Wolfe: each move is conjugate to the last two."""

    _targets: list[Point] = attrs.field(init=False, factory=list)  # the latest first

    def advance(self, state: State, search: Search) -> Point:
        if len(self._targets) == 2:
            target = biconjugate_target(state, *self._targets)
        else:
            target = state.all_or_nothing
        point = search(state.point, target)
        # A full step lands on the target, which then gives no direction to be conjugate to.
        self._targets = [target, *self._targets[:1]] if point.step < 1 else []
        return point


def biconjugate_target(state: State, s1: Point, s2: Point) -> Point:
    """The blend of y and the last two targets whose direction is conjugate to the last two."""
    x, y, alpha1 = state.point, state.all_or_nothing, state.point.step
    d = y - x
    d1 = s1 - x
    d2 = s2.toward(s1, alpha1) - x  # parallel to the direction before last

    mu_denominator = state.curvature(d2, s2 - s1)
    nu_denominator = state.curvature(d1, d1)
    if not (mu_denominator and nu_denominator):
        # The earlier moves changed only links of constant cost, where H is zero.
        return y
    # Negative weights would leave the feasible set.
    mu = max(-state.curvature(d2, d) / mu_denominator, 0.0)
    nu = max(-state.curvature(d1, d) / nu_denominator + mu * alpha1 / (1 - alpha1), 0.0)
    return blend((1, y), (nu, s1), (mu, s2))


@hookimpl
def tapkit_directions() -> dict[str, type[Direction]]:
    return {"bfw": BiconjugateFrankWolfe}
