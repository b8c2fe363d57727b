"""A network's columns, from its table of links."""

from typing import Any

import attrs
import numpy as np

from tapkit.arrays import AnyArray, FloatArray
from tapkit.errors import InputError, counted
from tapkit.model.columns import SIDE
from tapkit.model.geometry import ends_of, shapes_of, wkt_of
from tapkit.model.ids import alike
from tapkit.model.network import LINK_IDS
from tapkit.model.places import Places
from tapkit.model.uses import CLOSED, open_to
from tapkit.readers import rows
from tapkit.readers.columns import Columns
from tapkit.readers.draft import Model
from tapkit.readers.links import costs
from tapkit.readers.links.capacities import capacities
from tapkit.readers.links.directions import directed_rows
from tapkit.readers.links.ends import ends_from_geometry
from tapkit.readers.links.lengths import Drawing
from tapkit.readers.links.rows import Links
from tapkit.readers.links.times import times_and_lengths
from tapkit.readers.links.types import figures_by_type
from tapkit.readers.links.uses import uses_of_links
from tapkit.readers.options import ANY_USE
from tapkit.readers.roles import ENDS
from tapkit.readers.zones import places_of_nodes


@attrs.frozen
class Draft:
    links: Links
    columns: dict[str, Any]  # the arguments of Network
    class_tolls: dict[str, FloatArray]
    has_ends: bool  # or else they are made up, to ask the other questions


def read_links(model: Model) -> Draft:
    columns, reading = model.links, model.links.reading
    has_ids = all(columns.find(end) for end in ENDS)
    # By itself, a title such as "source" is no sign of node ids.
    speaks_of_nodes = any(
        "node" in x.name.spelling or x.is_named for y in ENDS for x in columns.all(y)
    )
    is_drawn = not has_ids and "geometry" in columns and not speaks_of_nodes
    has_ends = is_drawn or all([columns.require(end) for end in ENDS])  # noqa: C419
    if has_ends:
        columns = _without_repeats(columns, has_ids)
    wkt, shapes = _geometry(model, columns)
    if is_drawn:
        ends, places = ends_from_geometry(columns, shapes, model.crs)
    else:
        made_up = [np.arange(len(columns)), np.arange(len(columns)) + 1]
        ends = list(map(columns.ids, ENDS)) if has_ends else made_up
        places = places_of_nodes(model) or _places_from_lines(columns, shapes, ends)

    uses = np.full(len(columns), "", object)
    if reading.options.use != ANY_USE:
        uses = uses_of_links(model, columns)
    admits = np.array([open_to(uses, model.use_of(each)) for each in model.classes])
    order, is_reverse, ways = directed_rows(model, columns, ends, admits)
    links = Links(model, columns, order, is_reverse, np.asarray(admits.any(axis=0))[order])
    links.explain("Direction", f"{ways} (--links)", is_routine=has_ids and not is_reverse.any())
    choice = f"named on {counted(np.sum(uses != ''), 'row')} (--use)"
    links.explain("Uses", choice, is_routine=True)

    by_type = figures_by_type(links)
    tails, heads = (each[order] for each in (alike(*ends) if is_reverse.any() else ends))
    times = times_and_lengths(links, Drawing(shapes, ends, places, model.crs), by_type["speed"])
    capacity, has_no_lanes = capacities(links, by_type)
    toll, class_tolls = costs.tolls(links)
    ids = columns.ids("link_id") if "link_id" in columns else np.arange(1, len(columns) + 1)
    network: dict[str, Any] = {
        "link_id": ids[order],
        "from_node_id": np.where(is_reverse, heads, tails) if is_reverse.any() else tails,
        "to_node_id": np.where(is_reverse, tails, heads) if is_reverse.any() else heads,
        **times,
        **costs.delays(links, by_type),
        "period_hours": model.hours,
        "capacity": capacity,
        "toll": toll,
        "preload": costs.preloads(links),
        "allowed_uses": np.where(has_no_lanes, CLOSED, uses[order]),
        "geometry": wkt[order],
        "coordinates": places,
        "crs": model.crs,
        "source": columns.table.source.take(order),
        "attributes": _own_columns(links),
    }
    _apply_event(network, model)
    return Draft(links, network, class_tolls, has_ends)


def _without_repeats(columns: Columns, has_ends: bool) -> Columns:
    """Parallel links have ids of their own, or differ in more than their period or year."""
    table = columns.table
    keys = [x.at for role in (*ENDS, "link_id") if role in columns and (x := columns.find(role))]
    if "link_id" in columns and len(table.cells(keys[-1]).unique()) == len(table):
        return columns
    when = [x.at for role in ("period", "year") for x in columns.all(role)]
    if not has_ends:
        keys.append(columns.all("geometry")[0].at)
    found = rows.numbered(*(table.distinct(at)[1] for at in keys))
    if "link_id" not in columns and found.max() + 1 < len(table):
        if any(len(rows.values_in(columns, at)) > 1 for at in when):
            same = rows.numbered(found, *(table.distinct(at)[1] for at in when))
            if same.max() > found.max():
                return rows.without_repeats(columns, found, "link", "all, as parallel links")
        found = rows.numbered(*(table.distinct(at)[1] for at in range(len(table.titles))))
    return rows.without_repeats(columns, found, "link", "all, as parallel links")


def _geometry(model: Model, columns: Columns) -> tuple[AnyArray, AnyArray]:
    """Of each row, as WKT and as shapely's."""
    cells = np.full(len(columns), None)
    if column := columns.find("geometry"):
        columns.use(column)
        cells = columns.table.cells(column.at).to_numpy().astype(object)
    if model.settings.shapes:
        shared = columns.words("geometry_id", model.settings.shapes.get)
        cells = np.where(cells.astype(bool), cells, shared)
    if not (is_drawn := cells.astype(bool)).any():
        return np.full(len(columns), "", object), np.full(len(columns), None)
    shapes = shapes_of(cells)
    return wkt_of(cells if isinstance(cells[is_drawn.argmax()], str) else shapes), shapes


def _places_from_lines(columns: Columns, shapes: AnyArray, ends: list[AnyArray]) -> Places:
    """For a map, where no table gives the nodes' coordinates."""
    if "geometry" not in columns and "geometry_id" not in columns:
        return {}
    points = ends_of(shapes)
    for flag in columns.all("dir_flag"):
        is_against = columns.figures.peek(flag.at) == -1
        points[is_against] = points[is_against, ::-1]
    is_drawn = ~np.isnan(points[:, 0, 0])
    nodes, points = np.column_stack(alike(*ends))[is_drawn].ravel(), points[is_drawn].reshape(-1, 2)
    firsts = np.sort(np.unique(nodes, return_index=True)[1])
    return dict(
        zip(nodes[firsts].tolist(), zip(*points[firsts].T.tolist(), strict=True), strict=True)
    )


def _apply_event(network: dict[str, Any], model: Model) -> None:
    for link, ratio in model.settings.capacity_ratios.items():
        if not (is_hit := network["link_id"].astype(str) == link).any():
            raise InputError(
                f"The special event of settings.yml names link {link}, which {model.links.name} "
                "lacks. Correct its link_id."
            )
        network["capacity"] = np.where(is_hit, ratio or 1.0, 1.0) * network["capacity"]
        network["allowed_uses"][is_hit & (ratio == 0)] = CLOSED


def _own_columns(links: Links) -> dict[str, AnyArray]:
    """All but the geometry, and the ids where they already have tapkit's own titles."""
    columns, table = links.columns, links.columns.table
    found = [x for role in (*LINK_IDS, "geometry") if (x := columns.find(role))]
    left_out = {x.at for x in found if x.name.role in (x.title.lower(), "geometry")}
    own = (
        {SIDE: np.array(["AB", "BA"], object)[links.is_reverse.astype(int)]}
        if links.is_reverse.any()
        else {}
    )
    for at, title in enumerate(table.titles):
        if at not in left_out and (title or table.is_filled(at)):
            title = title or f"column_{at + 1}"
            while title in own:
                title += "_input"
            own[title] = table.own(at, is_figure=at in columns.figures.positions)[links.rows]
    return own
