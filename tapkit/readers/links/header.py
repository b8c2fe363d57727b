"""Which row is the header of a table of links."""

import math
from collections.abc import Mapping

from tapkit.readers.reading import Reading
from tapkit.readers.roles import ENDS
from tapkit.tables.layout import Layout
from tapkit.tables.numbers import decimal_marks
from tapkit.tables.sheets import (
    Heading,
    Sheet,
    best_heading,
    is_sentence,
    missing_columns,
    rows_above,
)

FIGURES = {"free_flow_time", "travel_time", "capacity", "capacity_ab", "speed", "length"}


def heading_with_ends(sheet: Sheet, layout: Layout) -> Heading | None:
    """The first of the least doubtful. Split at its spaces, any title may say from and to."""
    found = [(row, layout.match(row.titles)) for row in sheet.headings()]
    fitting = [(row, roles) for row, roles in found if roles.keys() >= ENDS.keys()]

    def doubts(heading: Heading, roles: Mapping[str, int]) -> tuple[bool, ...]:
        below = (x for x, _ in found if _is_below(x, heading))
        first_link = next((x.line for x in below if _has_ends_and_a_digit(x, roles)), math.inf)
        headers = (x for x, other in fitting if _has_figures(other) and _is_below(x, heading))
        holds_only_labels = any(x.line <= first_link for x in headers)
        return (
            first_link == math.inf,
            not _has_figures(roles),
            heading.separator == " ",
            holds_only_labels,
            not roles.keys() >= {"free_flow_time", "capacity"},
        )

    return min(fitting, key=lambda each: doubts(*each))[0] if fitting else None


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


def labels_above(heading: Heading, sheet: Sheet) -> list[list[str]]:
    """Between spaces, only a row as wide as the header shows which column a word stands over."""
    rows = [x.titles for x in rows_above(heading, sheet) if x.separator == heading.separator]
    return [x for x in rows if heading.separator != " " or len(x) == len(heading.titles)]


def doubt_links_above(heading: Heading, sheet: Sheet, layout: Layout, reading: Reading) -> None:
    """They may have a header of their own. With none, a lone number may be a year."""
    own = layout.match(heading.titles)
    earlier: list[tuple[str, Mapping[str, int]]] = []
    for row in rows_above(heading, sheet):
        has_header = any(_is_a_link(row, x) for mark, x in earlier if mark == row.separator)
        is_split_alike = row.line and row.separator == heading.separator  # row 0 holds titles
        if has_header or (is_split_alike and _is_a_link(row, own, numbers=2)):
            doubt = (
                "this looks like a link, but it is above the header, and is not read. If it is "
                "one, give the table one header, above all its links."
            )
            reading.warn(str(sheet.error(row.line, doubt)))
            return
        if not is_sentence(row, sheet):
            earlier.append((row.separator, layout.match(row.titles)))


def _is_below(row: Heading, heading: Heading) -> bool:
    return row.line > heading.line and row.separator == heading.separator


def _has_figures(found: Mapping[str, int]) -> bool:
    return not found.keys().isdisjoint({*FIGURES, "geometry"})


def _has_ends_and_a_digit(row: Heading, found: Mapping[str, int]) -> bool:
    has_digit = any(map(str.isdigit, "".join(row.titles)))
    return has_digit and all(map(_cells(row, found).get, ENDS))


def _is_a_link(row: Heading, found: Mapping[str, int], numbers: int = 1) -> bool:
    """With its roles in these positions, it has both ends, and so many numbers as figures."""
    cells = _cells(row, found)
    numbered = [role for role in FIGURES & cells.keys() if decimal_marks(cells[role])]
    return len(numbered) >= numbers and all(map(cells.get, ENDS))


def _cells(row: Heading, found: Mapping[str, int]) -> dict[str, str]:
    return {role: row.titles[at] for role, at in found.items() if at < len(row.titles)}
