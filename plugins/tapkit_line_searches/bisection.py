"""Bisection on the slope."""

import attrs

from tapkit import LineSearch, Segment, hookimpl, option

_MAX_HALVINGS = 200


@attrs.define
class Bisection:
    """Bisection on the slope, as in the paper."""

    tolerance: float = option(
        1e-8, "Stop at a bracket this narrow, relative to the step.", low=1e-15, high=0.1
    )

    def step(self, segment: Segment) -> float:
        if segment.slope(1.0) <= 0:
            return 1.0
        low, high = 0.0, 1.0
        for _ in range(_MAX_HALVINGS):
            middle = (low + high) / 2
            if high - low <= self.tolerance * low:
                break
            low, high = (middle, high) if segment.slope(middle) < 0 else (low, middle)
        return middle


@hookimpl
def tapkit_line_searches() -> dict[str, type[LineSearch]]:
    return {"bisection": Bisection}
