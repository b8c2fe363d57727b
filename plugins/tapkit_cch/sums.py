"""Sums along the trees that the sweeps found: skims, and which trips use a marked link."""

import numpy as np

from tapkit import FloatArray
from tapkit.kernels import Array, kernel
from tapkit_cch.arcs import Arcs
from tapkit_cch.batches import EMPTY_LANE, BatchedDemand
from tapkit_cch.hierarchy import NO_ZONE, Hierarchy
from tapkit_cch.sweeps import NO_ARC, Trees
from tapkit_cch.vectors import (
    ALL_LANES,
    LANES,
    add,
    first_lane,
    greater,
    lanes_of,
    load_lanes,
    same,
    store,
    where,
)


@kernel
def sum_up(hierarchy: Hierarchy, up: Arcs, zones: Array, trees: Trees, amounts: FloatArray) -> None:
    """Overwrite the climb's labels with the sums of the arcs' `amounts` along the same paths."""
    sums, parents, climbed, tails = trees.up_labels, trees.up_parents, trees.climbed, up.lower
    for node in up.nodes:
        if climbed[node]:
            store(sums, node, lanes_of(sums, np.inf))
    for lane, zone in enumerate(zones):
        if zone != EMPTY_LANE:
            sums[hierarchy.origins[zone], lane] = 0.0
    for node in up.nodes:
        if climbed[node]:
            own, parent = load_lanes(sums, node), load_lanes(parents, node)
            waiting = ALL_LANES ^ same(parent, NO_ARC)
            while waiting:
                arc = np.uint32(parents[node, first_lane(waiting)])
                together = same(parent, arc)
                own = where(together, add(load_lanes(sums, tails[arc]), amounts[arc]), own)
                waiting ^= together
            store(sums, node, own)


@kernel
def sum_down(
    hierarchy: Hierarchy, down: Arcs, trees: Trees, amounts: FloatArray, by_zone: Array
) -> None:
    """Go on from `sum_up`, and leave the sums at the destinations in `by_zone[zone, lane]`."""
    sums, parents, climbed, up_sums = trees.labels, trees.parents, trees.climbed, trees.up_labels
    nodes, first, tails = down.nodes, down.first, down.upper
    slots, zone_at = hierarchy.slot, hierarchy.zone_at
    for place in range(len(nodes) - 1, -1, -1):
        node, parent = nodes[place], load_lanes(parents, place)
        own = load_lanes(up_sums, node) if climbed[node] else lanes_of(sums, np.inf)
        waiting = ALL_LANES ^ same(parent, NO_ARC)
        while waiting:
            offset = parents[place, first_lane(waiting)]
            together, arc = same(parent, offset), np.uint32(first[place] + offset)
            own = where(together, add(load_lanes(sums, tails[arc]), amounts[arc]), own)
            waiting ^= together
        store(sums, slots[node], own)
        if zone_at[node] != NO_ZONE:
            store(by_zone, zone_at[node], own)


@kernel
def marked_trips(
    hierarchy: Hierarchy, demand: BatchedDemand, pairs: Array, batch: int, by_zone: Array
) -> tuple[BatchedDemand, Array]:
    """The batch's trips whose sum is above zero, as a demand of one batch, and their pairs."""
    rows = range(demand.first_row[batch], demand.first_row[batch + 1])
    nodes, kept = np.empty(len(rows), np.int64), np.empty((len(rows), LANES))
    found, count, size = np.empty(len(rows) * LANES, np.int64), 0, 0
    for row in rows:
        node, trips = demand.node[row], load_lanes(demand.trips, row)
        marked = greater(load_lanes(by_zone, hierarchy.zone_at[node]), 0.0) & greater(trips, 0.0)
        if marked:
            nodes[size] = node
            store(kept, size, where(marked, trips, 0.0))
            size += 1
        while marked:
            found[count] = pairs[row, first_lane(marked)]
            count += 1
            marked &= marked - 1
    return BatchedDemand(np.array([0, size]), nodes, kept), found[:count].copy()
