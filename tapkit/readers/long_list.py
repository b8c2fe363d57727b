"""Demand with a row for each pair. One list may hold several classes and periods."""

from collections.abc import Sequence
from pathlib import Path

import attrs
import numpy as np

from tapkit.arrays import AnyArray, BoolArray, FloatArray
from tapkit.errors import InputError, counted
from tapkit.readers.draft import Pairs
from tapkit.readers.reading import Reading
from tapkit.readers.roles import PAIRS
from tapkit.readers.trip_columns import TripColumns
from tapkit.tables.layout import Layout, normalised
from tapkit.tables.sheets import Sheet, best_heading, read_table
from tapkit.tables.table import Table

_CLASS_ROLES = "class", "mode"
_SHOWN = 6  # of a column's values


def read_long_list(
    sheet: Sheet, reading: Reading, name: str | None, sharers: Sequence[str]
) -> Pairs:
    """The trips of the class with this name, if any."""
    heading, period = best_heading(sheet, reading.with_choices(PAIRS)), reading.options.period or ""
    columns = TripColumns(heading.titles if heading else (), "" if period.isdigit() else period)
    is_shared = len(sharers) > 1
    named = _columns_of(sharers, sheet, columns, reading) if is_shared else {}
    if named and name not in named:
        raise InputError(
            f"{sheet.file.path}: there is no column for the class {name}, though there is one for "
            f"{' and '.join(named)}. Title its trips {name}."
        )
    titles = columns.candidates(None if is_shared and not named else name, is_shared=is_shared)
    table = reading.table(sheet, _layout(titles, reading, is_shared=is_shared))
    for other, at in named.items():
        table.excuse(at, f"read for the class {other}")
    _account_for_period(table, columns, name, sharers, reading)
    trips = _trips(table, reading)
    rows = _rows_of_period(table, trips, reading)
    if name and not named:
        rows &= _rows_of_class(table, name, sharers, trips * rows, reading)
        if len(table) and not rows.any():
            reading.warn(f"{table.name}: {name} has no row in the period {period}, so no trips.")
    origins, destinations = table.ids("origin"), table.ids("destination")
    if rows.all():
        return origins, destinations, trips, table.source
    return origins[rows], destinations[rows], trips[rows], table.source.take(rows)


def _layout(trips: Sequence[str], reading: Reading, *, is_shared: bool) -> Layout:
    is_wanted = {
        "class": is_shared or reading.options.columns.get("class"),
        "mode": is_shared,
        "period": reading.options.period,
    }
    optional = {role: x for role, x in PAIRS.optional.items() if is_wanted[role]}
    required = {**PAIRS.required, "trips": trips}
    return reading.with_choices(attrs.evolve(PAIRS, required=required, optional=optional))


def _columns_of(
    classes: Sequence[str], sheet: Sheet, columns: TripColumns, reading: Reading
) -> dict[str, int]:
    """The position for each class that has a column with its name, if columns tell them apart."""
    by_rows = _layout(columns.candidates(None, is_shared=True), reading, is_shared=True)
    found = {name: at for name in classes if (at := columns.of_class(name)) is not None}
    if not found or "trips" in by_rows.chosen_among(columns.titles):
        return {}
    if by_rows.fits(columns.titles) and by_rows.match(columns.titles).keys() & _CLASS_ROLES:
        table, words = read_table(sheet, by_rows), set(map(str.casefold, classes))
        if any(words <= set(_words(table, role)) for role in _CLASS_ROLES if role in table):
            return {}
    untimed = [name for name, at in found.items() if not columns.is_timed(at, name)]
    for name in untimed if len(untimed) < len(found) else ():
        reading.warn(
            f"{sheet.file.path}: {name} has no column for {columns.period}, unlike another "
            f"class, and takes {columns.titles[found[name]]}."
        )
    return found


def _account_for_period(
    table: Table, columns: TripColumns, name: str | None, sharers: Sequence[str], reading: Reading
) -> None:
    if not (period := columns.period):
        return
    if columns.is_timed(table.position("trips"), name):
        for at in {at for each in (None, *sharers) for at in columns.of_other_periods(each)}:
            table.excuse(at, "for another period")
    elif not (
        table.is_filled("period")
        or "trips" in reading.options.columns
        or any(normalised(period) in normalised(x) for x in (*table.titles, Path(table.name).name))
    ):
        reading.note(
            f"{table.name}: there is no column and no row for {period}, so "
            f"{table.title('trips')} is read."
        )


def _trips(table: Table, reading: Reading) -> FloatArray:
    trips = table.numbers("trips")
    if np.isnan(trips).any() and (blank := np.array(table.texts("trips"), object) == "").any():
        reading.warn(
            f"{table.name}: {counted(blank.sum(), 'blank cell')} of trips count as 0, "
            f"the first on {table.line(blank.argmax())}."
        )
        return np.where(blank, 0.0, trips)
    return trips


def _rows_of_period(table: Table, trips: FloatArray, reading: Reading) -> BoolArray:
    """All of them if none names it, since they may be its slices, or have another word for it."""
    if (period := reading.options.period) and table.is_filled("period"):
        if period.casefold() in _words(table, "period"):
            return _rows_named(table, "period", period, [period], trips, reading)
        table.use("period")
        reading.warn(
            f"{table.name}: there is no row whose {table.title('period')} is {period}, so all "
            f"are read. It has: {_values(table, 'period')}."
        )
    return np.ones(len(table), bool)


def _rows_of_class(
    table: Table, name: str, sharers: Sequence[str], trips: FloatArray, reading: Reading
) -> BoolArray:
    values = {role: set(_words(table, role)) for role in _CLASS_ROLES if role in table}
    naming = [role for role, x in values.items() if x & set(map(str.casefold, sharers))]
    varying = [role for role, x in values.items() if len(x) > 1]
    chosen = reading.with_choices(PAIRS).chosen_among(table.titles)
    if roles := [role for role in values if role in chosen] or naming or varying:
        return _rows_named(table, roles[0], name, sharers, trips, reading)
    if len(sharers) > 1:
        reading.warn(
            f"{table.name}: {' and '.join(sharers)} each get all of its trips. To tell them "
            "apart, name them in a column class, or in another with --column class=TITLE."
        )
    return np.ones(len(table), bool)


def _rows_named(
    table: Table, role: str, own: str, known: Sequence[str], trips: FloatArray, reading: Reading
) -> BoolArray:
    """The rows with the word `own`. Those with none of the `known` words are accounted for."""
    cells = _words(table, role)
    table.use(role)
    if not (rows := cells == own.casefold()).any():
        raise InputError(
            f"{table.name}: there is no row whose {table.title(role)} is {own}. It has: "
            f"{_values(table, role)}. Use one word for it in the table and in the scenario."
        )
    if (is_lost := ~np.isin(cells, [word.casefold() for word in known]) & (trips != 0)).any():
        first = int(is_lost.argmax())
        reading.warn(
            f"{table.name}: only those rows are read whose {table.title(role)} is "
            f"{' or '.join(known)}. The other {np.nansum(trips[is_lost]):,.10g} trips are left "
            f"out, the first on {table.line(first)}, where it is "
            f"{table.texts(role)[first] or 'blank'}."
        )
    return np.asarray(rows)


def _words(table: Table, role: str) -> AnyArray:
    return np.array([cell.casefold() for cell in table.texts(role)], object)


def _values(table: Table, role: str) -> str:
    values = list(dict.fromkeys(filter(None, table.texts(role))))
    return ", ".join(values[:_SHOWN]) + " and more" * (len(values) > _SHOWN)
