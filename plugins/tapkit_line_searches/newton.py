"""Newton's method on the slope, kept inside a bracket."""

import math

import attrs

from tapkit import LineSearch, Segment, hookimpl, option

_MAX_TRIALS = 200


@attrs.define
class Newton:
    """Newton's method, safeguarded by bisection."""

    tolerance: float = option(
        1e-6, "Stop at a correction this small, relative to the step.", low=1e-15, high=0.1
    )

    def step(self, segment: Segment) -> float:
        low, high = 0.0, math.inf  # until a slope turns positive, 1 itself may be the answer
        step, last_change = 0.0, math.inf
        level = math.sqrt(self.tolerance) * abs(segment.slope(0.0))
        for _ in range(_MAX_TRIALS):
            slope = segment.slope(step)
            if slope == 0 or (slope < 0 and step == 1):
                return step
            low, high = (step, high) if slope < 0 else (low, step)
            curvature = segment.curvature(step)
            trial = step - slope / curvature if 0 < curvature < math.inf else math.inf
            if abs(trial - step) <= self.tolerance * step:
                if abs(slope) <= level:
                    return min(max(trial, low), high, 1.0)
                trial = math.inf  # the correction is small only because the cost is steep here
            # Newton's method may leave the bracket, or creep down the wall of a steep cost.
            if not low < trial < high or abs(trial - step) > last_change / 2:
                trial = (low + high) / 2
            trial = min(trial, 1.0)
            if high - low <= self.tolerance * low:
                return trial
            step, last_change = trial, abs(trial - step)
        return low


@hookimpl
def tapkit_line_searches() -> dict[str, type[LineSearch]]:
    return {"newton": Newton}
