"""Shortest-path trees for one batch of origins, and the loading of trips onto them.

Every shortest path climbs the hierarchy and then descends, so one sweep up and one sweep down
find them all. No path is ever listed: the same two sweeps, reversed, carry the trips home.
"""

from typing import NamedTuple

import numpy as np

from tapkit import FloatArray
from tapkit_cch.batches import NO_ZONE, BatchedDemand, aligned
from tapkit_cch.compiling import Array, inlined, kernel
from tapkit_cch.hierarchy import Hierarchy
from tapkit_cch.metric import Arcs
from tapkit_cch.vectors import (
    add,
    first_lane,
    greater,
    lanes_of,
    less,
    load_lanes,
    minimum,
    same,
    store,
    total,
    where,
)

NO_ARC = -1


class Trees(NamedTuple):
    """One thread's scratch. All but `climbed` is laid out [node, lane].

    The two sweeps keep separate parents. Were they shared, a label that the descent improves by
    one ulp would cut the climb that other nodes still rely on, and their trips would vanish.
    """

    labels: Array
    up_parents: Array
    down_parents: Array  # NO_ARC where the climb was no worse
    climbed: Array  # whether the climb reached the node
    loads: Array  # zero between uses


def new_trees(hierarchy: Hierarchy) -> Trees:
    count = len(hierarchy.first_edge) - 1
    return Trees(
        labels=aligned(count, np.float64),
        up_parents=aligned(count, np.int32),
        down_parents=aligned(count, np.int32),
        climbed=np.zeros(count, dtype=bool),
        loads=aligned(count, np.float64),
    )


@kernel
def climb(hierarchy: Hierarchy, arcs: Arcs, zones: Array, trees: Trees) -> None:
    labels, parents, climbed = trees.labels, trees.up_parents, trees.climbed
    first, heads, costs = arcs.first_up, arcs.head, arcs.cost
    climbed.fill(False)
    for lane, zone in enumerate(zones):
        if zone != NO_ZONE:
            _reach(hierarchy.origins[zone], labels, parents, climbed)
            labels[hierarchy.origins[zone], lane] = 0.0
    for node in range(len(climbed)):
        if climbed[node]:
            here = load_lanes(labels, node)
            for arc in range(first[node], first[node + 1]):
                head = heads[arc]
                _reach(head, labels, parents, climbed)
                offer, best = add(here, costs[arc]), load_lanes(labels, head)
                store(parents, head, where(less(offer, best), arc, load_lanes(parents, head)))
                store(labels, head, minimum(offer, best))


@inlined
def _reach(node: int, labels: Array, parents: Array, climbed: Array) -> None:
    if not climbed[node]:
        climbed[node] = True
        store(labels, node, lanes_of(labels, np.inf))
        store(parents, node, lanes_of(parents, NO_ARC))


@kernel
def descend(arcs: Arcs, trees: Trees) -> None:
    labels, parents, climbed = trees.labels, trees.down_parents, trees.climbed
    first, tails, costs = arcs.first_down, arcs.tail, arcs.cost
    for node in arcs.swept[::-1]:
        best = load_lanes(labels, node) if climbed[node] else lanes_of(labels, np.inf)
        parent = lanes_of(parents, NO_ARC)
        for arc in range(np.uint64(first[node]), np.uint64(first[node + 1])):
            offer = add(load_lanes(labels, tails[arc]), costs[arc])
            parent = where(less(offer, best), arc, parent)
            best = minimum(offer, best)
        store(labels, node, best)
        store(parents, node, parent)


@kernel
def place_trips(hierarchy: Hierarchy, trees: Trees, demand: BatchedDemand, batch: int) -> None:
    for row in range(demand.first_row[batch], demand.first_row[batch + 1]):
        store(trees.loads, hierarchy.destinations[demand.zone[row]], load_lanes(demand.trips, row))


@kernel
def carry_home(arcs: Arcs, trees: Trees, flows: FloatArray) -> None:
    """Move the placed trips back to their origins, adding them to the flows of the arcs."""
    loads, climbed, tails = trees.loads, trees.climbed, arcs.tail
    up_parents, down_parents = trees.up_parents, trees.down_parents
    for node in arcs.swept:
        _pass_back(node, loads, down_parents, tails, flows)
    for node in range(len(climbed) - 1, -1, -1):
        if climbed[node]:
            _pass_back(node, loads, up_parents, tails, flows)
            store(loads, node, lanes_of(loads, 0.0))  # what remains has reached its origin


@inlined
def _pass_back(node: int, loads: Array, parents: Array, tails: Array, flows: FloatArray) -> None:
    """Move each lane's load to its parent. Most lanes share one, and move together."""
    load, parent = load_lanes(loads, node), load_lanes(parents, node)
    waiting = greater(load, 0.0) & ~same(parent, NO_ARC)
    store(loads, node, where(waiting, 0.0, load))
    while waiting:
        arc = np.uint32(parents[node, first_lane(waiting)])
        together = same(parent, arc)
        moved = where(together, load, 0.0)
        store(loads, tails[arc], add(load_lanes(loads, tails[arc]), moved))
        flows[arc] += total(moved)
        waiting &= ~together
