"""Demand with a row for each pair. One list may hold several classes and periods."""

from collections.abc import Collection, Sequence

import attrs
import numpy as np

from tapkit.arrays import BoolArray, FloatArray
from tapkit.errors import InputError, counted
from tapkit.readers.draft import Pairs
from tapkit.readers.period_names import doubt_table_name
from tapkit.readers.reading import Reading
from tapkit.readers.roles import PAIRS
from tapkit.readers.row_words import as_word, period_among_rows, rows_left_out, values_in, words_in
from tapkit.readers.trip_columns import TripColumns, doubt_unit, is_usual
from tapkit.readers.trip_periods import account_for_period, periods_hint
from tapkit.tables.layout import Layout
from tapkit.tables.numbers import decimal_marks
from tapkit.tables.sheets import (
    Heading,
    Sheet,
    best_heading,
    find_heading,
    missing_columns,
    read_table,
    rows_above,
)
from tapkit.tables.table import Table

_CLASS_ROLES = "class", "mode"


def read_long_list(
    sheet: Sheet, reading: Reading, name: str | None, classes: Sequence[str]
) -> Pairs:
    """The trips of the class with this name, if any, of the `classes` that read the list."""
    heading = best_heading(sheet, reading.with_choices(PAIRS))
    columns = TripColumns(heading.titles if heading else (), reading.period_name)
    is_shared = len(classes) > 1
    column_by_class = _columns_of(classes, sheet, columns, reading) if is_shared else {}
    # Where rows tell the classes apart unasked, a column with a class's name is not its trips.
    takes_usual = is_shared and not (column_by_class or reading.options.columns.get("class"))
    titles = columns.candidates(None if takes_usual else name, by_column=bool(column_by_class))
    layout = _layout(titles, columns, reading, is_shared=is_shared)
    if not (heading := find_heading(sheet, layout.fits)):
        advice = _advice(layout.match(columns.titles), columns, classes)
        raise missing_columns(sheet, layout, list(layout.required), advice)
    table = reading.table(sheet, layout, heading)
    _doubt_trips_above(heading, sheet, table, reading)
    has_own_column = name and table.position("trips") == columns.of_class(name)
    for other in classes if has_own_column else ():
        if (at := columns.of_class(other)) is not None:
            table.excuse(at, f"read for the class {other}")
    account_for_period(table, columns, classes, reading)
    _doubt_title(table, layout, reading, is_of_a_class=bool(name))
    trips = _trips(table, reading)
    doubt_table_name(table, reading, name)
    rows = _rows_of_period(table, trips, reading)
    if name and not column_by_class:
        readers = [name] if has_own_column else classes
        rows &= _rows_of_class(table, name, readers, trips * rows, reading)
        if len(table) and not rows.any():
            period = reading.options.period
            reading.warn(f"{table.name}: {name} has no row in the period {period}, so no trips.")
    origins, destinations = table.ids("origin"), table.ids("destination")
    if rows.all():
        return origins, destinations, trips, table.source
    return origins[rows], destinations[rows], trips[rows], table.source.take(rows)


def _advice(found: Collection[str], columns: TripColumns, classes: Sequence[str]) -> str:
    """For a table in which only these roles are found."""
    if "trips" in found:
        return ""
    if hint := periods_hint(columns, classes):
        return hint
    if not ("origin" in found and "destination" in found):
        return "A matrix needs zones down its first column, and across the top."
    if len(classes) < 2:
        return ""
    return f"To tell the classes apart, title their columns {' and '.join(classes)}."


def _layout(
    trips: Sequence[str], columns: TripColumns, reading: Reading, *, is_shared: bool
) -> Layout:
    is_wanted = {
        "class": is_shared or reading.options.columns.get("class"),
        "mode": is_shared,
        "period": reading.options.period,
    }
    optional = {role: x for role, x in PAIRS.optional.items() if is_wanted[role]}
    required = {**PAIRS.required, "trips": trips}
    return reading.with_choices(
        attrs.evolve(PAIRS, required=required, optional=optional, passed_over=columns.passed_over)
    )


def _columns_of(
    classes: Sequence[str], sheet: Sheet, columns: TripColumns, reading: Reading
) -> dict[str, int]:
    """The position of each class's column, if columns tell them apart."""
    by_rows = _layout(columns.candidates(None), columns, reading, is_shared=True)
    found = {name: at for name in classes if (at := columns.of_class(name)) is not None}
    if not found or by_rows.named_among(columns.titles) & {"trips", "class"}:
        return {}
    untimed = [name for name in classes if found.get(name) not in columns.timed([name])]
    alone_have_the_period = not untimed and not columns.timed([])
    if not alone_have_the_period and _rows_name_all(classes, sheet, by_rows, columns.titles):
        return {}
    if without := [name for name in classes if name not in found]:
        raise InputError(
            f"{sheet.file.path}: there is no column for the class {without[0]}, though there is "
            f"one for {' and '.join(found)}. Title its trips {without[0]}."
        )
    for name in found:
        first, *twins = (columns.titles[at] for at in columns.contenders(name))
        if twins:
            raise InputError(
                f"{sheet.file.path}: {first} and {twins[0]} could both be the trips of {name}. "
                "Keep one."
            )
    for name in untimed if len(untimed) < len(found) else ():
        reading.warn(
            f"{sheet.file.path}: {name} has no column for {columns.period}, unlike another "
            f"class, and takes {columns.titles[found[name]]}."
        )
    return found


def _rows_name_all(
    classes: Sequence[str], sheet: Sheet, layout: Layout, titles: Sequence[str]
) -> bool:
    has_words = layout.fits(titles) and layout.match(titles).keys() & _CLASS_ROLES
    return bool(has_words and _roles_naming_all(read_table(sheet, layout), classes))


def _roles_naming_all(table: Table, classes: Sequence[str]) -> list[str]:
    words = set(map(as_word, classes))
    return [role for role in _CLASS_ROLES if role in table and words <= set(words_in(table, role))]


def _doubt_title(table: Table, layout: Layout, reading: Reading, *, is_of_a_class: bool) -> None:
    title, chosen = table.title("trips"), layout.chosen.get("trips")
    if chosen and "trips" not in layout.chosen_among(table.titles):
        reading.warn(f"{table.name}: there is no column {chosen}, so {title} is read.")
    doubt_unit(table.name, title, reading, is_of_a_class=is_of_a_class)


def _is_a_pair(cells: Sequence[str], table: Table) -> bool:
    """It has a number for the trips, and for each end a number or one of the table's zones."""
    places = [table.position(role) for role in PAIRS.required]
    if max(places) >= len(cells):
        return False
    *ends, trips = (cells[at] for at in places)
    words = (end for end in ends if not decimal_marks(end))
    columns = (table.columns[at] for at in places[:2])
    worded = [x for x in columns if not isinstance(x, np.ndarray)]
    return bool(decimal_marks(trips)) and all(any(word in x for x in worded) for word in words)


def _doubt_trips_above(heading: Heading, sheet: Sheet, table: Table, reading: Reading) -> None:
    rows = (x for x in rows_above(heading, sheet) if x.line)  # row 0 holds a frame's titles
    if row := next((x for x in rows if _is_a_pair(x.titles, table)), None):
        doubt = (
            "this looks like a row of trips, but it is above the header, and is not read. If it "
            "is one, give the table one header, above all its rows."
        )
        reading.warn(str(sheet.error(row.line, doubt)))


def _trips(table: Table, reading: Reading) -> FloatArray:
    trips, title = table.numbers("trips"), table.title("trips")
    if np.isnan(trips).any() and (blank := np.array(table.texts("trips"), object) == "").any():
        reading.warn(
            f"{table.name}: {title} has {counted(blank.sum(), 'blank cell')}, read as 0, "
            f"the first on {table.line(blank.argmax())}."
        )
        return np.where(blank, 0.0, trips)
    return trips


def _rows_of_period(table: Table, trips: FloatArray, reading: Reading) -> BoolArray:
    if period := period_among_rows(table, reading):
        return _rows_named(table, "period", period, [period], trips, reading)
    return np.ones(len(table), bool)


def _rows_of_class(
    table: Table, name: str, classes: Sequence[str], trips: FloatArray, reading: Reading
) -> BoolArray:
    values = {role: set(words_in(table, role)) for role in _CLASS_ROLES if role in table}
    chosen = values.keys() & reading.with_choices(PAIRS).chosen_among(table.titles)
    naming_some = [role for role, x in values.items() if x & set(map(as_word, classes))]
    varying = [role for role, x in values.items() if len(x) > 1]
    if roles := sorted(chosen) or _roles_naming_all(table, classes) or naming_some or varying:
        return _rows_named(table, roles[0], name, classes, trips, reading)
    if len(classes) > 1:
        reading.warn(
            f"{table.name}: {' and '.join(classes)} each get all of its trips. To tell them "
            "apart, name them in a column class, or in another with --column class=TITLE."
        )
    return np.ones(len(table), bool)


def _rows_named(
    table: Table, role: str, own: str, known: Sequence[str], trips: FloatArray, reading: Reading
) -> BoolArray:
    """The rows with the word `own`. Those with none of the `known` words are accounted for."""
    cells = words_in(table, role)
    table.use(role)
    if not (rows := cells == as_word(own)).any():
        raise InputError(
            f"{table.name}: there is no row whose {table.title(role)} is {own}. It has: "
            f"{values_in(table, role)}. Use one word for it in the table and in the scenario."
        )
    if (is_lost := ~np.isin(cells, list(map(as_word, known))) & (trips != 0)).any():
        title = table.title("trips")
        lost = f"{np.nansum(trips[is_lost]):,.10g} trips" + f" of {title}" * (not is_usual(title))
        reading.warn(
            f"{table.name}: only those rows are read whose {table.title(role)} is "
            f"{' or '.join(known)}. The other {lost} are left out, "
            f"{rows_left_out(table, role, is_lost)}"
        )
    return np.asarray(rows)
