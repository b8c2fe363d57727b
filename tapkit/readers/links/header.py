"""Which row is the header of a table of links."""

from tapkit.readers.roles import ENDS
from tapkit.tables.layout import Layout
from tapkit.tables.sheets import Heading, Sheet, best_heading, missing_columns

FIGURES = {"free_flow_time", "travel_time", "capacity", "capacity_ab", "speed", "length"}


def heading_with_ends(sheet: Sheet, layout: Layout) -> Heading | None:
    """The first that names a figure. Split at its spaces, any title may say from and to."""

    def doubts(heading: Heading) -> tuple[bool, bool]:
        roles = layout.match(heading.titles).keys()
        return roles.isdisjoint({*FIGURES, "geometry"}), heading.separator == " "

    return min((x for x in sheet.headings() if layout.fits(x.titles)), key=doubts, default=None)


def heading_of_lines(sheet: Sheet, layout: Layout) -> Heading:
    """A layer drawn in a GIS may have no node ids at all."""
    heading = best_heading(sheet, layout)
    found = layout.match(heading.titles) if heading else {}
    if not heading or "geometry" not in found:
        raise missing_columns(sheet, layout, list(ENDS))
    # By itself, a title such as "source" is no sign of node ids.
    for role in found.keys() & ENDS.keys():
        if "node" in heading.titles[found[role]].lower() or role in layout.chosen:
            raise missing_columns(sheet, layout, list(ENDS))
    return heading
