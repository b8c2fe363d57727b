"""The words by which a table's rows name their class or their period."""

import re
from collections.abc import Iterable

import numpy as np

from tapkit.arrays import AnyArray, BoolArray
from tapkit.readers.reading import Reading
from tapkit.tables.table import Table

_SHOWN = 6  # of a column's values


def period_among_rows(table: Table, reading: Reading) -> str | None:
    """None if no row names it. The rows may then be its slices, or have another word for it."""
    if not ((words := reading.period_words) and table.is_filled("period")):
        return None
    table.use("period")
    cells = set(words_in(table, "period"))
    if period := next((x for x in words if as_word(x) in cells), None):
        return period
    reading.warn(
        f"{table.name}: there is no row whose {table.title('period')} is {words[0]}, so all "
        f"are read. It has: {values_in(table, 'period')}."
    )
    return None


def words_in(table: Table, role: str) -> AnyArray:
    cells = table.texts(role)
    words = {cell: as_word(cell) for cell in set(cells)}
    return np.array([words[cell] for cell in cells], object)


def as_word(text: str) -> str:
    """Without regard to case, or to how a whole number is written."""
    number = re.fullmatch(r"0*(\d+)(\.0*)?", text)
    return number[1] if number else text.casefold()


def values_in(table: Table, role: str) -> str:
    return _listed(table.texts(role))


def rows_left_out(table: Table, role: str, rows: BoolArray) -> str:
    """Where they start, and their words, among which a misspelling would show."""
    cells, title = np.array(table.texts(role), object), table.title(role)
    text = f"the first on {table.line(rows.argmax())}."
    if words := _listed(cells[rows]):
        text += f" Their {title} is: {words}."
    if (is_blank := rows & (cells == "")).any():  # as below a merged cell
        text += f" On {table.line(is_blank.argmax())} it is blank: give every row its {title}."
    return text


def _listed(cells: Iterable[str]) -> str:
    values = list(dict.fromkeys(filter(None, cells)))
    return ", ".join(values[:_SHOWN]) + " and more" * (len(values) > _SHOWN)
