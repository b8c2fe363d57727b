"""Running the kernels: which, in what order, and on which threads."""

import threading
from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar, cast
from weakref import WeakKeyDictionary

import numpy as np

from tapkit import BoolArray, Demand, FloatArray, Graph, IntArray, Trace
from tapkit.kernels import Team
from tapkit_cch.arcs import Arcs
from tapkit_cch.batches import EMPTY_LANE, batch_demand, batch_pairs, batch_zones
from tapkit_cch.customizer import Customized, Customizer
from tapkit_cch.hierarchy import DOWN, UP, Hierarchy
from tapkit_cch.schedule import plan
from tapkit_cch.shortcuts import last_links, pack, unpack
from tapkit_cch.sums import marked_trips
from tapkit_cch.sweeper import Amounts, Sweeper
from tapkit_cch.trees import untangle
from tapkit_cch.vectors import LANES

_T = TypeVar("_T")
# Batches are split into tasks by their number alone, and the tasks' flows are summed in order.
# So the flows do not depend on the number of threads.
_TASKS_OF_A_LARGE_PROBLEM = 24
_ORIGINS_IN_A_TASK = 320
# Below this many zones × edges, one thread is done before a second has woken.
_LEAST_WORK_FOR_THREADS = 2_000_000


class HierarchyRouter:
    def __init__(self, graph: Graph, hierarchy: Hierarchy, threads: int, *, as_large: bool) -> None:
        self._graph, self._hierarchy = graph, hierarchy
        worthwhile = len(hierarchy.origins) * len(hierarchy.upper) >= _LEAST_WORK_FOR_THREADS
        self._team = Team(threads if worthwhile else 1)
        self._schedule = plan(hierarchy, self._team.size)
        self._customizer = Customizer(hierarchy, self._schedule, self._team, as_large=as_large)
        self._metric = self._customizer.metric
        self._batches = batch_zones(hierarchy)
        self._layouts: WeakKeyDictionary[Demand, dict[object, object]] = WeakKeyDictionary()
        self._scratch = threading.local()
        self._customized: Customized

    def load(self, costs: FloatArray, demands: Sequence[Demand]) -> FloatArray:
        self._customize(costs, demands)
        return self._load(demands, 0, lambda *_: None)

    def trace(self, costs: FloatArray, demands: Sequence[Demand], marks: BoolArray) -> Trace:
        self._customize(costs, demands)
        layouts = [
            (self._laid_out(x, batch_demand), self._laid_out(x, batch_pairs)) for x in demands
        ]
        amounts = [self._packed(row) for row in marks]
        marked_arcs = [[np.flatnonzero(side) for side in each] for each in amounts]
        picks = [[{-1: np.empty(0, np.int64)} for _ in demands] for _ in marks]  # by batch

        def set_apart(sweeper: Sweeper, batch: int, flows: FloatArray) -> None:
            whole, marked = flows[: len(demands)], flows[len(demands) :]
            for mark, (up, down) in enumerate(marked_arcs):
                if not (whole[:, UP, up].any() or whole[:, DOWN, down].any()):
                    continue  # no trip from these origins comes this way
                sums = sweeper.sums(amounts[mark])
                for found, (demand, pairs) in zip(picks[mark], layouts, strict=True):
                    trips, found[batch] = marked_trips(self._hierarchy, demand, pairs, batch, sums)
                    sweeper.carry(trips, 0, marked[mark])

        flows = self._load(demands, len(marks), set_apart)
        pairs = [[np.concatenate([x[batch] for batch in sorted(x)]) for x in row] for row in picks]
        return Trace(flows[: len(demands)], flows[len(demands) :], pairs)

    def skim(self, costs: FloatArray, attributes: FloatArray) -> FloatArray:
        self._customize(costs)
        amounts, count = [self._packed(row) for row in attributes], len(self._hierarchy.origins)
        matrices = np.empty((len(attributes), count, count))

        def task(batch: int) -> None:
            sweeper, zones = self._grow(self._batches[batch]), self._batches[batch]
            zones = zones[zones != EMPTY_LANE]
            for matrix, each in zip(matrices, amounts, strict=True):
                matrix[zones] = sweeper.sums(each)[:, : len(zones)].T

        self._team.run(task, range(len(self._batches)))
        return matrices

    def shortest_trees(self, costs: FloatArray, zones: IntArray) -> IntArray:
        self._customize(costs, nodes=np.arange(self._graph.node_count))
        links = last_links(self._metric)
        trees = np.empty((len(zones), self._graph.node_count), np.int64)

        def task(first: int) -> None:
            some = np.array(zones[first : first + LANES])
            trees[first : first + LANES] = self._grow(some).entering(links).T[: len(some)]

        self._team.run(task, range(0, len(zones), LANES))
        untangle(self._graph, costs, zones, trees)
        return trees

    def _load(
        self,
        demands: Sequence[Demand],
        more_rows: int,
        after_batch: Callable[[Sweeper, int, FloatArray], None],
    ) -> FloatArray:
        """A row of link flows for each demand, and more for `after_batch` to add to."""
        batched = [self._laid_out(each, batch_demand) for each in demands]
        shape = len(demands) + more_rows, 2, max(len(arcs.way) for arcs in self._arcs)

        def task(batches: IntArray) -> FloatArray:
            flows = np.zeros(shape)
            for batch in batches.tolist():
                sweeper = self._grow(self._batches[batch])
                for row, demand in enumerate(batched):
                    sweeper.carry(demand, batch, flows[row])
                after_batch(sweeper, batch, flows)
            return flows

        busy = np.flatnonzero(sum(np.diff(each.first_row) for each in batched))
        parts = self._team.run(task, _tasks(busy))
        return np.array([self._on_links([part[row] for part in parts]) for row in range(shape[0])])

    def _on_links(self, parts: list[FloatArray]) -> FloatArray:
        """The link flows of the tasks' flows on arcs."""
        way_flows, link_flows = np.zeros(self._metric.via.size), np.zeros(len(self._hierarchy.way))

        def add_up(side: int) -> None:
            total, ways = parts[0][side], self._arcs[side].way
            for part in parts[1:]:
                total += part[side]
            way_flows[ways] = total[: len(ways)]

        self._team.run(add_up, (UP, DOWN))
        for jobs in self._schedule.downward:
            self._team.run(partial(unpack, self._metric, way_flows, link_flows), jobs)
        return link_flows

    def _customize(
        self, costs: FloatArray, demands: Sequence[Demand] = (), nodes: IntArray | None = None
    ) -> None:
        """For paths to these nodes, or else to the zones."""
        targets = self._hierarchy.destinations if nodes is None else nodes
        self._customized = self._customizer(costs, targets, demands[0] if demands else None)

    @property
    def _arcs(self) -> tuple[Arcs, Arcs]:
        return self._customized.up, self._customized.down

    def _laid_out(self, demand: Demand, lay_out: Callable[[Hierarchy, Demand], _T]) -> _T:
        layouts = self._layouts.setdefault(demand, {})
        if lay_out not in layouts:
            layouts[lay_out] = lay_out(self._hierarchy, demand)
        return cast(_T, layouts[lay_out])

    def _packed(self, attribute: FloatArray) -> Amounts:
        by_way = pack(self._metric, attribute.astype(float))
        return Amounts(*(by_way[arcs.way] for arcs in self._arcs))

    def _grow(self, zones: IntArray) -> Sweeper:
        if not hasattr(self._scratch, "sweeper"):
            self._scratch.sweeper = Sweeper(self._hierarchy)
        sweeper: Sweeper = self._scratch.sweeper
        sweeper.grow(self._customized, zones)
        return sweeper


def _tasks(batches: IntArray) -> list[IntArray]:
    """The last tasks are the smallest, so that the threads finish together."""
    largest, ends = max(_ORIGINS_IN_A_TASK // LANES, len(batches) // _TASKS_OF_A_LARGE_PROBLEM), [0]
    while (left := len(batches) - ends[-1]) > 0:
        ends.append(ends[-1] + min(largest, -(-left // 3)))
    return np.split(batches, ends[1:-1])
