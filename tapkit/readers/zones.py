"""Which nodes the demand's zones are, and whether trips may pass through them."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np

from tapkit.arrays import AnyArray, BoolArray, FloatArray, padded
from tapkit.errors import InputError, counted
from tapkit.formulation.graph import build_graph
from tapkit.formulation.reach import has_path
from tapkit.model.demand import Demand, on_zones
from tapkit.model.geometry import POINT, shapely, shapes_of
from tapkit.model.ids import MISSING, as_ids, positions, union
from tapkit.model.places import Places, are_degrees, is_same_system, on_a_plane
from tapkit.model.problem import Problem
from tapkit.readers.columns import Columns
from tapkit.readers.draft import Model
from tapkit.readers.reading import Reading, answer
from tapkit.readers.roles import ENDS, NO
from tapkit.tables.ids import to_ids

Members = dict[Any, list[Any]]  # the nodes of each zone

_CENTROID = re.compile(r"^(?!no[nt]?[\W_]?centroid).*centroid")
_ON_THE_NODE = 0.01  # metres, or units of the coordinates


@attrs.frozen
class Zoning:
    columns: dict[str, Any]  # further arguments of Network
    demands: list[Demand]
    is_settled: bool  # whether something says if the centroids are closed


def places_of_nodes(model: Model) -> Places:
    """No flow depends on them, so a node whose coordinates are no numbers has no place."""
    nodes = model.nodes
    if not (
        nodes and _names_nodes(model) and is_same_system(nodes.table.crs, model.links.table.crs)
    ):
        return {}
    points = _points(nodes)
    is_placed = np.isfinite(points).all(axis=1)
    places = zip(*points[is_placed].T.tolist(), strict=True)
    return dict(zip(nodes.ids("node_id")[is_placed].tolist(), places, strict=True))


def zoning(
    model: Model, network: dict[str, Any], demands: list[Demand], is_numbered: bool
) -> Zoning:
    reading, nodes, settings = model.links.reading, model.nodes, model.settings
    options, linked = reading.options, union(*(network[end] for end in ENDS))
    listed = union(linked[:0], *(x.zones for x in demands))
    by_points = not all(map(model.links.find, ENDS)) or bool(nodes and not _names_nodes(model))
    marked, by_zone = linked[:0], Members()
    if by_points or (nodes and any(x in nodes for x in ("zone_id", "is_centroid", "node_type"))):
        marked, by_zone = _from_nodes(model, network["coordinates"], linked, listed, by_points)
    if options.zones == "zone-id" and not by_zone:
        raise InputError(
            "--zones zone-id needs a table of nodes with a zone_id. Give it as --nodes."
        )
    if not by_points and not options.zones and (connectors := model.finder.known("connectors")):
        text = (
            f"{connectors[0]} is a table of connectors, so zones may not be nodes. tapkit does not "
            "read it: add the connectors to the links, with a node for each zone."
        )
        reading.ask(
            "zones", "connectors", text, [answer("the zones are node ids", zones="node-id")]
        )
    if is_numbered and (centroids := np.sort(as_ids(list(by_zone)) if by_zone else marked)).size:
        demands = _in_order_of(centroids, demands, "zone-id" if by_zone else "node-id", reading)
        listed = union(linked[:0], *(x.zones for x in demands))

    columns: dict[str, Any] = {}
    singles, by_zone_id = listed, False
    if settings.zone_count and not by_zone:
        # Zones 1 to n, unless the nodes have ids of another kind: then the trips name the zones.
        first = np.arange(1, min(settings.zone_count, 2 * len(linked)) + 1)
        if linked[0] >= 1 and 2 * np.isin(first, linked).sum() > settings.zone_count:
            columns["zones"] = singles = first
    elif by_zone or marked.size or model.dialect.is_gmns:
        known = union(linked, marked, nodes.ids("node_id") if nodes and not by_points else marked)
        members = {x: [x] for x in listed[positions(listed, known) != MISSING].tolist()}
        if by_zone_id := by_points or _goes_by_zone_id(by_zone, members, demands, model):
            members = by_zone | _zones_without_nodes(by_zone, demands)
        rule = "the points' ids" if by_points else "zone_id" if by_zone_id else "node_id"
        spread = counted(sum(len(each) > 1 for each in members.values()), "zone")
        reading.chosen["Zones"] = f"by {rule}; {spread} of several nodes (--zones)"
        columns["zone_nodes"] = members
        singles = as_ids([each[0] for each in members.values() if len(each) == 1])

    are_centroids = bool(by_zone) and not by_points and (model.dialect.is_gmns or marked.size > 0)
    closed = union(marked, singles) if are_centroids or options.centroids == "closed" else marked
    if options.centroids:
        closed = closed if options.centroids == "closed" else closed[:0]
    elif settings.first_through_node is not None and linked.dtype.kind == "i":
        closed = linked[linked < settings.first_through_node]
    elif (positions(linked, closed) != MISSING).all():
        closed = closed[:0]
    if "zone_nodes" in columns or options.centroids:
        state = f"{counted(closed.size, 'node')} closed" if closed.size else "open"
        reading.chosen["Centroids"] = f"{state} to through traffic (--centroids)"
    says = options.centroids or settings.first_through_node is not None or are_centroids
    is_settled = bool(says or marked.size or (nodes and "is_centroid" in nodes))
    return Zoning(columns | {"closed_nodes": closed}, demands, is_settled)


def ask_about_centroids(problem: Problem, reading: Reading) -> None:
    """Where nothing says whether they are closed, and that would change the flows."""
    network, usable = problem.network, problem.usable
    members = network.zone_nodes.values() or [[zone] for zone in problem.zones.tolist()]
    zones = positions(as_ids([x[0] for x in members if len(x) == 1]), network.nodes)
    zones = np.setdiff1d(zones, [MISSING])
    if len(problem.zones) < 3 or len(zones) == len(network.nodes):
        return
    tails, heads = (positions(getattr(network, end)[usable], network.nodes) for end in ENDS)
    pairs = np.unique(np.minimum(tails, heads) * len(network.nodes) + np.maximum(tails, heads))
    neighbours = np.bincount(
        np.concatenate(np.divmod(pairs, len(network.nodes))), None, len(network.nodes)
    )
    passable = zones[(neighbours[zones] > 1) & np.isin(zones, tails) & np.isin(zones, heads)]
    has_choice = np.bincount(tails).max(initial=0) > 1
    if (
        passable.size
        and has_choice
        and _stranded(problem, network.nodes[zones]) <= _stranded(problem, zones[:0])
    ):
        text = (
            f"Trips could pass through {counted(passable.size, 'zone')}, such as the one at node "
            f"{network.nodes[passable[0]]}. Nothing says whether they may."
        )
        answers = [
            answer("zones are centroids, and their links only connectors", centroids="closed"),
            answer("zones are junctions of real roads", centroids="open"),
        ]
        reading.ask("centroids", "", text, answers, network=network, zones=network.nodes[zones])


def _stranded(problem: Problem, closed: AnyArray) -> int:
    graph, *_ = build_graph(attrs.evolve(problem.network, closed_nodes=closed), problem.zones)
    count = 0
    for each in problem.vehicles:
        allowed = padded(problem.network.open_to(str(each.use)), graph.link_count, fill=True)
        demand = on_zones(each.demand, problem.zones)
        count += int(
            np.sum(~has_path(graph, allowed, demand) & (demand.origins != demand.destinations))
        )
    return count


def _names_nodes(model: Model) -> bool:
    """In a layer of zones, a bare id numbers the points, and not the network's nodes."""
    nodes = model.nodes
    assert nodes
    has_points = "zone_id" in nodes and ("x" in nodes or "geometry" in nodes)
    if not (column := nodes.find("node_id")):
        if not has_points:
            more = [answer("the table is not needed", table={"nodes": ""})]
            nodes.ask_for("node_id", more=more if nodes.layout.place.is_found else [])
            nodes.reading.stop()
        return False
    name = model.finder.name_of(nodes.layout.place)
    is_bare = column.name.spelling == "id" and not column.is_named
    return not (has_points and is_bare and name and name.role != "nodes")


def _points(nodes: Columns) -> FloatArray:
    """The x and y of each row, or NaN."""
    if "x" in nodes and (x := nodes.find("x")) and (y := nodes.find("y")):
        nodes.use(x)
        nodes.use(y)
        return np.column_stack([nodes.figures.peek(x.at), nodes.figures.peek(y.at)])
    points = np.full((len(nodes), 2), np.nan)
    if column := nodes.find("geometry"):
        nodes.use(column)
        shapes = shapes_of(nodes.table.cells(column.at).to_pylist())
        is_point = shapely.get_type_id(shapes) == POINT
        points[is_point] = shapely.get_coordinates(shapes[is_point])
    return points


def _from_nodes(
    model: Model, places: Places, linked: AnyArray, listed: AnyArray, by_points: bool
) -> tuple[AnyArray, Members]:
    """The marked centroids; and of each zone its centroid, or else all the nodes that lie in it."""
    if not (nodes := model.nodes):
        raise InputError(
            f"{model.links.name}: found no columns of node ids, and no layer of zone points to say "
            "where the trips start. Give the points as --nodes FILE:LAYER, or name the columns, as "
            "in --column from_node_id=NAME --column to_node_id=NAME."
        )
    is_marked = nodes.words("is_centroid", lambda x: x.lower() not in {"", *NO}).astype(bool)
    is_marked |= nodes.words("node_type", lambda x: bool(_CENTROID.search(x.lower()))).astype(bool)
    role = "node_id" if by_points and "zone_id" not in nodes else "zone_id"
    zones = to_ids(nodes.words(role).tolist()).astype(str)
    is_listed = positions(zones, listed) != MISSING
    is_zone = ~np.isin(np.strings.lower(zones), ["", "0", "-1", "none"]) | is_listed
    if role == "node_id":
        is_zone = is_listed | is_marked
    ids = _nearest(model, places, is_zone | is_marked) if by_points else nodes.ids("node_id")
    is_linked = positions(ids, linked) != MISSING
    groups: tuple[Members, ...] = tuple(defaultdict(list) for _ in range(3))
    # A centroid that no link reaches would strand all its trips, so it comes last.
    ranks = np.where(is_marked, 2 * is_linked, 1)[is_zone].tolist()
    for zone, node, rank in zip(
        to_ids(zones[is_zone].tolist()).tolist(), ids[is_zone].tolist(), ranks, strict=True
    ):
        groups[rank][zone].append(node)
    return ids[is_marked], {**groups[0], **groups[1], **groups[2]}


def _nearest(model: Model, places: Places, wanted: BoolArray) -> AnyArray:
    """For each of the wanted points, the node of the network that is nearest."""
    zones, links = model.nodes, model.links
    assert zones
    if not places:
        raise InputError(
            f"{zones.name}: found no column for node_id, and the links have no geometry to join "
            "the zones to. Give --column node_id=NAME."
        )
    if not is_same_system(zones.table.crs, links.table.crs):
        raise InputError(
            f"{zones.name} is in {zones.table.crs[:40]}, and the links are in "
            f"{links.table.crs[:40]}. Save both in one coordinate system."
        )
    points, nodes, rows = (
        _points(zones)[wanted],
        np.array(list(places.values())),
        np.flatnonzero(wanted),
    )
    if (is_blank := ~np.isfinite(points).all(axis=1)).any():
        place = zones.table.place(rows[is_blank.argmax()])
        raise InputError(f"{place}: the zone is not a point. Give it as one, such as its centroid.")
    middle = nodes[:, 1].mean() if are_degrees(nodes, model.crs) else None
    tree, points = (
        shapely.STRtree(shapely.points(on_a_plane(nodes, middle))),
        on_a_plane(points, middle),
    )
    (_, nearest), distances = tree.query_nearest(
        shapely.points(points), all_matches=False, return_distance=True
    )
    spacing = tree.query_nearest(
        tree.geometries[nearest], all_matches=False, return_distance=True, exclusive=True
    )[1]
    is_shared = np.bincount(nearest)[nearest] > 1
    is_far = (distances > _ON_THE_NODE) & (is_shared | (distances > spacing.max(initial=0)))
    if is_far.any() and len(nearest) > 1 and len(set(nearest)) == 1:
        raise InputError(
            f"{zones.name}: all its zones are nearest to one node of {links.name}. Save both in "
            "one coordinate system."
        )
    if is_far.any() and zones.reading.options.zones != "nearest":
        first = is_far.argmax()
        text = (
            f"{zones.table.place(rows[first])}: the zone is {distances[first]:,.4g} away from the "
            "nearest node, which is far, or is another zone's too. Check that both layers are in "
            "one coordinate system, or draw connectors."
        )
        zones.reading.ask(
            "zones", "far", text, [answer("each takes its nearest node", zones="nearest")]
        )
    if (moved := distances > _ON_THE_NODE).any():
        zones.reading.chosen["Zone points"] = (
            f"{moved.sum():,} take the nearest node, at most {distances.max():,.4g} away"
        )
    found = np.zeros(len(zones), int)
    found[wanted] = nearest
    return as_ids(list(places))[found]


def _in_order_of(
    centroids: AnyArray, demands: list[Demand], otherwise: str, reading: Reading
) -> list[Demand]:
    """A matrix without a lookup counts its zones from 1, and the network may not."""
    fits = all(len(x.zones) == len(centroids) for x in demands)
    if reading.options.zones == "in-order" and fits:
        return [attrs.evolve(x, zones=centroids) for x in demands]
    is_same = all(np.array_equal(x.zones, centroids) for x in demands)
    if not is_same and reading.options.zones in (None, "in-order"):
        text = (
            f"The matrix has no lookup, so its zones count from 1 to {len(demands[0].zones):,}. "
            f"The network has {len(centroids):,}, from {centroids[0]} to {centroids[-1]}."
        )
        answers = [answer("its rows are those zones, in order", zones="in-order")] if fits else []
        answers.append(answer("its rows' numbers are the ids", zones=otherwise))
        reading.ask("zones", "lookup", text, answers)
        return [attrs.evolve(x, zones=centroids) for x in demands] if fits else demands
    return demands


def _goes_by_zone_id(
    by_zone: Members, by_node: Members, demands: Sequence[Demand], model: Model
) -> bool:
    reading, total = model.links.reading, sum(x.total for x in demands)
    if reading.options.zones or not by_zone:
        return bool(by_zone) and reading.options.zones != "node-id"
    lost = {"zone-id": _unmatched(demands, by_zone), "node-id": _unmatched(demands, by_node)}
    nodes_of = {str(zone): list(map(str, nodes)) for zone, nodes in by_zone.items()}
    if not lost["zone-id"] and (lost["node-id"] or model.dialect.is_gmns):
        return True
    if all(nodes_of.get(str(zone), [str(zone)]) == [str(zone)] for zone in by_node):
        return lost["zone-id"] < lost["node-id"]  # where both fit, they are the same
    # One stray pair must not change what every zone means.
    agreeing = [str(x) in nodes_of[str(x)] for x in by_node if str(x) in nodes_of]
    are_alike = 2 * sum(agreeing) > len(agreeing)
    if 2 * max(lost.values()) > total or (are_alike and lost["zone-id"] and not lost["node-id"]):
        return lost["zone-id"] <= lost["node-id"]
    text = "The demand's zones could be the nodes' zone ids or their node ids, and those differ."
    answers = [
        answer(f"trips without a zone: {x:,.10g}" if x else "", zones=k) for k, x in lost.items()
    ]
    reading.ask("zones", "ids", text, answers, lost=lost)
    return lost["zone-id"] <= lost["node-id"]


def _zones_without_nodes(members: Members, demands: Sequence[Demand]) -> Members:
    """Their trips have no path, and can be skipped. If most are such, the demand is wrong."""
    if 2 * _unmatched(demands, members) > sum(x.total for x in demands):
        return {}
    known = as_ids(list(members))
    used = union(known[:0], *(x.zones[union(x.origins, x.destinations)] for x in demands))
    return {zone: [] for zone in used[positions(used, known) == MISSING].tolist()}


def _unmatched(demands: Sequence[Demand], members: Members) -> float:
    lost, zones = 0.0, as_ids(list(members))
    for demand in demands:
        if (unknown := positions(demand.zones, zones) == MISSING).any():
            lost += float(
                demand.trips[unknown[demand.origins] | unknown[demand.destinations]].sum()
            )
    return lost
