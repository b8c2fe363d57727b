"""A few bushes of one commodity: what one thread works on at a time."""

from collections.abc import Iterator
from typing import NamedTuple

import attrs
import numpy as np

from tapkit import Demand, FloatArray, Graph, IntArray
from tapkit.kernels import Array
from tapkit_bush.bushes import Bushes, Chains, Extras, Roads, new_nodes
from tapkit_bush.growing import Lists
from tapkit_bush.heap import new_heap
from tapkit_bush.outlines import Choices, Runs
from tapkit_bush.planting import complete
from tapkit_bush.renewing import Scratch, add_flows, renew

_MOST_BUSHES, _MOST_LINKS = 32, 2**21  # in a grove
_OFFERS_PER_LINK = 16


def _grove_size(links: int) -> int:
    return max(min(_MOST_BUSHES, _MOST_LINKS // links), 1)


def _ids(count: int) -> Array:
    return np.empty(count, np.uint32)


class Bench:
    """One thread's scratch, with room for the most that a grove can need. Little is touched."""

    def __init__(self, roads: Roads) -> None:
        nodes, links = len(roads.first_out), len(roads.tails)
        most = _grove_size(links) * (links + 1) + 1
        self.roads, self.heap = roads, new_heap(links)
        self.scratch = Scratch(
            new_nodes(nodes),
            Chains(_ids(links), np.empty(links)),
            Lists(_ids(_OFFERS_PER_LINK * links), _ids(nodes), _ids(nodes), np.empty(nodes, int)),
            Extras(np.zeros(_MOST_BUSHES + 1, int), _ids(most), np.empty(most)),
        )
        self.runs = Runs(_ids(most), np.empty(most), np.zeros(most, np.uint32), _ids(most))
        self.choices = Choices(_ids(2 * most).reshape(-1, 2), _ids(most), np.empty(most, int))


class Outlines(NamedTuple):
    """Those of one grove."""

    commodity: int
    runs: Runs
    choices: Choices


@attrs.define(eq=False)
class Grove:
    commodity: int
    zones: IntArray
    bushes: Bushes
    extras: Extras

    @property
    def trips(self) -> FloatArray:
        """Of each bush."""
        return np.add.reduceat(self.bushes.trips, self.bushes.first_trip[:-1])

    def complete(self, costs: FloatArray, bench: Bench) -> None:
        complete(bench.roads, self.bushes, self.extras, costs, bench.scratch, bench.heap)
        self._fetch_extras(bench)

    def renew(self, costs: FloatArray, bench: Bench) -> Outlines:
        runs, choices = bench.runs, bench.choices
        count = renew(bench.roads, self.bushes, self.extras, costs, bench.scratch, runs, choices)
        self._fetch_extras(bench)
        sizes = count, count, count + 1, runs.first_link[count]
        return Outlines(
            self.commodity,
            Runs._make(each[:size].copy() for each, size in zip(runs, sizes, strict=True)),
            Choices._make(each[: len(self.extras.link)].copy() for each in choices),
        )

    def flows(self, bench: Bench) -> FloatArray:
        totals = np.zeros(len(bench.roads.tails))
        add_flows(bench.roads, self.bushes, self.extras, bench.scratch.nodes.flow, totals)
        return totals

    def _fetch_extras(self, bench: Bench) -> None:
        first, link, flow = bench.scratch.extras
        first = first[: len(self.zones) + 1].copy()
        self.extras = Extras(first, link[: first[-1]].copy(), flow[: first[-1]].copy())


def empty_groves(graph: Graph, commodity: int, demand: Demand) -> Iterator[Grove]:
    """A bush for each origin, as yet without links."""
    zones, counts = np.unique(demand.origins, return_counts=True)
    first_trip, step = np.append(0, np.cumsum(counts)), _grove_size(graph.link_count)
    trips = demand.trips.view()
    trips.flags.writeable = False  # unpickling makes it writable, which would compile anew
    for start in range(0, len(zones), step):
        some, bounds = zones[start : start + step], first_trip[start : start + step + 1]
        pairs = slice(bounds[0], bounds[-1])
        bushes = Bushes(
            root=graph.origins[some].astype(np.uint32),
            size=np.zeros(len(some), int),
            tree=np.empty((len(some), graph.node_count), np.uint32),
            first_trip=bounds - bounds[0],
            trip_node=graph.destinations[demand.destinations[pairs]].astype(np.uint32),
            trips=trips[pairs],
        )
        yield Grove(commodity, some, bushes, Extras(np.zeros_like(bounds), _ids(0), np.empty(0)))
