"""The words by which a table's rows name their class or their period."""

import re

import numpy as np

from tapkit.arrays import AnyArray
from tapkit.readers.reading import Reading
from tapkit.tables.table import Table

_SHOWN = 6  # of a column's values


def period_among_rows(table: Table, reading: Reading) -> str | None:
    """None if no row names it. The rows may then be its slices, or have another word for it."""
    if not ((period := reading.options.period) and table.is_filled("period")):
        return None
    table.use("period")
    if as_word(period) in words_in(table, "period"):
        return period
    reading.warn(
        f"{table.name}: there is no row whose {table.title('period')} is {period}, so all "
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
    values = list(dict.fromkeys(filter(None, table.texts(role))))
    return ", ".join(values[:_SHOWN]) + " and more" * (len(values) > _SHOWN)
