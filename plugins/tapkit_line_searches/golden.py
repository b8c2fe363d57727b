"""Golden-section search (Kiefer, 1953)."""

import attrs

from tapkit import LineSearch, Segment, hookimpl, option

_GOLDEN = (5**0.5 - 1) / 2


@attrs.define
class GoldenSection:
    """Golden-section search on the objective's values.

    Near the minimum those values differ only by rounding, so it tails off at a gap near 1e-8.
    """

    tolerance: float = option(1e-10, "Stop at a bracket this narrow.", low=1e-15, high=0.1)

    def step(self, segment: Segment) -> float:
        if segment.slope(1.0) <= 0:
            return 1.0
        low, left, right, high = 0.0, 1 - _GOLDEN, _GOLDEN, 1.0
        at_left, at_right = segment.value(left), segment.value(right)
        while high - low > self.tolerance:
            if at_left <= at_right:
                high, right, at_right = right, left, at_left
                left = high - _GOLDEN * (high - low)
                at_left = segment.value(left)
            else:
                low, left, at_left = left, right, at_right
                right = low + _GOLDEN * (high - low)
                at_right = segment.value(right)
        return (low + high) / 2


@hookimpl
def tapkit_line_searches() -> dict[str, type[LineSearch]]:
    return {"golden": GoldenSection}
