"""--link-types: figures by the type of road, for the links that lack them."""

import numpy as np

from tapkit.model.ids import MISSING, positions
from tapkit.model.questions import Answer
from tapkit.readers.columns import Columns
from tapkit.readers.layout import Layout
from tapkit.readers.links.rows import Figure, Links
from tapkit.readers.places import open_sheet
from tapkit.readers.reading import answer
from tapkit.readers.roles import LINK_TYPES
from tapkit.readers.rows import as_word, wanted_rows


def figures_by_type(links: Links) -> dict[str, Figure]:
    """For each link, by role."""
    reading, roles = links.reading, [x for x in LINK_TYPES if x != "link_type"]
    finder, named = links.model.finder, reading.options.link_types
    place = finder.found("link_types") if named is None and finder.picked("link_types") else None
    if not (place := place if named is None else finder.named(named, "link_types")):
        return {role: Figure(np.full(len(links), np.nan), []) for role in roles}
    layout = Layout("link_types", LINK_TYPES, place, reading, is_prescribed=True)
    sheet = open_sheet(place, "link_types", reading)
    types = wanted_rows(Columns.read(layout, sheet, *(("link_type", role) for role in roles)))
    types.require_ids("link_type")
    key, names = types.all("link_type")[0], types.words("link_type", as_word).astype(str)
    if (repeated := positions(names, names) != np.arange(len(names))).any():
        raise types.table.error(repeated.argmax(), key.at, "Give each type one row.")
    # Of several columns of types among the links, the one with the same title is meant.
    same = (x for x in links.columns.all("link_type") if x.name.spelling == key.name.spelling)
    if not (column := next(same, None) or links.columns.require("link_type")):
        reading.stop()
    links.columns.use(column)
    found = positions(links.columns.table.mapped(column.at, as_word).astype(str), names)[links.rows]
    reading.chosen["Link types"] = (
        f"{np.sum(found != MISSING):,} of {len(links):,} links have a row in {types.name}, by "
        f"{column.title}"
    )
    figures = {}
    for role in roles:
        types.ask_about_unused(role)
        values = np.append(types.numbers(own := types.find(role)), np.nan)[found]
        figures[role] = Figure(values, [own] if own else [])
    return figures


def types_beside(links: Links) -> list[Answer]:
    """Other tools keep other things under that name, so it is only offered."""
    finder = links.model.finder
    found = finder.known("link_types") if finder.picked("link_types") is None else []
    return [answer("it has figures by type", table={"link_types": finder.label(x)}) for x in found]
