"""Demand in any format: TNTP, OMX, a long list or a square table."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from tapkit import limits
from tapkit.errors import counted
from tapkit.model.demand import Demand
from tapkit.model.faults import FaultyRowsError
from tapkit.readers.draft import Pairs
from tapkit.readers.long_list import read_long_list
from tapkit.readers.omx import is_omx, read_omx_pairs
from tapkit.readers.reading import Reading
from tapkit.readers.roles import PAIRS
from tapkit.readers.sources import Reference, open_sheet, table_name
from tapkit.readers.square import read_square
from tapkit.readers.tntp.header import is_tntp
from tapkit.readers.tntp.trips import read_trips
from tapkit.readers.trip_columns import TripColumns
from tapkit.tables.delimited import TextSheet
from tapkit.tables.sheets import Sheet, find_heading, is_sentence
from tapkit.tables.titles import has_words, other_periods


def read_demand(
    table: Reference, reading: Reading, name: str | None = None, sharers: Sequence[str] = ()
) -> Demand:
    """For the class with this name, which is one of the `sharers` of the table.

    Faulty cells are recorded as errors and read as zero, so that checking can go on.
    """
    if isinstance(table, Demand):
        return table
    if isinstance(table, Path):
        _doubt_name(table, name, reading)
    if isinstance(table, Path) and is_omx(table):
        origins, destinations, trips, source = read_omx_pairs(reading.real(table), reading)
    else:
        sheet = open_sheet(table, "demand", reading)
        origins, destinations, trips, source = _pairs(sheet, reading, name, sharers)
    try:
        demand = Demand.from_pairs(origins, destinations, trips, source=source)
    except FaultyRowsError as error:
        reading.fail(*error.findings)
        usable = np.where((trips > 0) & (trips < np.inf), trips, 0.0)
        return Demand.from_pairs(origins, destinations, usable, source=source)
    path = source.file.path
    limits.require_within(len(demand.zones), limits.MAX_ZONES, "zones", path)
    if repeats := np.count_nonzero(trips) - len(demand):
        reading.warn(
            f"{path}: repeated pairs were added to the first, in {counted(repeats, 'cell')}."
        )
    return demand


def _doubt_name(path: Path, class_name: str | None, reading: Reading) -> None:
    name, period = table_name(path), reading.period_name
    others = set(other_periods(period)) - {(class_name or "").lower()}  # a class may be ev
    if not has_words(name, period) and any(has_words(name, x) for x in others):
        reading.warn(f"{path} is named for another period than {period}. Check its trips.")


def _pairs(sheet: Sheet, reading: Reading, name: str | None, sharers: Sequence[str]) -> Pairs:
    if isinstance(sheet, TextSheet) and is_tntp(sheet.content):
        return read_trips(sheet.content, reading)
    is_list = _is_a_list(sheet, reading, sharers or ([name] if name else []))
    if not is_list and (square := read_square(sheet, reading, is_of_a_class=bool(name))):
        return square
    return read_long_list(sheet, reading, name, sharers)


def _is_a_list(sheet: Sheet, reading: Reading, classes: Sequence[str]) -> bool:
    layout = reading.with_choices(PAIRS)
    heading = find_heading(sheet, lambda x: layout.match(x).keys() >= {"origin", "destination"})
    if not heading or is_sentence(heading, sheet):
        return False
    if heading.separator != " " or layout.fits(heading.titles):
        return True
    # "Origin destination matrix" names both ends too, but no trips.
    columns = TripColumns(heading.titles, reading.period_name)
    return bool(columns.timed(classes) or columns.untimed(classes) or columns.by_period(classes))
