"""Link costs on the hierarchy."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from tapkit import FloatArray
from tapkit.kernels import Array, Team, inlined, lean_kernel
from tapkit_cch.hierarchy import Hierarchy
from tapkit_cch.schedule import Schedule
from tapkit_cch.vectors import add, improves, load_pair, minimum, opaque, store, swapped, where

# Small enough to change no choice between real paths, and large enough to outweigh rounding.
_LEAST_COST = 2e-13


class Metric(NamedTuple):
    """Each array has a row for each edge, and the columns UP and DOWN."""

    cost: Array  # of the cheapest path that stays below both ends
    via: Array  # what that path is: ~link, or near << 32 | far for the two edges of a triangle
    distance: Array  # of the cheapest path of all


class Passes(NamedTuple):
    """Two kernels that relax triangles, and their jobs."""

    upward: Callable[[Metric, Array], None]
    downward: Callable[[Metric, Array], None]
    schedule: Schedule


def new_metric(hierarchy: Hierarchy) -> Metric:
    shape = len(hierarchy.upper), 2
    return Metric(np.empty(shape), np.zeros(shape, np.int64), np.empty(shape))


def full_passes(hierarchy: Hierarchy, schedule: Schedule) -> Passes:
    return Passes(partial(_relax_upward, hierarchy), partial(_relax_downward, hierarchy), schedule)


def customize(
    hierarchy: Hierarchy, metric: Metric, costs: FloatArray, passes: Passes, team: Team
) -> None:
    """The costs must be above zero."""
    metric.cost.fill(np.inf)
    _place_links(hierarchy.way, metric.cost.ravel(), metric.via.ravel(), costs)
    for jobs in passes.schedule.upward:
        team.run(partial(passes.upward, metric), jobs)
    np.copyto(metric.distance, metric.cost)
    for jobs in passes.schedule.downward:
        team.run(partial(passes.downward, metric), jobs)


def without_zeros(costs: FloatArray) -> FloatArray:
    """Were a cycle free, a shortcut that goes round it could win a tie, and carry flow."""
    if costs.min() > 0:
        return costs.copy()  # writable like the other, so that one compiled kernel serves both
    positive = costs[(costs > 0) & (costs < np.inf)]
    return np.where(costs > 0, costs, _LEAST_COST * np.median(positive) if positive.size else 1.0)


@lean_kernel
def _place_links(ways: Array, cost: FloatArray, via: Array, costs: FloatArray) -> None:
    for link, way in enumerate(ways):
        if way >= 0 and costs[link] < cost[way]:
            cost[way], via[way] = costs[link], ~link


@lean_kernel
def _relax_upward(hierarchy: Hierarchy, metric: Metric, edges: Array) -> None:
    """Offer each triangle's top edge the detour through the node below, both ways at once."""
    first, tops, cost, via = hierarchy.first_triangle, hierarchy.top, metric.cost, metric.via
    for near in edges:
        first_leg, far = swapped(load_pair(cost, near)), np.int64(near)
        triangle, end = np.uint64(first[near]), np.uint64(first[near + 1])
        while triangle < end:
            top, far = tops[triangle], far + 1
            triangle = opaque(triangle + np.uint64(1))
            offer_detour(cost, via, add(first_leg, load_pair(cost, far)), near, far, top)


@inlined
def offer_detour(
    cost: Array, via: Array, detour: Array, near: np.int64, far: np.int64, top: int
) -> None:
    """A tie goes to the lowest `via`, so it does not matter in what order threads make offers."""
    direct, known = load_pair(cost, top), load_pair(via, top)
    store(via, top, where(improves(detour, direct, near << 32, known), near << 32 | far, known))
    store(cost, top, minimum(detour, direct))


@lean_kernel
def _relax_downward(hierarchy: Hierarchy, metric: Metric, edges: Array) -> None:
    """Offer each triangle's lower edges the detour over its top, whose distance is final."""
    first, tops, distance = hierarchy.first_triangle, hierarchy.top, metric.distance
    for near in edges:
        to_near = best = load_pair(distance, near)
        far, triangle, end = np.int64(near), np.uint64(first[near]), np.uint64(first[near + 1])
        while triangle < end:
            far += 1
            across, to_far = load_pair(distance, tops[triangle]), load_pair(distance, far)
            triangle = opaque(triangle + np.uint64(1))
            best = minimum(add(to_far, swapped(across)), best)
            store(distance, far, minimum(add(to_near, across), to_far))
        store(distance, near, best)
