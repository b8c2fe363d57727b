"""What to say of a long list's columns for periods, whether they are read or not."""

from collections.abc import Sequence

from tapkit.readers.period_names import is_named_for
from tapkit.readers.reading import Reading
from tapkit.readers.trip_columns import TripColumns, is_another_measure
from tapkit.tables.sheets import column_flag
from tapkit.tables.table import Table
from tapkit.tables.titles import has_words


def periods_hint(columns: TripColumns, classes: Sequence[str]) -> str:
    periods = " or ".join(columns.by_period(classes))
    return f"To read the columns of one period, give --period {periods}." if periods else ""


def account_for_period(
    table: Table, columns: TripColumns, classes: Sequence[str], reading: Reading
) -> None:
    if table.position("trips") in columns.timed(classes):
        _account_for_the_rest(table, columns, classes, reading)
    elif "trips" in reading.options.columns or table.is_filled("period"):
        return
    elif period := reading.options.period:
        _tell_of_missing(period, table, classes, reading)
    elif any(table.position("trips") not in x for x in columns.by_period(classes).values()):
        hint = periods_hint(columns, classes)
        reading.note(f"{table.name}: {table.title('trips')} is read. {hint}")


def _account_for_the_rest(
    table: Table, columns: TripColumns, classes: Sequence[str], reading: Reading
) -> None:
    """Where the column that is read is for the period."""
    timed = columns.timed(classes)
    for at in {at for each in columns.by_period(classes).values() for at in each} - {*timed}:
        table.excuse(at, "for another period")
    for at in columns.untimed(classes):
        table.excuse(at, "not for the period")
    if "trips" in reading.options.columns or table.position("trips") not in columns.timed([]):
        return
    for name in classes:
        if (own := columns.of_class(name)) is not None:
            reading.warn(
                f"{table.name}: {table.title('trips')} is read, and not {table.titles[own]}. "
                f"If it holds other classes too, give {name} a column {name}_{columns.period}."
            )


def _tell_of_missing(period: str, table: Table, classes: Sequence[str], reading: Reading) -> None:
    title = table.title("trips")
    if is_named_for(table.name, period) or has_words(title, period):
        return
    near = [x for x in table.titles if has_words(x, period) and not is_another_measure(x)]
    if not near:
        reading.note(
            f"{table.name}: there is no column and no row for {period}, so {title} is read."
        )
    elif len(classes) > 1:
        reading.warn(
            f"{table.name}: {title} is read, and not {near[0]}. For the period's trips, give "
            f"each class a column such as {classes[0]}_{period}."
        )
    else:
        reading.warn(
            f"{table.name}: {title} is read. If {near[0]} has the period's trips, give "
            f"{column_flag('trips', near[0])}."
        )
