"""A table of traffic counts."""

import itertools
import re
import unicodedata
from typing import Any

import attrs
import numpy as np

from tapkit.arrays import AnyArray, BoolArray
from tapkit.errors import InputError, counted
from tapkit.model.counts import Counts
from tapkit.model.faults import Faults
from tapkit.model.network import LINK_IDS
from tapkit.model.problem import Problem
from tapkit.readers.brackets import CAR_UNITS, per_period, says_more
from tapkit.readers.reading import Reading
from tapkit.readers.roles import COUNTS, ENDS, TIMED_COUNTS
from tapkit.readers.row_words import as_word, period_among_rows, rows_left_out, words_in
from tapkit.readers.sources import as_reference, open_sheet
from tapkit.tables.ids import to_ids
from tapkit.tables.sheets import best_heading, column_flag, missing_columns, read_table
from tapkit.tables.table import Table
from tapkit.tables.titles import PERIODS, has_words, words_of

_SPLITS = re.compile(r"dir|direction|bound|period|peak|lane|hour|time|mode|vehicle|veh")
_DAILY = {"aadt", "aawt", "adt", "awdt", "daily"}


def with_named_counts(problem: Problem, reading: Reading) -> Problem:
    if (named := reading.options.counts) is None or (isinstance(named, str) and not named):
        return problem
    with reading.attempt("Counts"):
        counted = attrs.evolve(problem, counts=read_counts(named, reading, is_alone=False))
        counted.require_counted_links()
        return counted
    return problem


def read_counts(named: Any, reading: Reading, *, is_alone: bool) -> Counts:
    """Rows with a blank count are left out, and so are those of another period."""
    table = _table(named, reading, is_alone)
    values = table.numbers("count")
    rows = _rows_of_period(table, reading)
    is_counted, is_blank = rows & ~np.isnan(values), rows & np.isnan(values)
    if not is_counted.any():
        which = "" if rows.all() else f" of the period {reading.period_words[0]}"
        raise InputError(f"{table.name}: no row{which} has a count. Check the file, or its column.")
    if is_blank.any():
        reading.note(f"{table.name}: the count is blank on {is_blank.sum():,} of its rows.")
    lines = _in_one_spelling(_ids(table, "screenline", np.ones_like(is_counted)))
    if partial := sorted((set(lines[is_counted]) & set(lines[is_blank])) - {""}):
        reading.warn(
            f"{table.name}: these screenlines have blank counts, so their totals are of the other "
            f"links only: {', '.join(partial)}."
        )
    counts = Counts(
        **{role: _ids(table, role, is_counted) for role in LINK_IDS},
        vehicle_class=_ids(table, "class", is_counted),
        screenline=lines[is_counted],
        count=values[is_counted],
        hours=reading.options.count_hours,
        source=table.source.take(is_counted),
    )
    faults = Faults(counts.describe)
    faults.require_amounts("count", counts.count)
    faults.raise_any()
    _doubt_title(table, counts.hours or reading.period_hours, reading)
    if "count" not in reading.options.columns:
        _doubt_periods(table, reading)
    _doubt_splits(table, reading)
    return counts


def _table(named: Any, reading: Reading, is_alone: bool) -> Table:
    sheet = open_sheet(as_reference(named, "table of counts"), "count", reading)
    layout = reading.with_choices(TIMED_COUNTS if reading.period_words else COUNTS)
    if not is_alone and (heading := best_heading(sheet, COUNTS)):
        # The user's titles for these roles are meant for the links, if the counts have their own.
        own = COUNTS.match(heading.titles).keys() & LINK_IDS
        chosen = {role: title for role, title in layout.chosen.items() if role not in own}
        layout = attrs.evolve(layout, chosen=chosen)
    table = read_table(sheet, layout)
    if "link_id" not in table and not all(end in table for end in ENDS):
        raise missing_columns(sheet, layout, ["link_id", "count"], "Both node ids will do too.")
    return reading.watch(table, layout)


def _rows_of_period(table: Table, reading: Reading) -> BoolArray:
    if not (period := period_among_rows(table, reading)):
        return np.ones(len(table), bool)
    rows: BoolArray = words_in(table, "period") == as_word(period)
    if (is_lost := ~rows & ~np.isnan(table.numbers("count"))).any():
        reading.warn(
            f"{table.name}: only those rows are read whose {table.title('period')} is {period}. "
            f"That leaves out {counted(is_lost.sum(), 'count')}, "
            f"{rows_left_out(table, 'period', is_lost)}"
        )
    return rows


def _ids(table: Table, role: str, rows: BoolArray) -> AnyArray:
    table.require_short(role)
    return to_ids(np.array(table.words(role), object)[rows].tolist()).astype(str)


def _in_one_spelling(names: AnyArray) -> AnyArray:
    first: dict[str, str] = {}
    keys = (unicodedata.normalize("NFKC", name).casefold() for name in names)
    return np.array(list(map(first.setdefault, keys, names)), str)


def _doubt_title(table: Table, hours: float | None, reading: Reading) -> None:
    title = table.title("count")
    if says_more(title, per_period(hours), reading.period_name):
        reading.warn(
            f"{table.name}: {title} is read as vehicles in the model's period, with no regard to "
            "its brackets. Convert any other unit, and name a class in a column class."
        )
    elif (CAR_UNITS if hours == 24 else CAR_UNITS | _DAILY).intersection(words_of(title)):
        reading.warn(
            f"{table.name}: {title} is read as vehicles in the model's period. If it is in another "
            "unit, convert it."
        )


def _doubt_periods(table: Table, reading: Reading) -> None:
    read, period = table.title("count"), reading.period_name
    unread = [title for at, title in enumerate(table.titles) if at not in table.uses]
    for title, name in itertools.product(unread, [period] if period else PERIODS):
        if has_words(title, name) and not has_words(read, name):
            is_one_flag_away = not period and attrs.evolve(COUNTS, period=name).fits([title])
            flag = f"--period {name}" if is_one_flag_away else column_flag("count", title)
            reading.warn(f"{table.name}: {read} is read. If {title} has the counts, give {flag}.")


def _doubt_splits(table: Table, reading: Reading) -> None:
    for at, title in enumerate(table.titles):
        is_suspect = at not in table.uses and any(map(_SPLITS.fullmatch, words_of(title)))
        if is_suspect and table.is_filled(at):
            reading.warn(
                f"{table.name}: the column {title} is not used. Each count is taken for the whole "
                "period, for all vehicles unless it has a class, and for both directions of a link "
                "id that they share. Give both node ids for one direction, and --period for the "
                "rows that name it in a column period."
            )
