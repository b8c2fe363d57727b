"""Which row is the header of a table of links."""

from collections.abc import Mapping

from tapkit.readers.reading import Reading
from tapkit.readers.roles import ENDS
from tapkit.tables.layout import Layout
from tapkit.tables.numbers import decimal_marks
from tapkit.tables.sheets import Heading, Sheet, best_heading, missing_columns

FIGURES = {"free_flow_time", "travel_time", "capacity", "capacity_ab", "speed", "length"}
_ENOUGH = {"free_flow_time", "capacity"}


def heading_with_ends(sheet: Sheet, layout: Layout) -> Heading | None:
    """The first of the least doubtful. Split at its spaces, any title may say from and to."""
    rows = list(sheet.headings())

    def doubts(heading: Heading) -> tuple[bool, bool, bool]:
        found = layout.match(heading.titles)
        below = (x for x in rows if x.line > heading.line and x.separator == heading.separator)
        is_enough = found.keys() >= _ENOUGH and any(_is_a_link(x, found) for x in below)
        has_figures = bool(found.keys() & {*FIGURES, "geometry"})
        return not is_enough, not has_figures, heading.separator == " "

    return min((x for x in rows if layout.fits(x.titles)), key=doubts, default=None)


def doubt_links_above(heading: Heading, sheet: Sheet, layout: Layout, reading: Reading) -> None:
    """They may have this header's columns, or those of an earlier one."""
    headers = [layout.match(heading.titles)]
    for row in sheet.headings():
        if row.line >= heading.line:
            return
        if row.separator != heading.separator:
            continue
        if any(_is_a_link(row, found) for found in headers):
            doubt = (
                "this looks like a link, but it is above the header, and is not read. If it is "
                "one, give the table one header, above all its links."
            )
            reading.warn(str(sheet.error(row.line, doubt)))
            return
        headers.append(layout.match(row.titles))


def _is_a_link(row: Heading, found: Mapping[str, int]) -> bool:
    """With its roles in these positions, it has both ends, and a number for some figure."""
    cells = {role: row.titles[at] for role, at in found.items() if at < len(row.titles)}
    has_number = any(decimal_marks(cells[role]) for role in FIGURES & cells.keys())
    return has_number and all(map(cells.get, ENDS))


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
