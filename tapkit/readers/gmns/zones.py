"""Which nodes the demand's zones are, and whether trips may pass through them."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from tapkit.arrays import AnyArray
from tapkit.errors import counted
from tapkit.model.demand import Demand
from tapkit.model.ids import MISSING, as_ids, positions, union
from tapkit.readers.gmns.columns import YES
from tapkit.readers.gmns.settings import FolderSettings
from tapkit.readers.reading import Reading
from tapkit.tables.ids import to_ids
from tapkit.tables.table import Table

_NO_ZONE = {"", "0", "-1"}


def zoning(
    nodes: Table | None,
    columns: dict[str, Any],
    settings: FolderSettings,
    reading: Reading,
    demands: Sequence[Demand],
) -> dict[str, Any]:
    options = reading.options
    linked = union(columns["from_node_id"], columns["to_node_id"])
    every = union(linked, nodes.ids("node_id")) if nodes else linked
    members = _members(nodes) if nodes else {}
    by_zone, by_node = (_unmatched(demands, ids) for ids in (as_ids(list(members)), every))

    if options.zones == "zone-id" or (not options.zones and members and by_zone <= by_node):
        spread = sum(len(each) > 1 for each in members.values())
        rule = "by zone_id" + (
            f"; {counted(spread, 'zone')} of several nodes get a virtual centroid" if spread else ""
        )
    else:
        listed = union(every[:0], *(each.zones for each in demands))
        members = {zone: [zone] for zone in listed[positions(listed, every) != MISSING].tolist()}
        rule = "by node_id" + (
            f", since zone_id would lose {by_zone:,.10g} trips"
            if 0 < by_zone < _total(demands)
            else ""
        )
    reading.chosen["Zones"] = f"{rule} (--zones)"

    centroids = as_ids([each[0] for each in members.values() if len(each) == 1])
    if options.centroids:
        closed = centroids if options.centroids == "closed" else centroids[:0]
    elif settings.first_through_node > 0 and linked.dtype.kind == "i":
        closed = linked[linked < settings.first_through_node]
    else:
        closed = centroids[:0] if (positions(linked, centroids) != MISSING).all() else centroids
    state = f"{counted(closed.size, 'node')} closed" if closed.size else "open"
    reading.chosen["Centroids"] = f"{state} to through traffic (--centroids)"
    return {"zone_nodes": members, "closed_nodes": closed}


def _members(nodes: Table) -> dict[Any, list[Any]]:
    """Each zone's centroid where one is marked, and otherwise all the nodes that lie in it."""
    cells = nodes.texts("zone_id")
    nodes.require_short("zone_id")
    rows = [row for row, zone in enumerate(to_ids(cells).astype(str)) if zone not in _NO_ZONE]
    kinds = zip(nodes.texts("is_centroid"), nodes.texts("node_type"), strict=True)
    marked = [flag.lower() in YES or "centroid" in kind.lower() for flag, kind in kinds]
    ids = nodes.ids("node_id").tolist()
    lying: dict[Any, list[Any]] = defaultdict(list)
    centroids: dict[Any, list[Any]] = defaultdict(list)
    for row, zone in zip(rows, to_ids([cells[row] for row in rows]).tolist(), strict=True):
        (centroids if marked[row] else lying)[zone].append(ids[row])
    return dict(lying | centroids)


def _unmatched(demands: Sequence[Demand], zones: AnyArray) -> float:
    lost = 0.0
    for demand in demands:
        unknown = positions(demand.zones, zones) == MISSING
        lost += float(demand.trips[unknown[demand.origins] | unknown[demand.destinations]].sum())
    return lost


def _total(demands: Sequence[Demand]) -> float:
    return sum(each.total for each in demands)
