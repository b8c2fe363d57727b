"""All the bushes, and the running of the kernels on them."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

import numpy as np

from tapkit import (
    BoolArray,
    Commodity,
    Demand,
    FloatArray,
    Graph,
    IntArray,
    Selected,
    require_memory,
)
from tapkit.kernels import Team
from tapkit_bush.bushes import (
    Bushes,
    Labels,
    Roads,
    add_flows,
    find_shortcuts,
    label,
    new_labels,
    plant,
    regrow,
    reload,
)
from tapkit_bush.pairs import Found, find_pairs, share_pairs
from tapkit_bush.selecting import trace
from tapkit_bush.shifting import CostModel, Curve, fit_model, shift_round

_T = TypeVar("_T")
# Tasks do not depend on the number of threads, and bushes are renewed at fixed costs.
# So the flows do not depend on it either.
_BUSHES_IN_A_TASK = 32
_PLANTINGS = 14
_BYTES_PER_PLACE = 12
_SPARE_PLACES = 0.15
_FEW_MOVED = 0.01  # of the pairs: with fewer moving, renewing the bushes gains more


class Forest:
    """A bush for each commodity and origin, and the sum of their flows."""

    def __init__(self, graph: Graph, commodities: Sequence[Commodity], team: Team) -> None:
        self._commodities, self._team = commodities, team
        self._new_labels = partial(new_labels, graph.node_count, graph.link_count)
        leaving = np.argsort(graph.tails, kind="stable")
        first_out = np.searchsorted(graph.tails[leaving], np.arange(graph.node_count + 1))
        self._roads = Roads(
            graph.tails.astype(np.uint32), graph.heads.astype(np.uint32), first_out, leaving
        )
        self._tags = np.random.default_rng(0).integers(2**62, size=graph.link_count)
        self._fixed_costs = np.array([each.fixed_costs for each in commodities])
        self._bushes = _empty_bushes(graph, [each.demand for each in commodities])
        self._all = np.arange(len(self._bushes.root))
        self._make_room(graph.node_count)
        self.trips = float(self._bushes.trips.sum())
        self.totals = np.zeros_like(self._fixed_costs)

    def plant(self, rough_flows: FloatArray, costs_at: Curve) -> None:
        """Trees replace the rough flows a lot at a time, each lot reacting to the last."""
        bushes, planted = self._bushes, 0.0
        trips = np.add.reduceat(bushes.trips, bushes.first_trip[:-1])
        for lot in range(min(_PLANTINGS, len(trips))):
            some = self._all[lot::_PLANTINGS]
            flows = self.totals.sum(axis=0) + max(1 - planted, 0) * rough_flows
            self._each_bush(partial(plant, self._roads, bushes), costs_at(flows), some)
            self.totals += self._sum_of(some)
            planted += trips[some].sum() / self.trips

    def improve(
        self,
        costs_at: Curve,
        model_at: Callable[[FloatArray], CostModel],
        at_rest: float,
        rounds: int,
    ) -> bool:
        """Return whether any flow moved."""
        flows = self.totals.sum(axis=0)
        self._make_room(int(self._bushes.size.max()))
        pairs = share_pairs(
            self._bushes,
            self._each_bush(self._renew, costs_at(flows), self._all),
            self._fixed_costs,
        )
        holders = pairs.first_member.copy()
        any_moved = False
        for _ in range(rounds):
            model = model_at(flows)
            moved = shift_round(self._bushes, pairs, model, at_rest, holders)
            any_moved |= moved > 0
            if moved <= _FEW_MOVED * len(pairs.bounds):
                break
            flows = np.maximum(flows + model.change, 0.0)
        self.totals = self._sum_of(self._all)
        return any_moved

    def select(self, marked: BoolArray) -> Selected:
        shares = np.empty(len(self._bushes.trips))
        parts = self._in_tasks(
            lambda part: trace(self._roads, self._bushes, part, marked.copy(), shares), self._all
        )
        ends = np.cumsum([len(each.demand) for each in self._commodities])
        return Selected(np.sum(parts, axis=0), np.split(shares, ends[:-1]))

    def _renew(self, bush: int, costs: FloatArray, labels: Labels) -> Found:
        roads, bushes = self._roads, self._bushes
        label(roads, bushes, bush, costs, labels)
        reload(roads, bushes, bush, labels)
        find_shortcuts(roads, bushes, bush, costs, labels)
        regrow(roads, bushes, bush, labels)
        label(roads, bushes, bush, costs, labels)
        return find_pairs(roads, bushes, bush, labels, self._tags)

    def _sum_of(self, some: IntArray) -> FloatArray:
        def task(part: IntArray) -> FloatArray:
            totals = np.zeros_like(self.totals)
            add_flows(self._bushes, part, totals)
            return totals

        return np.asarray(sum(self._in_tasks(task, some)))

    def _each_bush(
        self, work: Callable[[int, FloatArray, Labels], _T], congestion: FloatArray, some: IntArray
    ) -> list[_T]:
        costs = [each.sees(congestion + each.fixed_costs) for each in self._commodities]
        owner = self._bushes.commodity.tolist()

        def task(part: IntArray) -> list[_T]:
            labels = self._new_labels()
            return [work(bush, costs[owner[bush]], labels) for bush in part.tolist()]

        return [result for results in self._in_tasks(task, some) for result in results]

    def _in_tasks(self, task: Callable[[IntArray], _T], some: IntArray) -> list[_T]:
        parts = np.array_split(some, -(-len(some) // _BUSHES_IN_A_TASK))
        return self._team.run(task, [part.copy() for part in parts])

    def _make_room(self, largest: int) -> None:
        """Keep spare places for the shortcuts that the next renewal finds."""
        bushes, links = self._bushes, len(self._tags)
        count, width = bushes.links.shape
        if width < min(largest * (1 + _SPARE_PLACES / 4) + 8, links):
            wider = min(int(largest * (1 + _SPARE_PLACES)) + 64, links)
            require_memory(
                _BYTES_PER_PLACE * count * wider,
                "The direction 'bush'",
                "Use a link-based one, such as bfw.",
            )
            padding = (0, 0), (0, wider - width)
            self._bushes = bushes._replace(
                links=np.pad(bushes.links, padding), flows=np.pad(bushes.flows, padding)
            )


def _empty_bushes(graph: Graph, demands: Sequence[Demand]) -> Bushes:
    zones, counts = zip(
        *(np.unique(each.origins, return_counts=True) for each in demands), strict=True
    )
    roots = graph.origins[np.concatenate(zones)].astype(np.uint32)
    return Bushes(
        root=roots,
        commodity=np.repeat(np.arange(len(demands)), [len(each) for each in zones]),
        first_trip=np.append(0, np.cumsum(np.concatenate(counts))),
        size=np.zeros(len(roots), np.int64),
        links=np.empty((len(roots), 0), np.uint32),
        flows=np.empty((len(roots), 0)),
        trip_node=np.concatenate(
            [graph.destinations.astype(np.uint32)[each.destinations] for each in demands]
        ),
        trips=np.concatenate([each.trips for each in demands]),
    )


def load_kernels() -> None:
    """One trip on one link compiles the kernels, or fetches them from the cache."""
    zones, one = np.arange(2), np.ones(1)
    link = Graph(2, tails=zones[:1], heads=zones[1:], origins=zones, destinations=zones)
    forest = Forest(link, [Commodity(Demand.from_pairs([0], [1], one), one, one > 0)], Team(1))
    forest.plant(one, np.ones_like)
    forest.improve(np.ones_like, partial(fit_model, np.ones_like, np.ones_like, one, 1.0), 0.0, 1)
    forest.select(one > 0)
