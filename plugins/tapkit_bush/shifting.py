"""Shifting flow from the dearer segment of each pair to the cheaper, by Newton steps.

Delay functions are plugins, which a kernel cannot call. So the kernel works on a local model of
each link's cost, within a radius where that model holds, and the model is fitted again often.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tapkit import FloatArray
from tapkit.kernels import Array, inlined, kernel
from tapkit_bush.bushes import Bushes
from tapkit_bush.pairs import BUSH, SPLIT, START, Pairs

_SWEEPS_IN_A_ROUND = 8
_STEEPEST = 1e100
_ROUNDING = 1e-16
_AT_THE_JUMP = 1e-5

Curve = Callable[[FloatArray], FloatArray]


class CostModel(NamedTuple):
    """After a change of flow c, the cost is `base + base_slope · c`, plus `bend · c²` if c > 0."""

    base: Array
    base_slope: Array
    bend: Array
    radius: Array  # the most by which the flow may grow
    floor: Array  # the least change: the flow may not fall past a jump
    change: Array
    now: Array  # [link, 2]: the cost and its slope


def fit_model(
    costs_at: Curve, derivatives_at: Curve, jumps: FloatArray, trust: float, flows: FloatArray
) -> CostModel:
    """A `trust` below 1 keeps the flows nearer to where they are."""
    radius = trust * (0.5 * flows + 0.05 * flows.sum() / max(np.count_nonzero(flows), 1))
    base, slope = costs_at(flows).copy(), np.minimum(derivatives_at(flows), _STEEPEST)
    bend = np.clip((costs_at(flows + radius) - base - slope * radius) / radius**2, 0, _STEEPEST)
    # The model holds up to a jump. From there, the next round sees the jump's own slope.
    ahead = np.where(np.abs(jumps - flows) > _AT_THE_JUMP * jumps, jumps - flows, np.nan)
    floor = np.maximum(np.where(ahead < 0, ahead, -np.inf), -radius if trust < 1 else -np.inf)
    radius = np.where(ahead > 0, np.minimum(radius, ahead), radius)
    now = np.column_stack([base, slope])
    return CostModel(base, slope, bend, radius, floor, np.zeros(len(flows)), now)


@kernel
def shift_round(
    bushes: Bushes, pairs: Pairs, model: CostModel, at_rest: float, holders: Array
) -> int:
    """Sweep the pairs a few times, each time only those that moved. Return how many moved at first.

    `holders` remembers for each pair the member that last had flow to give.
    """
    links, bounds, now, radius, change = (
        pairs.links,
        pairs.bounds,
        model.now,
        model.radius,
        model.change,
    )
    active = np.arange(len(bounds))
    count, moved_at_first = len(active), 0
    for sweep in range(_SWEEPS_IN_A_ROUND):
        still_active = 0
        for pair in active[:count]:
            first_cost = second_cost = slope = 0.0
            for link in links[bounds[pair, 0] : bounds[pair, 1]]:
                first_cost, slope = first_cost + now[link, 0], slope + now[link, 1]
            for link in links[bounds[pair, 1] : bounds[pair, 2]]:
                second_cost, slope = second_cost + now[link, 0], slope + now[link, 1]
            excess = first_cost - second_cost + pairs.fixed_excess[pair]
            if abs(excess) <= max(at_rest, _ROUNDING * (first_cost + second_cost)):
                continue
            dear = np.int64(excess < 0)
            losing, gaining = (
                links[bounds[pair, dear] : bounds[pair, dear + 1]],
                links[bounds[pair, 1 - dear] : bounds[pair, 2 - dear]],
            )
            wanted = abs(excess) / slope if slope > 0 else np.inf
            for link in gaining:
                wanted = min(wanted, radius[link] - change[link])
            for link in losing:
                wanted = min(wanted, change[link] - model.floor[link])
            moved = _take(bushes, pairs, pair, dear, wanted, holders)
            if moved > 0:
                _update(model, losing, -moved)
                _update(model, gaining, moved)
                active[still_active] = pair
                still_active += 1
        count = still_active
        moved_at_first += count * (sweep == 0)
    return moved_at_first


@inlined
def _take(
    bushes: Bushes, pairs: Pairs, pair: int, dear: np.int64, wanted: float, holders: Array
) -> float:
    """Move up to `wanted` off the dear segment, from one member after another."""
    members, places, flows = pairs.members, pairs.places, bushes.flows
    first, end, moved = pairs.first_member[pair], pairs.first_member[pair + 1], 0.0
    member = holders[pair]
    for _ in range(end - first if wanted > 0 else 0):
        bush, amount = members[member, BUSH], wanted - moved
        for at in range(members[member, START + dear], members[member, SPLIT + dear]):
            amount = min(amount, flows[bush, places[at]])
            if amount == 0:
                break
        if amount > 0:
            for at in range(members[member, START + dear], members[member, SPLIT + dear]):
                flows[bush, places[at]] -= amount
            for at in range(members[member, SPLIT - dear], members[member, SPLIT + 1 - dear]):
                flows[bush, places[at]] += amount
            if amount == wanted - moved:
                holders[pair] = member
                return wanted
            moved += amount
        member = member + 1 if member + 1 < end else first
    return moved


@inlined
def _update(model: CostModel, links: Array, amount: float) -> None:
    for link in links:
        model.change[link] = change = model.change[link] + amount
        bent = model.bend[link] * max(change, 0.0)
        model.now[link, 0] = model.base[link] + (model.base_slope[link] + bent) * change
        model.now[link, 1] = model.base_slope[link] + 2 * bent
