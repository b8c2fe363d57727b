"""Origins in batches, one to a lane, and demand laid out to match."""

from typing import NamedTuple

import numpy as np

from tapkit import Demand, IntArray
from tapkit_cch.compiling import Array
from tapkit_cch.hierarchy import Hierarchy
from tapkit_cch.vectors import LANES

NO_ZONE = -1


class BatchedDemand(NamedTuple):
    """A row for each batch and each destination to which that batch has trips."""

    first_row: Array  # of each batch
    zone: Array  # of each row
    trips: Array  # [row, lane]


def batch_zones(hierarchy: Hierarchy) -> IntArray:
    """The zone in each [batch, lane]. Neighbours share a batch, since they share most paths."""
    origins, first_edge = hierarchy.origins, hierarchy.first_edge
    # A dead end's rank says nothing of where it lies, but its first neighbour's does.
    attached = (origins < hierarchy.dead_ends) & (first_edge[origins] < first_edge[origins + 1])
    place = origins.copy()
    place[attached] = hierarchy.upper[first_edge[origins[attached]]]
    padding = np.full(-len(origins) % LANES, NO_ZONE)
    return np.append(np.argsort(place, kind="stable"), padding).reshape(-1, LANES)


def batch_demand(batches: IntArray, demand: Demand) -> BatchedDemand:
    used, cells = _layout(batches, demand)
    row_batch, row_zone = np.divmod(used, max(len(demand.zones), 1))
    trips = aligned(len(used), np.float64)
    trips.ravel()[cells] = demand.trips
    return BatchedDemand(np.searchsorted(row_batch, np.arange(len(batches) + 1)), row_zone, trips)


def batch_pairs(batches: IntArray, demand: Demand) -> Array:
    """For each [row, lane] of the batched demand, the position of its pair in the demand."""
    used, cells = _layout(batches, demand)
    pairs = aligned(len(used), np.int32)
    pairs.ravel()[cells] = np.arange(len(demand))
    return pairs


def _layout(batches: IntArray, demand: Demand) -> tuple[IntArray, IntArray]:
    """Each row's `batch · zones + destination`, and each pair's `row · LANES + lane`."""
    zone_count = len(demand.zones)
    batch, lane = np.divmod(np.argsort(batches.ravel()[:zone_count]), LANES)
    keys = (batch * zone_count)[demand.origins] + demand.destinations
    used = np.zeros(len(batches) * zone_count, dtype=bool)
    used[keys] = True
    return np.flatnonzero(used), ((np.cumsum(used) - 1) * LANES)[keys] + lane[demand.origins]


def aligned(rows: int, dtype: type[np.generic]) -> Array:
    """Zeroed rows of lanes that start on a cache line, so that no load straddles two."""
    size = rows * LANES * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64, np.uint8)
    start = -raw.ctypes.data % 64
    return raw[start : start + size].view(dtype).reshape(rows, LANES)
