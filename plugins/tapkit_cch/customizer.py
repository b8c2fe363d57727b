"""From link costs to all that the sweeps need, by the quickest way that is exact."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from tapkit import Demand, FloatArray, IntArray
from tapkit.kernels import Team
from tapkit_cch.arcs import Arcs, shortest_arcs
from tapkit_cch.hierarchy import DOWN, UP, Hierarchy
from tapkit_cch.metric import customize, full_passes, new_metric, without_zeros
from tapkit_cch.schedule import Schedule
from tapkit_cch.sieve import Sieve
from tapkit_cch.ticks import Ticks, coarsest_tick, farthest, hub_of, in_ticks

# Below this many zones × edges, the sieve and ticks do not repay the loading of their kernels.
_LARGE = 10_000_000
# Above this many, the sweeps take nearly all the time, and a sieve much memory.
_MOST_TRIANGLES_TO_SIFT = 20_000_000


class Customized(NamedTuple):
    up: Arcs
    down: Arcs
    ticks: Ticks | None


def is_large(hierarchy: Hierarchy) -> bool:
    return len(hierarchy.origins) * len(hierarchy.upper) >= _LARGE


class Customizer:
    def __init__(
        self, hierarchy: Hierarchy, schedule: Schedule, team: Team, *, as_large: bool
    ) -> None:
        self.metric = new_metric(hierarchy)
        self._hierarchy, self._team, self._is_large = hierarchy, team, as_large
        self._passes = full_passes(hierarchy, schedule)
        self._sieves: WeakKeyDictionary[Demand, Sieve] = WeakKeyDictionary()
        self._hub = hub_of(hierarchy) if as_large else 0
        self._most_arcs = int(np.diff(hierarchy.first_edge).max(initial=0))

    def __call__(self, given: FloatArray, targets: IntArray, demand: Demand | None) -> Customized:
        """For paths to these nodes. The costs of one demand are likely to be near its last."""
        hierarchy, costs = self._hierarchy, without_zeros(given)
        if demand is not None and self._is_large and len(hierarchy.top) <= _MOST_TRIANGLES_TO_SIFT:
            self._sieve_of(demand).customize(self.metric, costs)
        else:
            customize(hierarchy, self.metric, costs, self._passes, self._team)

        def find(side: int) -> tuple[Arcs, float]:
            ends = hierarchy.origins if side == UP else targets
            arcs = shortest_arcs(hierarchy, self.metric, ends, side)
            return arcs, farthest(hierarchy, arcs, self._hub, ends) if self._is_large else np.inf

        (up, to_the_hub), (down, from_the_hub) = self._team.run(find, (UP, DOWN))
        if not self._is_large:
            return Customized(up, down, None)
        longest, coarsest = to_the_hub + from_the_hub, coarsest_tick(given, costs.min())
        return Customized(up, down, in_ticks(down, longest, coarsest, self._most_arcs))

    def _sieve_of(self, demand: Demand) -> Sieve:
        if demand not in self._sieves:
            self._sieves[demand] = Sieve(self._hierarchy, self._passes, self._team)
        return self._sieves[demand]
