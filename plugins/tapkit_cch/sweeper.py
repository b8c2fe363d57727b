"""One thread's work on one batch of origins at a time."""

from typing import NamedTuple

import numpy as np

from tapkit import FloatArray, IntArray
from tapkit.kernels import Array
from tapkit_cch.batches import BatchedDemand, aligned
from tapkit_cch.customizer import Customized
from tapkit_cch.hierarchy import Hierarchy
from tapkit_cch.sums import sum_down, sum_up
from tapkit_cch.sweeps import carry_down, carry_up, climb, descend, new_trees
from tapkit_cch.ticks import descend_in_ticks
from tapkit_cch.trees import read_off


class Amounts(NamedTuple):
    """A link attribute, summed over each upward and each downward arc."""

    up: FloatArray
    down: FloatArray


class Sweeper:
    def __init__(self, hierarchy: Hierarchy) -> None:
        self._hierarchy = hierarchy
        self._trees = new_trees(hierarchy)
        self._by_zone = aligned(len(hierarchy.origins), np.float64)

    def grow(self, customized: Customized, zones: IntArray) -> None:
        """Find the trees of these zones, on which the other methods then work."""
        up, down, ticks = customized
        self._up, self._down, self._zones = up, down, zones
        climb(self._hierarchy, up, zones, self._trees)
        if ticks:
            labels = self._trees.labels.view(np.int64)
            descend_in_ticks(self._hierarchy, down, ticks, self._trees, labels)
        else:
            descend(self._hierarchy, down, self._trees)

    def carry(self, demand: BatchedDemand, batch: int, flows: FloatArray) -> None:
        """Add a batch's trips to `flows[side, arc]`."""
        try:
            carry_up(self._hierarchy, self._down, self._trees, demand, batch, flows)
            carry_down(self._up, self._trees, flows)
        except KeyboardInterrupt:
            self._trees.up_loads.fill(0.0)  # it may hold trips that are halfway home
            raise

    def sums(self, amounts: Amounts) -> FloatArray:
        """Along the paths, as [destination, lane]. The next call overwrites them."""
        sum_up(self._hierarchy, self._up, self._zones, self._trees, amounts.up)
        sum_down(self._hierarchy, self._down, self._trees, amounts.down, self._by_zone)
        return self._by_zone

    def entering(self, last_links: Array) -> Array:
        """The link into each node of the graph, as [node, lane]."""
        links = aligned(len(self._hierarchy.slot), np.int32)
        read_off(self._hierarchy, self._up, self._down, last_links, self._trees, links)
        return links
