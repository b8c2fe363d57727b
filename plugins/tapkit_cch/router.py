"""Running the kernels: which, in what order, and on which threads."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from tapkit import Demand, FloatArray, Graph, Runtime
from tapkit_cch.batches import BatchedDemand, batch_demand, batch_zones
from tapkit_cch.compiling import announcing_compilation
from tapkit_cch.hierarchy import build_hierarchy
from tapkit_cch.metric import Arcs, customize, new_metric, unpack
from tapkit_cch.sweeps import Trees, climb, descend, load_trees, new_trees

_T = TypeVar("_T")
# Tasks do not depend on the number of threads, and are summed in order. So neither do the flows.
_BATCHES_PER_TASK = 4


def prepare_router(graph: Graph, runtime: Runtime) -> "HierarchyRouter":
    with announcing_compilation(runtime.announce):
        # Loading one trip on one link brings in every kernel, while the user is being told.
        zones = np.arange(2)
        link = Graph(2, tails=zones[:1], heads=zones[1:], origins=zones, destinations=zones)
        HierarchyRouter(link, 1).load(np.ones(1), [Demand.from_pairs([0], [1], [1.0])])
    return HierarchyRouter(graph, runtime.threads)


class HierarchyRouter:
    def __init__(self, graph: Graph, threads: int) -> None:
        self._hierarchy = build_hierarchy(graph)
        self._metric = new_metric(self._hierarchy)
        self._batches = batch_zones(self._hierarchy)
        self._demands: WeakKeyDictionary[Demand, BatchedDemand] = WeakKeyDictionary()
        self._scratch = threading.local()
        several_tasks = len(self._batches) > _BATCHES_PER_TASK
        self._pool = ThreadPoolExecutor(threads) if threads > 1 and several_tasks else None

    def load(self, costs: FloatArray, demands: Sequence[Demand]) -> FloatArray:
        arcs = customize(self._hierarchy, self._metric, costs)
        batched = [self._batched(demand) for demand in demands]
        busy = sum(np.diff(each.first_row) for each in batched)

        def load_task(batches: Sequence[int]) -> FloatArray:
            flows = np.zeros((len(demands), len(arcs.tail)))
            for batch in batches:
                trees = self._grow(arcs, batch)
                for row, demand in enumerate(batched):
                    load_trees(self._hierarchy, arcs, trees, demand, batch, flows[row])
            return flows

        arc_flows = np.zeros((len(demands), len(arcs.tail)))
        for part in self._in_tasks(load_task, np.flatnonzero(busy).tolist()):
            arc_flows += part
        link_flows = np.zeros((len(demands), len(costs)))
        for row in range(len(demands)):
            unpack(self._metric, arcs, arc_flows[row], link_flows[row])
        return link_flows

    def _batched(self, demand: Demand) -> BatchedDemand:
        if demand not in self._demands:
            self._demands[demand] = batch_demand(self._batches, demand)
        return self._demands[demand]

    def _grow(self, arcs: Arcs, batch: int) -> Trees:
        if not hasattr(self._scratch, "trees"):
            self._scratch.trees = new_trees(self._hierarchy)
        trees: Trees = self._scratch.trees
        climb(self._hierarchy, arcs, self._batches[batch], trees)
        descend(arcs, trees)
        return trees

    def _in_tasks(self, task: Callable[[list[int]], _T], batches: list[int]) -> Iterator[_T]:
        starts = range(0, len(batches), _BATCHES_PER_TASK)
        parts = [batches[start : start + _BATCHES_PER_TASK] for start in starts]
        return self._pool.map(task, parts) if self._pool else map(task, parts)
