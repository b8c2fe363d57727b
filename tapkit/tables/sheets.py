"""A sheet is rows of cells: a table, and whatever people put above and below it."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Protocol

import attrs
import numpy as np

from tapkit.errors import InputError
from tapkit.model.faults import InputFile
from tapkit.tables.names import key_of, words_of
from tapkit.tables.numbers import is_number
from tapkit.tables.table import Table

TOP_ROWS = 32  # the header is among the first 30, and two more show what stands below it
TOTALS = {"total", "totals", "sum", "grandtotal"}


@attrs.frozen
class Row:
    cells: list[str]
    line: int
    separator: str = ""
    end: int = 0  # where the rows below it start, in the sheet's own terms

    def cell(self, at: int) -> str:
        return self.cells[at] if at < len(self.cells) else ""


class Sheet(Protocol):
    @property
    def file(self) -> InputFile: ...

    def error(self, line: int | None, message: str) -> InputError: ...

    def tops(self) -> Iterator[list[Row]]:
        """The first rows that are not empty, once for each separator that might split them."""

    def below(self, header: Row) -> Table:
        """The rows that are not empty."""


def is_total(cell: str) -> bool:
    return key_of(cell) in TOTALS


def is_below_the_table(cells: Sequence[str]) -> bool:
    """For a row that lacks some of the table's cells: whether it is a total or a footnote."""
    first, *others = dict.fromkeys(filter(None, cells))  # a merged cell repeats
    words = words_of(first)
    is_footnote = not others and not is_number(first) and "\n" not in first
    return is_footnote or is_total("".join(words[:1])) or is_total("".join(words[:2]))


def fitted(header: Row, top: Sequence[Row]) -> Row:
    """Some programs end the header with a separator, and others only the rows."""
    below = next((row.cells for row in top if row.line > header.line), header.cells)
    if any(below[len(header.cells) :]) or any(header.cells[len(below) :]):
        return header
    return attrs.evolve(header, cells=[header.cell(at) for at in range(len(below))])


def table_below(
    sheet: Sheet,
    top: Sequence[Row],
    header: Row,
    ids: Collection[int],
    figures: Mapping[int, Collection[str]],
) -> Table:
    """`ids` are the positions that every row must fill, and `figures` have their units."""
    for row in top[: top.index(header)]:
        is_full = len(row.cells) == len(header.cells) and all(map(row.cell, ids))
        if row.line and is_full and any(is_number(row.cell(at)) for at in figures):
            raise sheet.error(
                row.line,
                "this row has figures, and stands above the header. Move it below, or delete it.",
            )
    units = next(iter(top[top.index(header) + 1 :]), None)
    if units and _holds_units(units, ids, figures):
        titles = [
            title
            if at not in figures or {*words_of(units.cell(at))} <= {*words_of(title)}
            else f"{title} ({units.cell(at)})"
            for at, title in enumerate(header.cells)
        ]
        header = attrs.evolve(units, cells=titles)
    table = sheet.below(fitted(header, top))
    count = len(table)
    while count and len(table.titles) > 1:
        cells = table.row(count - 1)
        is_whole = all(cells[at] for at in ids) and len(set(filter(None, cells))) > 1
        if not (is_total(next(filter(None, cells))) if is_whole else is_below_the_table(cells)):
            break
        count -= 1
    table = table.take(np.arange(len(table)) < count) if count < len(table) else table
    _refuse_comments(table)
    return table


def _holds_units(row: Row, ids: Collection[int], figures: Mapping[int, Collection[str]]) -> bool:
    """It has no digit. Ids may be words too, so it has none of those, or else a known unit."""
    words = {at: key_of(row.cell(at)) for at in figures}
    has_ids = all(key_of(row.cell(at)) for at in ids)
    is_fit = any(x in figures[at] or (x and not has_ids) for at, x in words.items())
    text = "".join(row.cells)
    return (is_fit or not key_of(text)) and not any(map(str.isdigit, text))


def _refuse_comments(table: Table) -> None:
    """Where every cell of the first column starts with #, those are ids."""
    if table.separator and table.starts_with(0, "#").any():
        marked = table.starts_with(0, "#") & ~table.matches(0, "^#(N/A|.*[!?])$")
        if 0 < marked.sum() < np.sum(~table.is_blank(0)):
            remedy = "Tables have no comments. Delete the # or the row."
            raise table.error(marked.argmax(), 0, remedy)
