"""Which row is the header of a table of links."""

import itertools
from collections.abc import Mapping

from tapkit.readers.reading import Reading
from tapkit.readers.roles import ENDS
from tapkit.tables.layout import Layout
from tapkit.tables.numbers import decimal_marks
from tapkit.tables.sheets import Heading, Sheet, best_heading, missing_columns

FIGURES = {"free_flow_time", "travel_time", "capacity", "capacity_ab", "speed", "length"}


def heading_with_ends(sheet: Sheet, layout: Layout) -> Heading | None:
    """The first of the least doubtful. Split at its spaces, any title may say from and to."""
    rows = list(sheet.headings())

    def doubts(heading: Heading) -> tuple[bool, ...]:
        found = layout.match(heading.titles)
        below = [x for x in rows if x.line > heading.line and x.separator == heading.separator]
        before_links = list(itertools.takewhile(lambda x: not _is_a_link(x, found), below))
        has_links = len(before_links) < len(below)
        only_labels = any(_is_full(layout.match(x.titles)) for x in before_links)
        return (
            not has_links,
            found.keys().isdisjoint({*FIGURES, "geometry"}),
            heading.separator == " ",
            only_labels or not _is_full(found),
        )

    return min((x for x in rows if layout.fits(x.titles)), key=doubts, default=None)


def rows_above(heading: Heading, sheet: Sheet) -> list[Heading]:
    """Split at spaces only if the header is, since any sentence could pass for a row."""
    above = itertools.takewhile(lambda x: x.line < heading.line, sheet.headings())
    return [x for x in above if x.separator != " " or heading.separator == " "]


def doubt_links_above(heading: Heading, sheet: Sheet, layout: Layout, reading: Reading) -> None:
    """They may have a header of their own. With none, a lone number may be a year."""
    own = layout.match(heading.titles)
    earlier: list[tuple[str, Mapping[str, int]]] = []
    for row in rows_above(heading, sheet):
        has_header = any(_is_a_link(row, x) for mark, x in earlier if mark == row.separator)
        if has_header or (row.line and _is_a_link(row, own, numbers=2)):  # row 0 holds titles
            doubt = (
                "this looks like a link, but it is above the header, and is not read. If it is "
                "one, give the table one header, above all its links."
            )
            reading.warn(str(sheet.error(row.line, doubt)))
            return
        earlier.append((row.separator, layout.match(row.titles)))


def _is_full(found: Mapping[str, int]) -> bool:
    has_time = "free_flow_time" in found or "travel_time" in found
    return has_time and found.keys() >= {*ENDS, "capacity"}


def _is_a_link(row: Heading, found: Mapping[str, int], numbers: int = 1) -> bool:
    """With its roles in these positions, it has both ends, and so many numbers as figures."""
    cells = {role: row.titles[at] for role, at in found.items() if at < len(row.titles)}
    numbered = [role for role in FIGURES & cells.keys() if decimal_marks(cells[role])]
    return len(numbered) >= numbers and all(map(cells.get, ENDS))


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
