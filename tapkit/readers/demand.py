"""Demand in any format: TNTP, OMX, a long list or a square table."""

from collections import defaultdict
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
from tapkit.readers.period_names import doubt_name, is_named_for
from tapkit.readers.reading import Reading
from tapkit.readers.roles import PAIRS
from tapkit.readers.sources import Reference, open_sheet, split_layer
from tapkit.readers.square import is_plainly_square, read_square
from tapkit.readers.tntp.header import is_tntp
from tapkit.readers.tntp.trips import read_trips
from tapkit.readers.trip_columns import TripColumns
from tapkit.tables.delimited import TextSheet
from tapkit.tables.sheets import Sheet, is_sentence

_ENDS = {"origin", "destination"}


def read_demand(
    table: Reference, reading: Reading, name: str | None = None, sharers: Sequence[str] = ()
) -> Demand:
    """For the class with this name, which is one of the `sharers` of the table.

    Faulty cells are recorded as errors and read as zero, so that checking can go on.
    """
    if isinstance(table, Demand):
        return table
    classes = sharers or ([name] if name else [])
    origins, destinations, trips, source = _pairs(table, reading, name, classes)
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


def doubt_shared_matrices(reading: Reading) -> None:
    """Once every class has its trips, since two may reach one matrix by different names."""
    by_matrix = defaultdict(list)
    for name, place in reading.matrices.items():
        file, layer = split_layer(Path(place))
        by_matrix[file.resolve(), layer].append(name)
    for takers in by_matrix.values():
        if len(takers) > 1:
            place = reading.matrices[takers[0]]
            reading.warn(
                f"{place}: {' and '.join(takers)} each get all of its trips. To tell them apart, "
                "give each a matrix of its own."
            )


def _pairs(table: Reference, reading: Reading, name: str | None, classes: Sequence[str]) -> Pairs:
    if isinstance(table, Path) and is_omx(table):
        matrix = read_omx_pairs(reading.real(table), reading, name)
    elif found := _matrix_in(sheet := open_sheet(table, "demand", reading), classes, reading):
        matrix = found
    else:
        return read_long_list(sheet, reading, name, classes)
    *_, source = matrix
    _doubt_matrix(source.file.path, name, reading)
    return matrix


def _doubt_matrix(place: str, name: str | None, reading: Reading) -> None:
    """Unlike a list, it cannot tell classes or periods apart."""
    if name:
        reading.matrices[name] = place
    doubt_name(place, reading, name)
    if (period := reading.options.period) and not is_named_for(place, period):
        reading.note(f"{place}: all of this matrix is read for {period}.")


def _matrix_in(sheet: Sheet, classes: Sequence[str], reading: Reading) -> Pairs | None:
    if isinstance(sheet, TextSheet) and is_tntp(sheet.content):
        return read_trips(sheet.content, reading)
    if _is_a_list(sheet, classes, reading):
        return None
    return read_square(sheet, reading, is_of_a_class=bool(classes))


def _is_a_list(sheet: Sheet, classes: Sequence[str], reading: Reading) -> bool:
    """A row that names both ends, but no trips, may as well stand above a matrix."""
    layout, has_ends = reading.with_choices(PAIRS), False
    for heading in sheet.headings():
        if layout.match(heading.titles).keys() >= _ENDS and not is_sentence(heading, sheet):
            if _names_trips(heading.titles, classes, reading):
                return True
            has_ends = True
    return has_ends and not is_plainly_square(sheet)


def _names_trips(titles: Sequence[str], classes: Sequence[str], reading: Reading) -> bool:
    columns = TripColumns(titles, reading.period_name)
    is_usual = reading.with_choices(PAIRS).fits(titles)
    return bool(is_usual or columns.timed(classes) or columns.untimed(classes))
