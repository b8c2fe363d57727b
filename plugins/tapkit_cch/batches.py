"""Origins in batches, one to a lane, and demand laid out to match."""

from typing import NamedTuple

import numpy as np

from tapkit import Demand, IntArray, require_memory
from tapkit.kernels import Array
from tapkit_cch.hierarchy import Hierarchy
from tapkit_cch.vectors import LANES

EMPTY_LANE = -1


class BatchedDemand(NamedTuple):
    """A row for each batch and each destination to which that batch has trips, by rank."""

    first_row: Array  # of each batch
    node: Array  # of each row
    trips: Array  # [row, lane]


def batch_zones(hierarchy: Hierarchy) -> IntArray:
    """The zone in each [batch, lane]. Neighbours share a batch, since they share most paths."""
    padding = np.full(-len(hierarchy.origins) % LANES, EMPTY_LANE)
    return np.append(np.argsort(hierarchy.origins), padding).reshape(-1, LANES)


def batch_demand(hierarchy: Hierarchy, demand: Demand) -> BatchedDemand:
    first_row, nodes, cells = _layout(hierarchy, demand)
    require_memory(
        8 * LANES * len(nodes), "The engine's copy of the demand", "Use --shortest-path igraph."
    )
    trips = aligned(len(nodes), np.float64)
    trips.ravel()[cells] = demand.trips
    return BatchedDemand(first_row, nodes, trips)


def batch_pairs(hierarchy: Hierarchy, demand: Demand) -> Array:
    """For each [row, lane] of the batched demand, the position of its pair in the demand."""
    _, nodes, cells = _layout(hierarchy, demand)
    pairs = aligned(len(nodes), np.int32)
    pairs.ravel()[cells] = np.arange(len(demand))
    return pairs


def _layout(hierarchy: Hierarchy, demand: Demand) -> tuple[IntArray, IntArray, IntArray]:
    """Each batch's first row, each row's node, and each pair's `row · LANES + lane`."""
    zones = len(hierarchy.origins)
    batches = -(-zones // LANES)
    batch, lane = np.divmod(np.argsort(np.argsort(hierarchy.origins)), LANES)
    column = np.argsort(np.argsort(hierarchy.destinations))
    keys = (batch * zones)[demand.origins] + column[demand.destinations]
    used = np.zeros(batches * zones, dtype=bool)
    used[keys] = True
    row_batch, row_column = np.divmod(np.flatnonzero(used), max(zones, 1))
    return (
        np.searchsorted(row_batch, np.arange(batches + 1)),
        np.sort(hierarchy.destinations)[row_column],
        ((np.cumsum(used) - 1) * LANES)[keys] + lane[demand.origins],
    )


def aligned(rows: int, dtype: type[np.generic]) -> Array:
    """Zeroed rows of lanes that start on a cache line, so that no load straddles two."""
    size = rows * LANES * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64, np.uint8)
    start = -raw.ctypes.data % 64
    return raw[start : start + size].view(dtype).reshape(rows, LANES)
