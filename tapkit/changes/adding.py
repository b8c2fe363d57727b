"""New links."""

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from tapkit.arrays import AnyArray, FloatArray
from tapkit.changes.choosing import named_links
from tapkit.changes.figures import FIGURES, checked_figure, figure_label
from tapkit.errors import InputError, suggest
from tapkit.model.cells import cell_text, patched_column
from tapkit.model.change import Change
from tapkit.model.classes import VehicleClass
from tapkit.model.faults import placed
from tapkit.model.geometry import lines_of
from tapkit.model.ids import alike, as_ids
from tapkit.model.network import BLANKS, DEFAULT_DELAY, LINK_IDS, Network
from tapkit.model.problem import Problem

_ENDS = LINK_IDS[1:]
_REQUIRED = (*LINK_IDS, "free_flow_time", "capacity")
KEYS = (*LINK_IDS, *FIGURES, "geometry", "two_way")


@attrs.frozen
class _Road:
    """What one table asks for."""

    place: str
    given: dict[str, Any]  # by the network's own names
    own: dict[str, Any]  # by the user's titles
    two_way: bool

    def links(self) -> Iterator[dict[str, Any]]:
        yield self.given
        if self.two_way:
            tail, head = self.given["from_node_id"], self.given["to_node_id"]
            yield self.given | {"from_node_id": head, "to_node_id": tail}


def add_links(problem: Problem, *links: Mapping[str, Any]) -> Problem:
    """A new problem, with more links. Each is a dict with the keys of a scenario's [[add]] table.

        bridge = {"link_id": "bridge", "from_node_id": 5, "to_node_id": 9, "two_way": True}
        add_links(problem, bridge | {"free_flow_time": 2, "capacity": 1800})

    Links that meet at a new node must be added in one call.
    """
    return with_links(problem, [("", each) for each in links])


def with_links(problem: Problem, tables: Iterable[tuple[str, Mapping[str, Any]]]) -> Problem:
    """Each table comes with its place, for messages."""
    old = problem.network
    if not (roads := [_road(place, table, old) for place, table in tables]):
        return problem
    _require_new_ids(roads, old)
    _require_ways_through(roads, problem)
    defaults = _defaults(old)
    for road in roads:
        with placed(road.place):
            problem = _with_road(problem, road, defaults)
    return problem


def _road(place: str, table: Mapping[str, Any], network: Network) -> _Road:
    with placed(place):
        if not isinstance(table, Mapping):
            raise InputError(f"A new link is {table!r}. Give each as a dict.")
        for key in (x for x in table if x not in KEYS and x not in network.attributes):
            known = {*KEYS, *network.attributes}
            raise InputError(f"The links have no column '{key}'. {suggest(str(key), known)}")
        if missing := [key for key in _REQUIRED if key not in table]:
            raise InputError(f"The new link has no {', '.join(missing)}. Add that to it.")
        for key, value in table.items():
            if isinstance(value, list | tuple | Mapping | np.ndarray):
                raise InputError(f"{key} is {value!r}. Give one value.")
            if key in LINK_IDS and (isinstance(value, bool) or not str(value).strip()):
                raise InputError(f"{key} is {value!r}. Give a whole number or text.")
        if not isinstance(two_way := table.get("two_way", False), bool):
            raise InputError(f"two_way is {two_way!r}. Give true or false.")
        given = {key: _as_id(table[key], getattr(network, key)) for key in LINK_IDS}
        given |= {key: checked_figure(key, table[key]) for key in FIGURES if key in table}
        if shape := table.get("geometry"):
            given["geometry"] = getattr(shape, "wkt", shape)
            if len(lines_of([str(given["geometry"])])[0]) < 2:
                raise InputError("The geometry is no line. Give one such as LINESTRING (0 0, 1 1).")
        return _Road(place, given, {x: table[x] for x in table if x not in KEYS}, two_way)


def _as_id(value: Any, others: AnyArray) -> Any:
    """The text "7" does not turn a column of numbers into text."""
    text = cell_text(as_ids([value])[0]).strip()
    is_number = text.isascii() and text.isdigit() and len(text) < 19 and str(int(text)) == text
    return int(text) if is_number and others.dtype.kind == "i" else text


def _require_new_ids(roads: Sequence[_Road], network: Network) -> None:
    taken = set(network.link_id.astype(str).tolist())
    for road in roads:
        with placed(road.place):
            if (link := str(road.given["link_id"])) in taken:
                raise InputError(f"There already is a link {link}. Give the new one another id.")
        taken.add(link)


def _require_ways_through(roads: Sequence[_Road], problem: Problem) -> None:
    """A new node at which no trip can go on is most likely a slip."""
    network, members = problem.network, problem.network.zone_nodes.values()
    of_zones = itertools.chain.from_iterable(members) if members else problem.zones.tolist()
    known = {*map(str, network.nodes.tolist()), *map(str, of_zones)}
    ends = [[str(link[x]) for x in _ENDS] for road in roads for link in road.links()]
    for road, end in itertools.product(roads, _ENDS):
        node = str(road.given[end])
        if node not in known:
            before, after = {a for a, b in ends if b == node}, {b for a, b in ends if a == node}
            with placed(road.place):
                if not (before and after and len((before | after) - {node}) > 1):
                    raise InputError(
                        f"The network has no node {node}, and no way leads through it. Check the "
                        "id, or add the links that go on from there."
                    )


def _defaults(network: Network) -> dict[str, Any]:
    """What all links share of their delay function holds for a new one too."""
    defaults = BLANKS | {"delay": DEFAULT_DELAY, "allowed_uses": "", "geometry": ""}
    for name in ("delay", "alpha", "beta"):
        if len(values := set(getattr(network, name)[~network.constant].tolist())) == 1:
            defaults[name] = values.pop()
    return defaults


def _with_road(problem: Problem, road: _Road, defaults: dict[str, Any]) -> Problem:
    old, links = problem.network, [defaults | each for each in road.links()]
    columns: dict[str, Any] = {}
    for name in links[0]:
        before, cells = getattr(old, name), [each[name] for each in links]
        if name in LINK_IDS:
            columns[name] = np.concatenate(alike(before, as_ids(cells)))
        else:
            columns[name] = np.concatenate([before, np.array(cells, before.dtype)])
    columns["attributes"] = {
        title: patched_column([*cells.tolist(), *[road.own.get(title)] * len(links)])
        for title, cells in old.attributes.items()
    }
    network, rows = attrs.evolve(old, **columns), len(old) + np.arange(len(links))
    classes = [_paying_new_tolls(each, len(old), network.toll[rows]) for each in problem.classes]
    shown = [x for x in FIGURES if x in road.given or x in ("alpha", "beta")]
    figures = ", ".join(f"{name} {figure_label(links[0][name])}" for name in shown)
    description = f"Added {named_links(network, rows)}: {figures}"
    change = Change("added", description, road.place, rows, network.link_id[rows].astype(str))
    network = attrs.evolve(network, changes=(*old.changes, change))
    notes = *_doubts(road, old), *problem.notes
    return attrs.evolve(problem, network=network, classes=classes, notes=notes)


def _paying_new_tolls(vehicles: VehicleClass, old_links: int, tolls: FloatArray) -> VehicleClass:
    if vehicles.toll is None:
        return vehicles
    return attrs.evolve(vehicles, toll=np.append(np.broadcast_to(vehicles.toll, old_links), tolls))


def _doubts(road: _Road, network: Network) -> Iterator[str]:
    link, placed_nodes = road.given["link_id"], set(map(str, network.coordinates))
    if "length" not in road.given and (network.length > 0).any():
        yield f"The new link {link} has no length, so it adds no distance. Give it the key length."
    is_placed = "geometry" in road.given or all(str(road.given[x]) in placed_nodes for x in _ENDS)
    if placed_nodes and not is_placed:
        yield f"The new link {link} is not on the map, as a node has no place. Give its geometry."
