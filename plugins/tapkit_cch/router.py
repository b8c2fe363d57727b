"""Running the kernels: which, in what order, and on which threads."""

import threading
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple, TypeVar, cast
from weakref import WeakKeyDictionary

import numpy as np

from tapkit import BoolArray, Demand, FloatArray, Graph, IntArray, Trace
from tapkit.kernels import Team
from tapkit_cch.batches import (
    EMPTY_LANE,
    BatchedDemand,
    aligned,
    batch_demand,
    batch_pairs,
    batch_zones,
)
from tapkit_cch.hierarchy import DOWN, UP, Hierarchy, build_hierarchy
from tapkit_cch.metric import Arcs, customize, new_metric
from tapkit_cch.schedule import plan
from tapkit_cch.shortcuts import pack, unpack
from tapkit_cch.sums import marked_trips, sum_down, sum_up
from tapkit_cch.sweeps import Trees, carry_down, carry_up, climb, descend, new_trees
from tapkit_cch.vectors import LANES

_T = TypeVar("_T")
# Batches are split into tasks by their number alone, and the tasks' flows are summed in order.
# So the flows do not depend on the number of threads.
_TASKS_OF_A_LARGE_PROBLEM = 24
_ORIGINS_IN_A_TASK = 320
# Below this many zones × edges, one thread is done before a second has woken.
_LEAST_WORK_FOR_THREADS = 2_000_000


class _Amounts(NamedTuple):
    """A link attribute, summed over each upward and each downward arc."""

    up: FloatArray
    down: FloatArray


class HierarchyRouter:
    def __init__(self, graph: Graph, threads: int, most_triangles: float) -> None:
        self._hierarchy = hierarchy = build_hierarchy(graph, most_triangles)
        worthwhile = graph.zone_count * len(hierarchy.upper) >= _LEAST_WORK_FOR_THREADS
        self._team = Team(threads if worthwhile else 1)
        self._schedule = plan(hierarchy, self._team.size)
        self._metric = new_metric(hierarchy)
        self._batches = batch_zones(hierarchy)
        self._layouts: WeakKeyDictionary[Demand, dict[object, object]] = WeakKeyDictionary()
        self._scratch = threading.local()
        self._arcs: list[Arcs] = []

    def load(self, costs: FloatArray, demands: Sequence[Demand]) -> FloatArray:
        return self.trace(costs, demands, np.zeros((0, len(costs)), dtype=bool)).flows

    def trace(self, costs: FloatArray, demands: Sequence[Demand], marks: BoolArray) -> Trace:
        self._customize(costs)
        batched = [self._laid_out(each, batch_demand) for each in demands]
        pairs = [self._laid_out(each, batch_pairs) for each in demands if len(marks)]
        amounts = [self._packed(row) for row in marks]
        marked = [np.nonzero(self._by_side(each)) for each in amounts]
        shape = len(demands) + len(marks), 2, max(len(arcs.way) for arcs in self._arcs)

        def task(batches: IntArray) -> tuple[FloatArray, list[tuple[int, int, IntArray]]]:
            flows, found = np.zeros(shape), []
            for batch in batches.tolist():
                trees = self._grow(batch)
                for row, demand in enumerate(batched):
                    self._carry(trees, demand, batch, flows[row])
                for mark, (sides, arcs) in enumerate(marked):
                    if not flows[: len(demands), sides, arcs].any():
                        continue  # no trip from these origins comes this way
                    sums = self._sum(trees, batch, amounts[mark])
                    for row, demand in enumerate(batched):
                        trips, picked = marked_trips(
                            self._hierarchy, demand, pairs[row], batch, sums
                        )
                        self._carry(trees, trips, 0, flows[len(demands) + mark])
                        found.append((mark, row, picked))
            return flows, found

        busy = np.flatnonzero(sum(np.diff(each.first_row) for each in batched))
        parts = self._team.run(task, _tasks(busy))
        picks = [[[np.empty(0, np.int64)] for _ in demands] for _ in marks]
        for mark, row, picked in (each for _, found in parts for each in found):
            picks[mark][row].append(picked)
        on_links = [
            self._on_links([flows[row] for flows, _ in parts], len(costs))
            for row in range(shape[0])
        ]
        whole, marked_flows = np.split(np.array(on_links), [len(demands)])
        return Trace(whole, marked_flows, [list(map(np.concatenate, row)) for row in picks])

    def skim(self, costs: FloatArray, attributes: FloatArray) -> FloatArray:
        self._customize(costs)
        amounts, count = [self._packed(row) for row in attributes], len(self._hierarchy.origins)
        matrices = np.empty((len(attributes), count, count))

        def task(batch: int) -> None:
            trees, zones = self._grow(batch), self._batches[batch]
            zones = zones[zones != EMPTY_LANE]
            for matrix, each in zip(matrices, amounts, strict=True):
                matrix[zones] = self._sum(trees, batch, each)[:, : len(zones)].T

        self._team.run(task, range(len(self._batches)))
        return matrices

    def _on_links(self, parts: list[FloatArray], link_count: int) -> FloatArray:
        """The link flows of the tasks' flows on arcs."""
        way_flows, link_flows = np.zeros(self._metric.via.size), np.zeros(link_count)

        def add_up(side: int) -> None:
            total, ways = parts[0][side], self._arcs[side].way
            for part in parts[1:]:
                total += part[side]
            way_flows[ways] = total[: len(ways)]

        self._team.run(add_up, (UP, DOWN))
        for jobs in self._schedule.downward:
            self._team.run(partial(unpack, self._metric, way_flows, link_flows), jobs)
        return link_flows

    def _customize(self, costs: FloatArray) -> None:
        self._arcs = customize(self._hierarchy, self._metric, costs, self._schedule, self._team)

    def _laid_out(self, demand: Demand, lay_out: Callable[[Hierarchy, Demand], _T]) -> _T:
        layouts = self._layouts.setdefault(demand, {})
        if lay_out not in layouts:
            layouts[lay_out] = lay_out(self._hierarchy, demand)
        return cast(_T, layouts[lay_out])

    def _packed(self, attribute: FloatArray) -> _Amounts:
        by_way = pack(self._metric, attribute.astype(float))
        return _Amounts(*(by_way[arcs.way] for arcs in self._arcs))

    def _by_side(self, amounts: _Amounts) -> FloatArray:
        longest = max(map(len, amounts))
        return np.array([np.pad(each, (0, longest - len(each))) for each in amounts])

    def _grow(self, batch: int) -> Trees:
        if not hasattr(self._scratch, "trees"):
            self._scratch.trees = new_trees(self._hierarchy)
            self._scratch.by_zone = aligned(len(self._hierarchy.origins), np.float64)
        trees: Trees = self._scratch.trees
        climb(self._hierarchy, self._arcs[UP], self._batches[batch], trees)
        descend(self._hierarchy, self._arcs[DOWN], trees)
        return trees

    def _carry(self, trees: Trees, demand: BatchedDemand, batch: int, flows: FloatArray) -> None:
        try:
            carry_up(self._hierarchy, self._arcs[DOWN], trees, demand, batch, flows)
            carry_down(self._arcs[UP], trees, flows)
        except KeyboardInterrupt:
            del self._scratch.trees  # it may hold trips that are halfway home
            raise

    def _sum(self, trees: Trees, batch: int, amounts: _Amounts) -> FloatArray:
        by_zone: FloatArray = self._scratch.by_zone
        sum_up(self._hierarchy, self._arcs[UP], self._batches[batch], trees, amounts.up)
        sum_down(self._hierarchy, self._arcs[DOWN], trees, amounts.down, by_zone)
        return by_zone


def _tasks(batches: IntArray) -> list[IntArray]:
    """The last tasks are the smallest, so that the threads finish together."""
    largest, ends = max(_ORIGINS_IN_A_TASK // LANES, len(batches) // _TASKS_OF_A_LARGE_PROBLEM), [0]
    while (left := len(batches) - ends[-1]) > 0:
        ends.append(ends[-1] + min(largest, -(-left // 3)))
    return np.split(batches, ends[1:-1])


def load_kernels() -> None:
    """Loading one trip on one link compiles the kernels, or fetches them from the cache."""
    zones = np.arange(2)
    link = Graph(2, tails=zones[:1], heads=zones[1:], origins=zones, destinations=zones)
    HierarchyRouter(link, 1, 0).load(np.ones(1), [Demand.from_pairs([0], [1], [1.0])])
