"""What to say of a long list's columns for periods, whether they are read or not."""

import re
from collections.abc import Sequence
from pathlib import Path

from tapkit.readers.reading import Reading
from tapkit.readers.trip_columns import (
    TripColumns,
    is_another_measure,
)
from tapkit.tables.sheets import (
    column_flag,
)
from tapkit.tables.table import Table


def periods_hint(columns: TripColumns, classes: Sequence[str]) -> str:
    periods = " or ".join(columns.by_period(classes))
    return f"To read the columns of one period, give --period {periods}." if periods else ""


def account_for_period(
    table: Table, columns: TripColumns, classes: Sequence[str], reading: Reading
) -> None:
    period, title, timed = columns.period, table.title("trips"), columns.timed(classes)
    if table.position("trips") in timed:
        for at in (at for each in columns.by_period(classes).values() for at in each):
            table.excuse(at, "for another period")
        for at in columns.untimed(classes):
            table.excuse(at, "not for the period")
        for at in timed:
            table.excuse(at, "for another class")
        return
    if "trips" in reading.options.columns or table.is_filled("period"):
        return
    hint = periods_hint(columns, classes)
    if not period:
        if hint:
            reading.note(f"{table.name}: {title} is read. {hint}")
    elif not any(_has_words(text, period) for text in (title, Path(table.name).name)):
        fault = f"{table.name}: there is no column and no row for {period}, so {title} is read."
        near = (x for x in table.titles if _has_words(x, period) and not is_another_measure(x))
        if not timed and (other := next(near, None)):
            reading.warn(f"{fault} If {other} has its trips, give {column_flag('trips', other)}.")
        else:
            reading.note(fault)


def _has_words(text: str, words: str) -> bool:
    """Whole words, as `pm` is in `PM_peak` and `tripsPM`, but `ip` is not in `trips`."""
    whole, part = (
        " ".join(re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+|[^\W_]+", x)) for x in (text, words)
    )
    return f" {part} ".casefold() in f" {whole} ".casefold()
