"""A local model of each link's cost, since a kernel cannot call the delay functions' plugins.

It holds within a radius, and is fitted again often.
"""

from typing import NamedTuple

import numpy as np

from tapkit import FloatArray, State
from tapkit.kernels import Array

_STEEPEST = 1e100
_AT_THE_JUMP = 1e-5


class CostModel(NamedTuple):
    """After a change of flow c, the cost is `base + base_slope · c`, plus `bend · c²` if c > 0."""

    base: Array
    base_slope: Array
    bend: Array
    radius: Array  # the most by which the flow may grow
    floor: Array  # the least change: the flow may not fall past a jump
    change: Array
    now: Array  # [link, 2]: the cost and its slope


def fit_model(state: State, flows: FloatArray, trust: float) -> CostModel:
    """A `trust` below 1 keeps the flows nearer to where they are."""
    radius = trust * (0.5 * flows + 0.05 * flows.sum() / max(np.count_nonzero(flows), 1))
    base, slope = (
        state.congestion(flows).copy(),
        np.minimum(state.congestion_derivatives(flows), _STEEPEST),
    )
    bend = np.clip(
        (state.congestion(flows + radius) - base - slope * radius) / radius**2, 0, _STEEPEST
    )
    floor = -radius if trust < 1 else np.full(len(flows), -np.inf)
    # The model holds up to a jump. From there, the next round sees the jump's own slope.
    near = np.flatnonzero(np.isfinite(state.jumps))
    ahead = state.jumps[near] - flows[near]
    away = np.abs(ahead) > _AT_THE_JUMP * state.jumps[near]
    np.maximum.at(floor, near[away & (ahead < 0)], ahead[away & (ahead < 0)])
    np.minimum.at(radius, near[away & (ahead > 0)], ahead[away & (ahead > 0)])
    now = np.column_stack([base, slope])
    return CostModel(base, slope, bend, radius, floor, np.zeros(len(flows)), now)
