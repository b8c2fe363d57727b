"""Sums along the trees that the sweeps found: skims, and which trips use a marked link."""

import numpy as np

from tapkit import FloatArray
from tapkit_cch.batches import NO_ZONE, BatchedDemand
from tapkit_cch.compiling import Array, inlined, kernel
from tapkit_cch.hierarchy import Hierarchy
from tapkit_cch.metric import Arcs
from tapkit_cch.sweeps import NO_ARC, Trees
from tapkit_cch.vectors import add, first_lane, greater, lanes_of, load_lanes, same, store, where


@kernel
def sum_paths(
    hierarchy: Hierarchy, arcs: Arcs, zones: Array, trees: Trees, amounts: FloatArray
) -> None:
    """Overwrite the labels with the sums of the arcs' `amounts` along the same paths."""
    sums, climbed, tails = trees.labels, trees.climbed, arcs.tail
    up_parents, down_parents = trees.up_parents, trees.down_parents
    for node in range(len(climbed)):
        if climbed[node]:
            store(sums, node, lanes_of(sums, np.inf))
    for lane, zone in enumerate(zones):
        if zone != NO_ZONE:
            sums[hierarchy.origins[zone], lane] = 0.0
    for node in range(len(climbed)):
        if climbed[node]:
            _inherit(node, load_lanes(sums, node), sums, up_parents, tails, amounts)
    for node in arcs.swept[::-1]:
        own = load_lanes(sums, node) if climbed[node] else lanes_of(sums, np.inf)
        _inherit(node, own, sums, down_parents, tails, amounts)


@inlined
def _inherit(
    node: int, own: Array, sums: Array, parents: Array, tails: Array, amounts: FloatArray
) -> None:
    """A lane with a parent takes that parent's sum, plus the arc's amount."""
    parent = load_lanes(parents, node)
    waiting = same(parent, NO_ARC) ^ same(parent, parent)
    while waiting:
        arc = np.uint32(parents[node, first_lane(waiting)])
        together = same(parent, arc)
        own = where(together, add(load_lanes(sums, tails[arc]), amounts[arc]), own)
        waiting &= ~together
    store(sums, node, own)


@kernel
def copy_sums(hierarchy: Hierarchy, zones: Array, trees: Trees, matrix: FloatArray) -> None:
    sums = trees.labels
    for destination, node in enumerate(hierarchy.destinations):
        for lane, origin in enumerate(zones):
            if origin != NO_ZONE:
                matrix[origin, destination] = sums[node, lane]


@kernel
def place_marked_trips(
    hierarchy: Hierarchy, trees: Trees, demand: BatchedDemand, pairs: Array, batch: int
) -> Array:
    """Put on the zones only those trips whose sum is above zero, and return their pairs."""
    rows = range(demand.first_row[batch], demand.first_row[batch + 1])
    found, count = np.empty(len(rows) * pairs.shape[1], np.int64), 0
    for row in rows:
        node, trips = hierarchy.destinations[demand.zone[row]], load_lanes(demand.trips, row)
        marked = greater(load_lanes(trees.labels, node), 0.0) & greater(trips, 0.0)
        store(trees.loads, node, add(load_lanes(trees.loads, node), where(marked, trips, 0.0)))
        while marked:
            found[count] = pairs[row, first_lane(marked)]
            count += 1
            marked &= marked - 1
    return found[:count].copy()
