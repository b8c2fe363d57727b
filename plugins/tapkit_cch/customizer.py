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
from tapkit_cch.ticks import Ticks, farthest, in_ticks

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
        self._most_arcs = int(np.diff(hierarchy.first_edge).max(initial=0))

    def __call__(self, costs: FloatArray, targets: IntArray, demand: Demand | None) -> Customized:
        """For paths to these nodes. The costs of one demand are likely to be near its last."""
        hierarchy, costs = self._hierarchy, without_zeros(costs)
        if demand is not None and self._is_large and len(hierarchy.top) <= _MOST_TRIANGLES_TO_SIFT:
            self._sieve_of(demand).customize(self.metric, costs)
        else:
            customize(hierarchy, self.metric, costs, self._passes, self._team)

        def find(side: int) -> tuple[Arcs, float]:
            ends = hierarchy.origins if side == UP else targets
            arcs = shortest_arcs(hierarchy, self.metric, ends, side)
            return arcs, farthest(hierarchy, arcs, ends) if self._is_large else np.inf

        (up, to_the_top), (down, from_the_top) = self._team.run(find, (UP, DOWN))
        ticks = in_ticks(down, to_the_top + from_the_top, costs.min(), self._most_arcs)
        return Customized(up, down, ticks)

    def _sieve_of(self, demand: Demand) -> Sieve:
        if demand not in self._sieves:
            self._sieves[demand] = Sieve(self._hierarchy, self._passes, self._team)
        return self._sieves[demand]
