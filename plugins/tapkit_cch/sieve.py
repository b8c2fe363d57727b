"""Leaving out the triangles that cannot matter while the costs stay near where they are.

A detour that is dearer at the least costs than its top at the greatest lies on no shortest path.
So paths stay exact for as long as every link keeps within its bounds, which each load checks.
"""

from collections import deque
from functools import partial

import numpy as np

from tapkit import FloatArray
from tapkit.kernels import Array, Team, lean_kernel
from tapkit_cch.hierarchy import Hierarchy
from tapkit_cch.metric import Metric, Passes, customize, new_metric, offer_detour
from tapkit_cch.schedule import Schedule
from tapkit_cch.vectors import add, less, load_pair, minimum, store, swapped

RECENT = 8  # loads, which is also the least between two siftings
# A link's bounds lie this far off: a share of its cost, and a multiple of its recent range.
_SHARE, _RANGES = 0.05, 8
_CALM = 0.02  # the mean of range over cost, above which the bounds would keep too much
_BELOW_THE_LEAST = 0.99  # of a link's least cost so far, which is mostly that of an empty road
_CLOSE = 1.02  # times an edge's distance: a detour under this may soon be the shortest
_ROUNDING = 1 + 1e-9  # so that a triangle which ties is kept


class Sieve:
    """Customizes for one run of slowly changing costs, such as those of one class."""

    def __init__(self, hierarchy: Hierarchy, full: Passes, team: Team) -> None:
        self._hierarchy, self._full, self._team = hierarchy, full, team
        self._recent: deque[FloatArray] = deque(maxlen=RECENT)
        self._least = self._low = self._high = np.full(len(hierarchy.way), np.inf)
        self._sifted = full

    def customize(self, metric: Metric, costs: FloatArray) -> None:
        self._recent.append(costs)
        holds = (self._low <= costs).all() and (costs <= self._high).all()
        customize(self._hierarchy, metric, costs, self._sifted if holds else self._full, self._team)
        if not holds:
            self._least = np.minimum(self._least, costs)
            if (margins := self._margins()) is not None:
                self._sift(metric, costs, margins)

    def _margins(self) -> FloatArray | None:
        if len(self._recent) < RECENT:
            return None
        costs = np.where(np.isfinite(self._recent), self._recent, 1.0)
        ranges = np.ptp(costs, axis=0)
        with np.errstate(over="ignore"):
            is_calm = np.mean(ranges / costs[-1]) < _CALM
        return _SHARE * costs[-1] + _RANGES * ranges if is_calm else None

    def _sift(self, now: Metric, costs: FloatArray, margins: FloatArray) -> None:
        hierarchy, full, team = self._hierarchy, self._full, self._team
        bounds = np.maximum(costs - margins, _BELOW_THE_LEAST * self._least), costs + margins
        cheapest, dearest = new_metric(hierarchy), new_metric(hierarchy)
        upward_only = full._replace(schedule=full.schedule._replace(downward=[]))
        customize(hierarchy, cheapest, bounds[0], upward_only, team)
        customize(hierarchy, dearest, bounds[1], full, team)

        def kept(sift: partial[int], edges: Array) -> Array:
            first = hierarchy.first_triangle
            room = np.empty(((first[1:][edges] - first[edges]).sum() + 1, 3), np.uint32)
            return room[: sift(edges, room)].copy()

        longest = _ROUNDING * dearest.distance
        tight = partial(kept, partial(_sift_upward, hierarchy, cheapest.cost, longest))
        close = partial(kept, partial(_sift_downward, hierarchy, now, _CLOSE * now.distance))
        schedule = Schedule(
            [team.run(tight, jobs) for jobs in full.schedule.upward],
            [team.run(close, jobs) for jobs in full.schedule.downward],
        )
        self._sifted, self._low, self._high = Passes(_upward, _downward, schedule), *bounds
        self._recent.clear()


@lean_kernel
def _sift_upward(hierarchy: Hierarchy, low: Array, high: Array, edges: Array, kept: Array) -> int:
    """List the triangles whose detour may be a shortest path, and return how many."""
    first, tops, count = hierarchy.first_triangle, hierarchy.top, np.uint64(0)
    for near in edges:
        first_leg, far = swapped(load_pair(low, near)), np.int64(near)
        for top in tops[first[near] : first[near + 1]]:
            far += 1
            kept[count, 0], kept[count, 1], kept[count, 2] = near, far, top
            count += np.uint64(less(add(first_leg, load_pair(low, far)), load_pair(high, top)) > 0)
    return int(count)


@lean_kernel
def _sift_downward(
    hierarchy: Hierarchy, now: Metric, close: Array, edges: Array, kept: Array
) -> int:
    """List those that now give a lower edge its distance, or nearly, and return how many.

    Distances only serve to drop arcs from the sweeps. So a triangle too few costs time, no more.
    """
    first, tops, count = hierarchy.first_triangle, hierarchy.top, np.uint64(0)
    for near in edges:
        far = np.int64(near)
        for top in tops[first[near] : first[near + 1]]:
            far += 1
            across = load_pair(now.distance, top)
            to_near = less(add(load_pair(now.cost, far), swapped(across)), load_pair(close, near))
            to_far = less(add(load_pair(now.cost, near), across), load_pair(close, far))
            kept[count, 0], kept[count, 1], kept[count, 2] = near, far, top
            count += np.uint64(to_near | to_far > 0)
    return int(count)


@lean_kernel
def _upward(metric: Metric, triangles: Array) -> None:
    cost, via = metric.cost, metric.via
    for at in range(len(triangles)):
        near, far, top = np.int64(triangles[at, 0]), np.int64(triangles[at, 1]), triangles[at, 2]
        offer_detour(
            cost, via, add(swapped(load_pair(cost, near)), load_pair(cost, far)), near, far, top
        )


@lean_kernel
def _downward(metric: Metric, triangles: Array) -> None:
    distance = metric.distance
    for at in range(len(triangles)):
        near, far = triangles[at, 0], triangles[at, 1]
        across = load_pair(distance, triangles[at, 2])
        to_near, to_far = load_pair(distance, near), load_pair(distance, far)
        store(distance, near, minimum(add(to_far, swapped(across)), to_near))
        store(distance, far, minimum(add(to_near, across), to_far))
