"""The descent in whole numbers, which takes half the operations of that in floats.

Costs are counted in ticks, so small that the longest trip has about as many as a float has steps.
The bits below a tick number the arcs of a node. So one minimum finds a label and its parent.
"""

import math
from typing import NamedTuple

import numpy as np

from tapkit import FloatArray, IntArray
from tapkit.kernels import Array, lean_kernel
from tapkit_cch.arcs import Arcs
from tapkit_cch.hierarchy import Hierarchy
from tapkit_cch.sweeps import NO_ARC, Trees
from tapkit_cch.vectors import (
    add,
    converted,
    lanes_of,
    load_lanes,
    masked,
    minimum,
    multiply,
    opaque,
    store,
)

# `minimum` needs its integers to be normal floats, bit for bit. These two keep every sum one.
_ZERO, _UNREACHED = 2**52, 2**62 - 2**53
_LONGEST = 0.99 * _UNREACHED
# The largest tick, as a share of a typical link, the cheapest, and what a free one is charged.
_OF_THE_TYPICAL, _OF_THE_CHEAPEST, _OF_THE_FREE = 1e-13, 1e-10, 0.25
_SAMPLE = 500  # links


class Ticks(NamedTuple):
    scale: float  # whole numbers to a unit of cost
    low_bits: int  # a mask
    cost: IntArray  # of each downward arc, with its number in the low bits


def hub_of(hierarchy: Hierarchy) -> int:
    """The highest node above the first zone. A stray link may lie higher still."""
    node, first = int(hierarchy.origins[0]), hierarchy.first_edge
    while first[node] < first[node + 1]:
        node = int(hierarchy.upper[first[node]])
    return node


def farthest(hierarchy: Hierarchy, arcs: Arcs, hub: int, nodes: IntArray) -> float:
    """The greatest distance between the hub and these, by the arcs of one side."""
    distances = np.full(len(hierarchy.slot), np.inf)
    distances[hub] = 0.0
    _measure(hierarchy, arcs, distances)
    return float(distances[nodes].max(initial=0))


def coarsest_tick(link_costs: FloatArray, least_charged: float) -> float:
    priced = link_costs[(link_costs > 0) & (link_costs < np.inf)]
    if not len(priced):
        return 0.0
    typical = np.median(priced[:: len(priced) // _SAMPLE + 1])
    bounds = (
        _OF_THE_TYPICAL * typical,
        _OF_THE_CHEAPEST * priced.min(),
        _OF_THE_FREE * least_charged,
    )
    return float(min(bounds))


def in_ticks(down: Arcs, longest: float, coarsest: float, most_arcs: int) -> Ticks | None:
    """None where ticks would be too coarse. No trip is longer than `longest`."""
    if not (len(down.cost) and 1e-100 < longest < np.inf):
        return None
    # A power of two, so that costs which tie exactly still do.
    scale, step = 2.0 ** math.floor(math.log2(_LONGEST / longest)), 1 << most_arcs.bit_length()
    if step / scale > coarsest:
        return None
    ticks = Ticks(scale, step - 1, np.empty(len(down.cost), np.int64))
    _count(down, ticks)
    return ticks


@lean_kernel
def _measure(hierarchy: Hierarchy, arcs: Arcs, distances: FloatArray) -> None:
    for back in range(len(arcs.way)):
        arc = np.uint64(len(arcs.way) - 1 - back)
        offer = distances[hierarchy.upper[arcs.way[arc] // np.uint32(2)]] + arcs.cost[arc]
        distances[arcs.lower[arc]] = min(distances[arcs.lower[arc]], offer)


@lean_kernel
def _count(down: Arcs, ticks: Ticks) -> None:
    half, number = (ticks.low_bits + 1) // 2, 0
    for arc in range(len(down.cost)):
        number = 1 + number * (down.lower[arc] == down.lower[arc - 1])
        whole = np.int64(min(down.cost[arc] * ticks.scale, _UNREACHED)) + half
        ticks.cost[arc] = whole & ~ticks.low_bits | number


@lean_kernel
def descend_in_ticks(
    hierarchy: Hierarchy, down: Arcs, ticks: Ticks, trees: Trees, labels: Array
) -> None:
    """Like `descend`. The number 0 stands for the label that the climb left."""
    parents, climbed, up_labels = trees.parents, trees.climbed, trees.up_labels
    slots = hierarchy.slot
    nodes, first, tails, (scale, low_bits, costs) = down.nodes, down.first, down.upper, ticks
    for place in range(len(nodes) - 1, -1, -1):
        node, best = nodes[place], lanes_of(labels, _ZERO + _UNREACHED)
        if climbed[node]:
            whole = minimum(multiply(load_lanes(up_labels, node), scale), _UNREACHED)
            best = masked(add(converted(labels, whole), _ZERO + low_bits // 2), ~low_bits)
        arc, end = np.uint64(first[place]), first[place + 1]
        while arc < end:
            best = minimum(add(load_lanes(labels, tails[arc]), costs[arc]), best)
            arc = opaque(arc + np.uint64(1))
        store(labels, slots[node], masked(best, ~low_bits))
        store(parents, place, add(masked(converted(parents, best), low_bits), NO_ARC))
