"""Link costs on the hierarchy, and the arcs that the sweeps need at those costs."""

from typing import NamedTuple

import numpy as np

from tapkit import FloatArray
from tapkit_cch.compiling import Array, inlined, kernel
from tapkit_cch.hierarchy import DOWN, UP, Hierarchy
from tapkit_cch.vectors import add, less, load_pair, minimum, store, swapped, where

# Ways that tie with the true distance, up to rounding, must stay.
_TIE = 1 + 1e-13
# Small enough to change no choice between real paths, and large enough to outweigh rounding.
_LEAST_COST = 2e-13


class Metric(NamedTuple):
    """Each array has a row for each edge, and the columns UP and DOWN."""

    cost: Array  # of the cheapest path that stays below both ends
    via: Array  # what that path is: ~link, or near << 32 | far for the two edges of a triangle
    distance: Array  # of the cheapest path of all


class Arcs(NamedTuple):
    """The ways that are shortest paths: upward ones by tail, then downward ones by head."""

    first_up: Array  # of each node
    first_down: Array
    tail: Array  # of each arc
    head: Array
    cost: Array
    way: Array
    swept: Array  # the nodes that lead down to a zone, by rank


def new_metric(hierarchy: Hierarchy) -> Metric:
    shape = len(hierarchy.upper), 2
    return Metric(np.empty(shape), np.zeros(shape, np.int64), np.empty(shape))


def customize(hierarchy: Hierarchy, metric: Metric, costs: FloatArray) -> Arcs:
    _place_links(hierarchy, metric, _without_zeros(costs))
    _relax_upward(hierarchy, metric)
    np.copyto(metric.distance, metric.cost)
    _relax_downward(hierarchy, metric)
    return _shortest_arcs(hierarchy, metric)


def _without_zeros(costs: FloatArray) -> FloatArray:
    """Were a cycle free, a shortcut that goes round it could win a tie, and carry flow."""
    if costs.min() > 0:
        return costs.copy()  # writable like the other, so that one compiled kernel serves both
    positive = costs[(costs > 0) & (costs < np.inf)]
    return np.where(costs > 0, costs, _LEAST_COST * np.median(positive) if positive.size else 1.0)


@kernel
def _place_links(hierarchy: Hierarchy, metric: Metric, costs: FloatArray) -> None:
    cost, via = metric.cost.ravel(), metric.via.ravel()
    cost.fill(np.inf)
    for link, way in enumerate(hierarchy.way):
        if way >= 0 and costs[link] < cost[way]:
            cost[way], via[way] = costs[link], ~link


@kernel
def _relax_upward(hierarchy: Hierarchy, metric: Metric) -> None:
    """Offer each triangle's top edge the detour through the node below, both ways at once."""
    first_edge, tops, cost, via = hierarchy.first_edge, hierarchy.top, metric.cost, metric.via
    triangle = np.uint64(0)
    for node in range(hierarchy.dead_ends, len(first_edge) - 1):
        end = first_edge[node + 1]
        for near in range(first_edge[node], end - 1):
            first_leg = swapped(load_pair(cost, near))
            for far in range(near + 1, end):
                top = tops[triangle]
                triangle += np.uint64(1)
                detour, direct = add(first_leg, load_pair(cost, far)), load_pair(cost, top)
                store(via, top, where(less(detour, direct), near << 32 | far, load_pair(via, top)))
                store(cost, top, minimum(detour, direct))


@kernel
def _relax_downward(hierarchy: Hierarchy, metric: Metric) -> None:
    """Offer each triangle's lower edges the detour over its top, whose distance is final."""
    first_edge, tops, distance = hierarchy.first_edge, hierarchy.top, metric.distance
    for node in range(len(first_edge) - 2, hierarchy.dead_ends - 1, -1):
        triangle = np.uint64(hierarchy.first_triangle[node])
        end = first_edge[node + 1]
        for near in range(first_edge[node], end - 1):
            to_near = best = load_pair(distance, near)
            for far in range(near + 1, end):
                across, to_far = load_pair(distance, tops[triangle]), load_pair(distance, far)
                triangle += np.uint64(1)
                best = minimum(add(to_far, swapped(across)), best)
                store(distance, far, minimum(add(to_near, across), to_far))
            store(distance, near, best)


@kernel
def _shortest_arcs(hierarchy: Hierarchy, metric: Metric) -> Arcs:
    first_edge, upper = hierarchy.first_edge, hierarchy.upper
    count, room = len(first_edge) - 1, 2 * len(upper) + 1
    first = np.empty((2, count + 1), np.int64)
    tail, head = np.empty(room, np.uint32), np.empty(room, np.uint32)
    cost, way = np.empty(room), np.empty(room, np.uint32)
    needed = np.zeros(count, np.bool_)
    for node in hierarchy.destinations:
        needed[node] = True

    arc = 0
    for side in (UP, DOWN):
        for node in range(count):
            first[side, node] = arc
            if side == UP or needed[node]:
                for edge in range(first_edge[node], first_edge[node + 1]):
                    other, cost[arc], way[arc] = (
                        upper[edge],
                        metric.cost[edge, side],
                        2 * edge + side,
                    )
                    tail[arc], head[arc] = (node, other) if side == UP else (other, node)
                    # Written first and kept by a sum, as a branch here would often be mispredicted.
                    kept = (cost[arc] <= metric.distance[edge, side] * _TIE) & (cost[arc] < np.inf)
                    needed[other] |= kept & (side == DOWN)
                    arc += kept
        first[side, count] = arc
    swept = np.flatnonzero(needed)
    return Arcs(first[UP], first[DOWN], tail[:arc], head[:arc], cost[:arc], way[:arc], swept)


@kernel
def unpack(metric: Metric, arcs: Arcs, arc_flows: FloatArray, link_flows: FloatArray) -> None:
    """Pass each shortcut's flow down to the two ways that it stands for, and on to the links."""
    via = metric.via.ravel()
    flows = np.zeros(len(via))
    for arc, way in enumerate(arcs.way):
        flows[way] = arc_flows[arc]
    for way in range(len(via) - 1, -1, -1):
        if flows[way] and via[way] < 0:
            link_flows[~via[way]] = flows[way]
        elif flows[way]:
            near, far = _legs(via[way], way)
            flows[near] += flows[way]
            flows[far] += flows[way]


@kernel
def pack(metric: Metric, arcs: Arcs, attribute: FloatArray) -> FloatArray:
    """The reverse of `unpack`: a link attribute, summed over the links that each arc stands for."""
    cost, via = metric.cost.ravel(), metric.via.ravel()
    sums = np.zeros(len(via))
    for way in range(len(via)):
        if cost[way] < np.inf and via[way] < 0:
            sums[way] = attribute[~via[way]]
        elif cost[way] < np.inf:
            near, far = _legs(via[way], way)
            sums[way] = sums[near] + sums[far]
    return sums[arcs.way]


@inlined
def _legs(via: int, way: int) -> tuple[int, int]:
    """The two ways of a shortcut: the near edge is travelled against the shortcut's sense."""
    side = way & 1
    return 2 * (via >> 32) + 1 - side, 2 * (via & 0xFFFFFFFF) + side
