"""The arcs that the sweeps need at a metric."""

from typing import NamedTuple

import numpy as np

from tapkit.kernels import Array, lean_kernel
from tapkit_cch.hierarchy import UP, Hierarchy
from tapkit_cch.metric import Metric

# Ways that tie with the true distance, up to rounding, must stay.
_TIE = 1 + 1e-13


class Arcs(NamedTuple):
    """The ways of one side that are shortest paths and lead on to a target, by their lower end."""

    nodes: Array  # those lower ends, by rank
    first: Array  # the first arc of each of them
    lower: Array  # of each arc
    upper: Array  # a node for an upward arc, and a slot for a downward one
    cost: Array
    way: Array


def shortest_arcs(hierarchy: Hierarchy, metric: Metric, ends: Array, side: int) -> Arcs:
    """UP from these nodes, or DOWN to them."""
    count, room = len(hierarchy.slot) + 1, len(hierarchy.upper) + 1
    needed = np.zeros(count, bool)
    needed[ends] = True
    nodes, first = np.zeros((2, count), np.uint32)
    lower, upper, way = np.empty((3, room), np.uint32)
    found = Arcs(nodes, first, lower, upper, np.empty(room), way)
    size = _find_arcs(hierarchy, metric.cost.ravel(), metric.distance.ravel(), side, needed, found)
    return Arcs(nodes[:size], first[: size + 1], *(each[: first[size]] for each in found[2:]))


@lean_kernel
def _find_arcs(
    hierarchy: Hierarchy, costs: Array, distances: Array, side: int, needed: Array, found: Arcs
) -> int:
    """Return the number of nodes."""
    first_edge, ends, slots = hierarchy.first_edge, hierarchy.upper, hierarchy.slot
    ways, first = found.way, found.first
    size = arcs = np.uint32(0)
    for node in range(len(slots)):
        if needed[node]:
            for edge in range(np.uint64(first_edge[node]), np.uint64(first_edge[node + 1])):
                # Written first and kept by a sum, as a branch here would often be mispredicted.
                ways[arcs] = way = np.uint32(2 * edge + side)
                arcs += np.uint32((costs[way] <= distances[way] * _TIE) & (costs[way] < np.inf))
            for arc in range(first[size], arcs):
                end = ends[ways[arc] // np.uint32(2)]
                needed[end], found.lower[arc], found.cost[arc] = True, node, costs[ways[arc]]
                found.upper[arc] = end if side == UP else slots[end]
            found.nodes[size] = node
            size += np.uint32(1)
            first[size] = arcs
    return int(size)
