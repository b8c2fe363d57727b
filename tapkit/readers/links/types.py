"""--link-types: figures by the type of road, for the links that lack them."""

import numpy as np

from tapkit.model.ids import MISSING, positions
from tapkit.readers.columns import Columns
from tapkit.readers.layout import Layout
from tapkit.readers.links.rows import Figure, Links
from tapkit.readers.places import open_sheet
from tapkit.readers.roles import LINK_TYPES
from tapkit.readers.rows import as_word, wanted_rows


def figures_by_type(links: Links) -> dict[str, Figure]:
    """For each link, by role."""
    reading, roles = links.reading, [x for x in LINK_TYPES if x != "link_type"]
    if reading.options.link_types is None:
        return {role: Figure(np.full(len(links), np.nan), []) for role in roles}
    place = links.model.finder.named(reading.options.link_types, "link_types")
    layout = Layout("link_types", LINK_TYPES, place, reading)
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
