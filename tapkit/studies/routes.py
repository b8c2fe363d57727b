"""`tapkit.routes`: questions to a result that holds its most likely routes."""

import heapq
import warnings
from collections.abc import Iterable, Iterator
from functools import cached_property
from numbers import Integral
from os import PathLike
from typing import Any, Literal

import attrs
import numpy as np

from tapkit.arrays import AnyArray, IntArray
from tapkit.errors import InputError, suggest
from tapkit.model.demand import Demand
from tapkit.model.faults import Faults, Source, located
from tapkit.model.ids import MISSING, as_ids, positions, union
from tapkit.model.problem import Problem
from tapkit.options import listed
from tapkit.results.result import Result
from tapkit.results.route_list import DEFAULT_LIMIT, Route, RouteList
from tapkit.routing.listing import busiest_first
from tapkit.routing.select_link import marks_of, selected_tables
from tapkit.routing.selecting import using_all
from tapkit.routing.subareas import Cordon
from tapkit.routing.subnetworks.whole import Subnetworks
from tapkit.routing.ties import require_room_for_subnetworks
from tapkit.solver.method import checked_threads
from tapkit.storage.result import read_result

_MOST_FOR_ALL = 10  # links, since each doubles the work
_MATCHES = ("each", "any", "all")


def routes(result: Result | str | PathLike[str], *, threads: int | None = None) -> "Routes":
    """The most likely routes of a result, or its folder, that was solved with `routes=True`.

        routes(result).between(1, 20).routes[0].links

    It warns if they do not reproduce the link flows.
    """
    if not isinstance(result, Result | str | PathLike):
        raise InputError(f"routes needs a Result or its folder, not a {type(result).__name__}.")
    return Routes(result if isinstance(result, Result) else read_result(result), threads)


class Routes:
    """What `routes` returns. It answers without solving, and without the input files."""

    def __init__(self, result: Result, threads: int | None = None) -> None:
        record = result.record
        if not (result.route_data and record.routes):
            raise InputError("This result holds no routes. Solve it again, with --routes.")
        if not record.routes.reproduce_flows:
            warnings.warn(record.routes.warning, stacklevel=3)
        self._result, self._data, self._summary = result, result.route_data, record.routes
        self._classes = {each.name: each.pce for each in record.classes}
        self._graph, self._threads = self._data.graph(), checked_threads(threads)

    def between(self, origin: Any, destination: Any, limit: int = DEFAULT_LIMIT) -> RouteList:
        """The busiest `routes` of a pair, each with its `links`, `nodes`, `trips` and `cost`.

        The answer also has the pair's `trips`, its `route_count`, and the `share_left` over.
        """
        if not (isinstance(limit, Integral) and limit > 0):
            raise InputError(f"The limit is {limit!r}. Give a whole number, 1 or more.")
        ends = self._zone(origin), self._zone(destination)
        demands = [
            x.take((x.origins == ends[0]) & (x.destinations == ends[1])) for x in self._demands
        ]
        subnetworks, pces = self._subnetworks(demands), list(self._classes.values()) or [1.0]
        trips = [each.total / pce for each, pce in zip(demands, pces, strict=True)]

        def of_class(row: int, found: Iterator[tuple[float, list[int]]]) -> Iterator[Route]:
            for share, links in found:
                yield self._route(row, np.array(links, int), share * trips[row], sum(trips))

        lists = (
            of_class(x.commodity, busiest_first(x, self._data.weights)) for x in subnetworks.lots
        )
        in_order = heapq.merge(*lists, key=lambda route: -route.trips)
        # Unlike islice, a range takes a limit of any size.
        busiest = [route for _, route in zip(range(limit), in_order, strict=False)]
        count = sum(map(int, np.concatenate(subnetworks.route_counts())))
        return RouteList(
            origin=self._data.zones[ends[0]].item(),
            destination=self._data.zones[ends[1]].item(),
            trips=sum(trips),
            route_count=count,
            routes=busiest,
            share_left=max(1 - sum(x.share for x in busiest), 0.0) if len(busiest) < count else 0.0,
            reproduce_flows=self._summary.reproduce_flows,
        )

    def select_link(
        self, links: int | str | Iterable[int | str], match: Literal["each", "any", "all"] = "each"
    ) -> Result:
        """The result with these links selected: each by itself, or the trips on any or on all.

        Its `selected_trips` has the trips by pair, and its `links` a column of flows for each.
        """
        names, result = list(dict.fromkeys(map(str, listed(links)))), self._result
        if match not in _MATCHES:
            raise InputError(f"match is {match!r}. {suggest(str(match), _MATCHES)}")
        if not names or (match == "all" and len(names) > _MOST_FOR_ALL):
            raise InputError(
                f"Select at least one link, and at most {_MOST_FOR_ALL} that trips must all use."
            )
        ids = result.links["link_id"]
        marks = marks_of(
            names, result.link_attributes | result.links, self._graph.link_count, "the result"
        )
        groups = {
            "each": dict(zip(names, marks[:, None], strict=True)),
            "any": {" or ".join(names): marks.any(axis=0, keepdims=True)},
            "all": {" and ".join(names): marks},
        }[match]
        selected = {x: using_all(self._all, self._data.weights, y) for x, y in groups.items()}
        columns, trips = selected_tables(selected, ids, self._demands, self._classes)
        earlier = {f"select_{name}" for name in result.record.selected_links}
        summary = {**result.summary, "selected_links": list(selected), "pairs_without_path": {}}
        summary.pop("batch_key", None)
        links_table = {name: x for name, x in result.links.items() if name not in earlier} | columns
        return attrs.evolve(
            result,
            summary=summary,
            links=links_table,
            selected_trips=trips,
            route_data=None,
            skims={},
        )

    def subarea(self, nodes: Iterable[Any]) -> Problem:
        """The links at these nodes, with the trips that use them, as a problem of its own.

        Its node ids are text. Where link 17 crosses the cordon is a zone, "in 17" or "out 17".
        """
        return self._subarea(as_ids(listed(nodes)), None)

    def _subarea(self, inside: AnyArray, source: Source | None) -> Problem:
        links = self._result.links
        known = union(links["from_node_id"], links["to_node_id"])
        faults = Faults(lambda row: located(source, row, f"node {inside[row]}"))
        faults.add(
            "Unknown nodes", positions(inside, known) == MISSING, "is on no link", "Check its id."
        )
        faults.raise_any()
        return Cordon.around(inside, self._result, self._data).problem(self._all)

    @cached_property
    def _demands(self) -> list[Demand]:
        return self._data.demands()

    @cached_property
    def _all(self) -> Subnetworks:
        require_room_for_subnetworks(self._graph, self._demands, self._threads)
        return self._subnetworks(self._demands)

    def _subnetworks(self, demands: list[Demand]) -> Subnetworks:
        tolerance = self._summary.cost_tolerance
        return Subnetworks(self._graph, demands, self._data.costs, tolerance, self._threads)

    def _zone(self, zone: Any) -> int:
        if (place := int(positions(as_ids([zone]), self._data.zones)[0])) == MISSING:
            examples = ", ".join(map(str, self._data.zones[:3]))
            raise InputError(
                f"There is no zone {zone}. Give one of the model's, such as {examples}."
            )
        return place

    def _route(self, row: int, links: IntArray, trips: float, of_all: float) -> Route:
        table = self._result.links
        roads = links[links < len(table["link_id"])]
        tails, heads = table["from_node_id"][roads].tolist(), table["to_node_id"][roads].tolist()
        return Route(
            links=table["link_id"][roads].tolist(),
            nodes=tails[:1] + heads,
            trips=trips,
            share=trips / of_all,
            cost=float(self._data.costs[row, links].sum()),
            vehicle_class=list(self._classes)[row] if self._classes else None,
        )
