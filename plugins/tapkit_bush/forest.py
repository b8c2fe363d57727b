"""All the bushes, and the running of the kernels on them."""

from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np

from tapkit import BoolArray, Earlier, FloatArray, Selected, State, require_memory
from tapkit.kernels import Array, Team
from tapkit_bush.balancing import Balancer, Effort
from tapkit_bush.bushes import roads_of
from tapkit_bush.groves import Bench, Grove, empty_groves
from tapkit_bush.inheriting import Inheritance
from tapkit_bush.pairs import pair_up
from tapkit_bush.selecting import select

_T = TypeVar("_T")
_BYTES_PER_NODE = 12  # of a bush: a third for its tree, and the rest for its outline
_CUTS = 3


class Forest:
    """A bush for each commodity and origin, and the sum of their flows.

    Neither groves nor cuts depend on the number of threads, and bushes are renewed at fixed
    costs. So the flows do not depend on it either.
    """

    def __init__(self, state: State, team: Team) -> None:
        graph, self._commodities, self._team = state.graph, state.commodities, team
        bushes = sum(len(np.flatnonzero(np.bincount(x.demand.origins))) for x in self._commodities)
        require_memory(
            _BYTES_PER_NODE * bushes * graph.node_count,
            "The direction 'bush'",
            "Use a link-based one, such as bfw.",
        )
        self._roads = roads_of(graph)
        self._groves = [
            grove
            for number, each in enumerate(self._commodities)
            for grove in empty_groves(graph, number, each.demand)
        ]
        self._fixed_costs = np.array([each.fixed_costs for each in self._commodities])
        self.trips = sum(each.demand.total for each in self._commodities)
        self.totals = np.zeros_like(self._fixed_costs)

    def inherit(self, other: "Forest", earlier: Earlier) -> None:
        self._team.run(Inheritance(other._groves, earlier).hand_to, self._groves)

    def complete(self, congestion: FloatArray) -> None:
        """Plant the bushes, or repair those that were inherited."""
        self._at_costs(Grove.complete, congestion)
        self._add_up()

    def improve(self, state: State, congestion: FloatArray, effort: Effort) -> bool:
        """Renew the bushes at these costs, and shift flow in them. Return whether any moved."""
        pairs, members, extra_runs = pair_up(
            self._at_costs(Grove.renew, congestion), self._fixed_costs, self._team
        )
        balancer = Balancer(pairs, members, self.totals.sum(axis=0), state, self._team)
        moved = balancer.balance(effort, list(self._cuts(pairs.links)))
        ends = np.cumsum([len(grove.extras.flow) for grove in self._groves])
        for grove, runs in zip(self._groves, np.split(extra_runs, ends[:-1]), strict=True):
            grove.extras.flow[:] = members.flow[runs]
        self._add_up()
        return moved

    def select(self, marked: BoolArray) -> Selected:
        flows, shares = np.zeros(len(marked)), [[np.empty(0)] for _ in self._commodities]
        parts = self._each(lambda grove, bench: select(bench.roads, grove, marked))
        for grove, (some_flows, some_shares) in zip(self._groves, parts, strict=True):
            flows += some_flows
            shares[grove.commodity].append(some_shares)
        return Selected(flows, [np.concatenate(each) for each in shares])

    def _cuts(self, links: Array) -> Iterator[BoolArray]:
        """Rings round a few origins, each with half of these links inside."""
        heads = self._roads.heads
        sample = heads[links[:: len(links) // 1000 + 1]]
        for grove in self._groves[:: len(self._groves) // _CUTS + 1] if len(links) else ():
            tree = grove.bushes.tree[0, : grove.bushes.size[0]]
            place = np.zeros(len(self._roads.first_out), int)
            place[heads[tree]] = np.arange(len(tree))
            yield (place > np.median(place[sample]))[heads]

    def _add_up(self) -> None:
        self.totals = np.zeros_like(self.totals)
        for grove, flows in zip(self._groves, self._each(Grove.flows), strict=True):
            self.totals[grove.commodity] += flows

    def _at_costs(
        self, work: Callable[[Grove, FloatArray, Bench], _T], congestion: FloatArray
    ) -> list[_T]:
        costs = [each.sees(congestion + each.fixed_costs) for each in self._commodities]
        return self._each(lambda grove, bench: work(grove, costs[grove.commodity], bench))

    def _each(self, work: Callable[[Grove, Bench], _T]) -> list[_T]:
        benches = [Bench(self._roads) for _ in self._groves[: self._team.size]]

        def task(grove: Grove) -> _T:
            bench = benches.pop()
            try:
                return work(grove, bench)
            finally:
                benches.append(bench)

        return self._team.run(task, self._groves)
