"""Shortest-path trees for one batch of origins, and the loading of trips onto them.

Every shortest path climbs the hierarchy and then descends, so one sweep up and one sweep down
find them all. No path is ever listed: the same two sweeps, reversed, carry the trips home.
"""

from typing import NamedTuple

import numpy as np

from tapkit import FloatArray
from tapkit.kernels import Array, inlined, lean_kernel
from tapkit_cch.arcs import Arcs
from tapkit_cch.batches import EMPTY_LANE, BatchedDemand, aligned
from tapkit_cch.hierarchy import DOWN, UP, Hierarchy
from tapkit_cch.relaxing import in_lane_order, relax
from tapkit_cch.vectors import (
    ALL_LANES,
    add,
    first_lane,
    greater,
    lanes_of,
    less,
    load_lanes,
    minimum,
    opaque,
    same,
    store,
    total,
    where,
)

NO_ARC = -1


class Trees(NamedTuple):
    """One thread's scratch. All but `climbed` has a column for each lane. Loads rest at zero.

    The two sweeps keep separate parents. Were they shared, a label that the descent improves by
    one ulp would cut the climb that other nodes still rely on, and their trips would vanish.
    """

    climbed: Array  # by node: whether the climb reached it
    up_labels: Array  # by node
    up_parents: Array  # by node: the arc that enters it
    up_loads: Array  # by node
    labels: Array  # by slot
    parents: Array  # by place among the downward arcs' nodes: which of its own arcs enters it
    loads: Array  # by slot
    loaded: Array  # by slot: whether any lane may have a load


def new_trees(hierarchy: Hierarchy) -> Trees:
    nodes, slots = len(hierarchy.slot), int(hierarchy.slot.max()) + 1
    return Trees(
        climbed=np.zeros(nodes, dtype=bool),
        up_labels=aligned(nodes, np.float64),
        up_parents=aligned(nodes, np.int32),
        up_loads=aligned(nodes, np.float64),
        labels=aligned(slots, np.float64),
        parents=aligned(nodes, np.int16),
        loads=aligned(slots, np.float64),
        loaded=np.zeros(slots, dtype=bool),
    )


@lean_kernel
def climb(hierarchy: Hierarchy, up: Arcs, zones: Array, trees: Trees) -> None:
    labels, parents, climbed = trees.up_labels, trees.up_parents, trees.climbed
    first, heads, costs = up.first, up.upper, up.cost
    for node in range(len(climbed)):
        climbed[node] = False
    for lane, zone in enumerate(zones):
        if zone != EMPTY_LANE:
            _reach(hierarchy.origins[zone], labels, parents, climbed)
            labels[hierarchy.origins[zone], lane] = 0.0
    for place, node in enumerate(up.nodes):
        if climbed[node]:
            here = load_lanes(labels, node)
            for arc in range(first[place], first[place + 1]):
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


@lean_kernel
def descend(hierarchy: Hierarchy, down: Arcs, trees: Trees) -> None:
    labels, parents, slots = trees.labels, trees.parents, hierarchy.slot
    climbed, up_labels = trees.climbed, trees.up_labels
    nodes, first, tails, costs = down.nodes, down.first, down.upper, down.cost
    for place in range(len(nodes) - 1, -1, -1):
        node, start = nodes[place], first[place]
        best = load_lanes(up_labels, node) if climbed[node] else lanes_of(labels, np.inf)
        parent = lanes_of(parents, NO_ARC)
        arc, end = np.uint64(start), first[place + 1]
        while arc < end:
            best, parent = relax(labels, tails[arc], costs[arc], best, parent, arc - start)
            arc = opaque(arc + np.uint64(1))
        store(labels, slots[node], best)
        store(parents, place, in_lane_order(parent))


@lean_kernel
def carry_up(
    hierarchy: Hierarchy,
    down: Arcs,
    trees: Trees,
    demand: BatchedDemand,
    batch: int,
    flows: FloatArray,
) -> None:
    """Take the trips from their destinations back up to where their paths began to descend."""
    loads, parents, up_loads, slots = trees.loads, trees.parents, trees.up_loads, hierarchy.slot
    first, tails, targets, trips = down.first, down.upper, demand.node, demand.trips
    row, end, flows = demand.first_row[batch], demand.first_row[batch + 1], flows[DOWN]
    loaded = trees.loaded
    for place, node in enumerate(down.nodes):
        slot, is_target = slots[node], row < end and targets[row] == node
        if not (is_target or loaded[slot]):
            continue
        load, parent = load_lanes(loads, slot), load_lanes(parents, place)
        if is_target:
            load, row = add(load, load_lanes(trips, row)), row + 1
        store(loads, slot, lanes_of(loads, 0.0))
        offset, loaded[slot] = parents[place, 0], False
        if offset != NO_ARC and same(parent, offset) == ALL_LANES:
            arc = np.uint32(first[place] + offset)
            _move(load, loads, tails[arc], flows, arc)
            loaded[tails[arc]] = True
        else:
            waiting = greater(load, 0.0)
            at_the_top = waiting & same(parent, NO_ARC)
            if at_the_top:
                store(up_loads, node, where(at_the_top, load, 0.0))
                waiting ^= at_the_top
            # Most lanes share a parent, and move together.
            while waiting:
                offset = parents[place, first_lane(waiting)]
                together, arc = same(parent, offset), np.uint32(first[place] + offset)
                _move(where(together, load, 0.0), loads, tails[arc], flows, arc)
                waiting, loaded[tails[arc]] = waiting & ~together, True


@lean_kernel
def carry_down(up: Arcs, trees: Trees, flows: FloatArray) -> None:
    """Take the trips on from there, down to their origins."""
    loads, parents, climbed, tails = trees.up_loads, trees.up_parents, trees.climbed, up.lower
    flows = flows[UP]
    for node in up.nodes[::-1]:
        if climbed[node]:
            load, parent = load_lanes(loads, node), load_lanes(parents, node)
            store(loads, node, lanes_of(loads, 0.0))
            waiting = greater(load, 0.0) & ~same(parent, NO_ARC)
            while waiting:
                arc = np.uint32(parents[node, first_lane(waiting)])
                together = same(parent, arc)
                _move(where(together, load, 0.0), loads, tails[arc], flows, arc)
                waiting &= ~together


@inlined
def _move(moved: Array, loads: Array, row: int, flows: FloatArray, arc: np.uint32) -> None:
    store(loads, row, add(load_lanes(loads, row), moved))
    flows[arc] += total(moved)
