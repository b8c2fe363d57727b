"""A network's columns, from its table of links."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from tapkit.arrays import AnyArray
from tapkit.errors import counted
from tapkit.model.ids import alike
from tapkit.model.network import LINK_IDS
from tapkit.model.places import Places
from tapkit.model.uses import CLOSED, DEFAULT_USE, open_to
from tapkit.readers.draft import ClassDraft, Draft
from tapkit.readers.links import costs, ends
from tapkit.readers.links.assumed import doubt_assumed_units
from tapkit.readers.links.capacities import capacities
from tapkit.readers.links.directions import DIRECTION_ROLES, directed_rows
from tapkit.readers.links.required import require_figures
from tapkit.readers.links.rows import Links
from tapkit.readers.links.times import times_and_lengths
from tapkit.readers.links.unheeded import doubt_brackets
from tapkit.readers.links.uses import allowed_uses
from tapkit.readers.model_files import ModelFiles
from tapkit.readers.options import ANY_USE
from tapkit.readers.reading import Reading
from tapkit.readers.roles import ENDS
from tapkit.tables.own import as_own
from tapkit.tables.table import Table
from tapkit.tables.titles import normalised

_SIDE = "link_direction"


def read_links(model: ModelFiles, classes: Sequence[ClassDraft], reading: Reading) -> Draft:
    table, settings = model.links, model.settings
    row_ends, places = _ends_and_places(model, reading)
    uses = allowed_uses(table, model.dialect, settings)
    plain_use = reading.options.plain_use
    users = [each.use or plain_use for each in classes] or [plain_use]
    admits = np.array([open_to(np.array(uses, object), x) for x in users])
    admits |= reading.options.use == ANY_USE
    rows, is_reverse, ways = directed_rows(table, row_ends, admits, model.dialect, reading)
    links = Links(table, rows, is_reverse, model.dialect, settings, reading, model.picked)
    require_figures(links, model)
    reading.period_hours = links.period_hours

    tails, heads = (each[rows] for each in alike(*row_ends))
    ids = table.ids("link_id") if table.is_filled("link_id") else np.arange(1, len(table) + 1)
    _doubt_repeats(table, ids, row_ends, reading)
    crow_km = ends.crow_km(row_ends, places, model.crs)[rows]
    shapes = zip(table.words("geometry"), table.words("geometry_id"), strict=True)
    columns: dict[str, Any] = {
        "link_id": ids[rows],
        "from_node_id": np.where(is_reverse, heads, tails) if is_reverse.any() else row_ends[0],
        "to_node_id": np.where(is_reverse, tails, heads) if is_reverse.any() else row_ends[1],
        **times_and_lengths(links, crow_km, model.crs),
        "period_hours": links.period_hours,
        "capacity": capacities(links),
        **costs.delays(links),
        "toll": costs.common_tolls(links),
        "preload": links.numbers("preload", 0.0),
        "allowed_uses": links.spread(uses),
        "geometry": links.spread([own or settings.shapes.get(key, "") for own, key in shapes]),
        "coordinates": places,
        "crs": model.crs,
        "source": table.source.take(rows),
    }
    _apply_events(columns, links)
    _allow_no_capacities(columns, links)
    _explain(links, ways, uses)
    class_tolls = _class_tolls(columns, links, classes)
    doubt_brackets(links)
    doubt_assumed_units(links)
    columns["attributes"] = _own_columns(links)
    return Draft(columns, class_tolls, model.toll_factor, model.distance_factor)


def _ends_and_places(model: ModelFiles, reading: Reading) -> tuple[list[AnyArray], Places]:
    if "from_node_id" not in model.links:
        return ends.ends_from_geometry(model.links, model.crs, reading)
    row_ends = list(map(model.links.ids, ENDS))
    if model.places or not model.links.is_filled("geometry"):
        return row_ends, model.places
    return row_ends, ends.places_from_geometry(model.links, row_ends)


def _doubt_repeats(table: Table, ids: AnyArray, row_ends: list[AnyArray], reading: Reading) -> None:
    """Parallel links have ids of their own, or differ in some cell."""
    if table.is_filled("link_id") and len(np.unique(ids)) == len(ids):
        return
    tails, heads = (np.unique(each, return_inverse=True)[1] for each in row_ends)
    if np.diff(np.sort(tails * len(ids) + heads)).all():
        return
    keys: list[Any] = list(zip(tails.tolist(), heads.tolist(), strict=True))
    counts = Counter(keys)
    rows = [row for row, key in enumerate(keys) if counts[key] > 1]
    others = [ids] if table.is_filled("link_id") else table.columns
    first: dict[object, int] = {}
    repeats = [
        (row, earlier)
        for row in rows
        if (earlier := first.setdefault((keys[row], *(str(x[row]) for x in others)), row)) != row
    ]
    if repeats:
        reading.warn(
            f"{table.name}, {table.line(repeats[0][0])}: the link repeats that of "
            f"{table.line(repeats[0][1])}, so the road is there twice. The file has "
            f"{counted(len(repeats), 'duplicate row')}. Remove them, or give each its own link_id."
        )


def _apply_events(columns: dict[str, Any], links: Links) -> None:
    for link, ratio in links.settings.capacity_ratios.items():
        if not (hit := columns["link_id"].astype(str) == link).any():
            links.reading.warn(f"The special event names link {link}, which the network lacks.")
        elif ratio:
            columns["capacity"] = np.where(hit, ratio, 1.0) * columns["capacity"]
        else:
            columns["allowed_uses"][hit] = CLOSED


def _allow_no_capacities(columns: dict[str, Any], links: Links) -> None:
    if links.dialect.is_gmns and np.isnan(columns["capacity"]).all():
        links.reading.warn(
            f"{links.table.name} gives no capacities, so no link congests. Give --default-capacity "
            "to set one."
        )
        columns |= {"capacity": np.zeros(len(links)), "alpha": np.zeros(len(links)), "delay": ""}


def _explain(links: Links, ways: str, uses: list[str]) -> None:
    table, reading = links.table, links.reading
    links.explain("Direction", f"{ways} (--links)", is_routine=not links.is_reverse.any())
    restricted = counted(sum(map(bool, uses)), "row")
    choice = f"named on {restricted}; a plain demand is '{reading.options.plain_use}' (--use)"
    links.explain("Uses", choice, is_routine=True)
    has_column = any(table.found.get(role) in table.uses for role in DIRECTION_ROLES)
    is_stated = reading.options.links or has_column or links.is_reverse.any()
    if "from_node_id" not in table and not is_stated:
        reading.warn(
            f"{table.name}: no column gives a direction, so each line is one-way, as it is drawn. "
            "If the roads run both ways, give --links two-way."
        )
    for at in table.uses:
        caveat = links.dialect.caveats.get(normalised(table.titles[at]))
        if caveat and set(table.texts(at)) - {"", "0"}:
            reading.warn(f"{table.name}: {table.titles[at]} {caveat}")


def _class_tolls(
    columns: dict[str, Any], links: Links, classes: Sequence[ClassDraft]
) -> dict[str, Any]:
    """A plain demand's own column becomes the network's tolls."""
    if not links.dialect.is_gmns or "toll" in links.reading.options.columns:
        return {}
    common, tolls = columns["toll"], {}
    use = links.reading.options.plain_use
    plain_name = DEFAULT_USE if use == ANY_USE else use
    for each in classes or [ClassDraft(None, None)]:
        names = [each.name, each.traits.get("use")] if each.name else [plain_name]
        own = costs.own_tolls(links, list(filter(None, names)), common)
        if own is not None and each.name:
            tolls[each.name] = own
        elif own is not None:
            columns["toll"] = own
    return tolls


def _own_columns(links: Links) -> dict[str, AnyArray]:
    """All but the geometry, and the ids where they already have tapkit's own titles."""
    table = links.table
    same = [x for x in LINK_IDS if x in table and table.title(x).lower() == x]
    left_out = {table.position(x) for x in (*same, "geometry") if x in table}
    own = {_SIDE: np.where(links.is_reverse, "BA", "AB")} if links.is_reverse.any() else {}
    for at, title in enumerate(table.titles):
        if at not in left_out and (title or table.is_filled(at)):
            title = title or f"column_{at + 1}"
            while title in own:
                title += "_input"
            own[title] = as_own(table, at)[links.rows]
    return own
