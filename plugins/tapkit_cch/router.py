"""Running the kernels: which, in what order, and on which threads."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar, cast
from weakref import WeakKeyDictionary

import numpy as np

from tapkit import BoolArray, Demand, FloatArray, Graph, IntArray, Runtime, Trace
from tapkit_cch.batches import batch_demand, batch_pairs, batch_zones
from tapkit_cch.compiling import announcing_compilation
from tapkit_cch.hierarchy import build_hierarchy
from tapkit_cch.metric import Arcs, customize, new_metric, pack, unpack
from tapkit_cch.sums import copy_sums, place_marked_trips, sum_paths
from tapkit_cch.sweeps import Trees, carry_home, climb, descend, new_trees, place_trips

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
        self._layouts: WeakKeyDictionary[Demand, dict[object, object]] = WeakKeyDictionary()
        self._scratch = threading.local()
        several_tasks = len(self._batches) > _BATCHES_PER_TASK
        self._pool = ThreadPoolExecutor(threads) if threads > 1 and several_tasks else None

    def load(self, costs: FloatArray, demands: Sequence[Demand]) -> FloatArray:
        return self.trace(costs, demands, np.zeros((0, len(costs)), dtype=bool)).flows

    def trace(self, costs: FloatArray, demands: Sequence[Demand], marks: BoolArray) -> Trace:
        hierarchy, metric = self._hierarchy, self._metric
        arcs = customize(hierarchy, metric, costs)
        batched = [self._laid_out(each, batch_demand) for each in demands]
        pairs = [self._laid_out(each, batch_pairs) for each in demands if len(marks)]
        amounts = [pack(metric, arcs, row.astype(float)) for row in marks]
        marked_arcs = [np.flatnonzero(each) for each in amounts]
        shape = len(demands) + len(marks), len(arcs.tail)

        def task(batches: list[int]) -> tuple[FloatArray, list[tuple[int, int, IntArray]]]:
            flows, found = np.zeros(shape), []
            for batch in batches:
                trees = self._grow(arcs, batch)
                for row, demand in enumerate(batched):
                    place_trips(hierarchy, trees, demand, batch)
                    carry_home(arcs, trees, flows[row])
                for mark, marked in enumerate(marked_arcs):
                    if not flows[: len(demands), marked].any():
                        continue  # no trip from these origins comes this way
                    sum_paths(hierarchy, arcs, self._batches[batch], trees, amounts[mark])
                    for row, demand in enumerate(batched):
                        picked = place_marked_trips(hierarchy, trees, demand, pairs[row], batch)
                        found.append((mark, row, picked))
                    carry_home(arcs, trees, flows[len(demands) + mark])
            return flows, found

        arc_flows = np.zeros(shape)
        picks = [[[np.empty(0, np.int64)] for _ in demands] for _ in marks]
        busy = sum(np.diff(each.first_row) for each in batched)
        for flows, found in self._in_tasks(task, np.flatnonzero(busy).tolist()):
            arc_flows += flows
            for mark, row, picked in found:
                picks[mark][row].append(picked)
        link_flows = np.zeros((shape[0], len(costs)))
        for on_arcs, on_links in zip(arc_flows, link_flows, strict=True):
            unpack(metric, arcs, on_arcs, on_links)
        whole, marked_flows = np.split(link_flows, [len(demands)])
        return Trace(whole, marked_flows, [list(map(np.concatenate, row)) for row in picks])

    def skim(self, costs: FloatArray, attributes: FloatArray) -> FloatArray:
        hierarchy, zones = self._hierarchy, len(self._hierarchy.origins)
        arcs = customize(hierarchy, self._metric, costs)
        amounts = [pack(self._metric, arcs, row.copy()) for row in attributes]
        sums = np.empty((len(attributes), zones, zones))

        def task(batches: list[int]) -> None:
            for batch in batches:
                trees = self._grow(arcs, batch)
                for matrix, each in zip(sums, amounts, strict=True):
                    sum_paths(hierarchy, arcs, self._batches[batch], trees, each)
                    copy_sums(hierarchy, self._batches[batch], trees, matrix)

        list(self._in_tasks(task, list(range(len(self._batches)))))
        return sums

    def _laid_out(self, demand: Demand, lay_out: Callable[[IntArray, Demand], _T]) -> _T:
        layouts = self._layouts.setdefault(demand, {})
        if lay_out not in layouts:
            layouts[lay_out] = lay_out(self._batches, demand)
        return cast(_T, layouts[lay_out])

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
