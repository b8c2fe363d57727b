"""Choosing between targets."""

from tapkit import Point, State


def steepest(state: State, *targets: Point) -> Point:
    """The target toward which the objective falls fastest per unit length; the first on a tie."""

    def slope_per_length(target: Point) -> float:
        move = target - state.point
        return state.slope(move) / move.length if move.length else 0.0

    return min(targets, key=slope_per_length)
