"""Demand in any format: TNTP, OMX, a long list or a square table."""

from pathlib import Path

import attrs
import numpy as np

from tapkit import limits
from tapkit.arrays import AnyArray, FloatArray
from tapkit.errors import counted
from tapkit.model.demand import Demand
from tapkit.model.faults import FaultyRowsError, Source
from tapkit.model.ids import MISSING, positions
from tapkit.readers.omx import is_omx, read_omx_pairs
from tapkit.readers.plain import note_ignored_columns
from tapkit.readers.reading import Reading
from tapkit.readers.tntp.header import is_tntp
from tapkit.readers.tntp.trips import check_total, read_trips
from tapkit.tables.delimited import Heading, has_layout, headings, read_table, table_below
from tapkit.tables.ids import to_ids
from tapkit.tables.table import Layout, Table
from tapkit.tables.text import TextFile

PAIRS = Layout(
    "demand",
    {
        "origin": (
            "o_zone_id",
            "orig_taz",
            "from_zone_id",
            "origin_zone",
            "origin_id",
            "from_zone",
            "o_zone",
            "o_taz",
            "orig",
            "o",
            "from",
            "i",
        ),
        "destination": (
            "d_zone_id",
            "dest_taz",
            "to_zone_id",
            "destination_zone",
            "destination_id",
            "to_zone",
            "d_zone",
            "d_taz",
            "dest",
            "d",
            "to",
            "j",
        ),
        "trips": (
            "volume",
            "demand",
            "total",
            "flow",
            "number_of_trips",
            "value",
            "vehicles",
            "ton",
        ),
    },
)

Pairs = tuple[AnyArray, AnyArray, FloatArray, Source]


def read_demand(path: Path, reading: Reading) -> Demand:
    """Faulty cells are recorded as errors and read as zero, so that checking can go on."""
    content = None if is_omx(path) else reading.text(path)
    origins, destinations, trips, source = (
        _pairs(content, reading) if content else read_omx_pairs(path, reading)
    )
    try:
        demand = Demand.from_pairs(origins, destinations, trips, source=source)
    except FaultyRowsError as error:
        reading.errors += error.findings
        usable = np.where((trips > 0) & (trips < np.inf), trips, 0.0)
        return Demand.from_pairs(origins, destinations, usable, source=source)
    limits.require_within(len(demand.zones), limits.MAX_ZONES, "zones", str(path))
    if content and is_tntp(content):
        check_total(content, demand.total, reading)
    if repeats := np.count_nonzero(trips) - len(demand):
        reading.note(
            f"{path}: {counted(repeats, 'cell')} of repeated pairs were added to the first."
        )
    return demand


def _pairs(content: TextFile, reading: Reading) -> Pairs:
    if is_tntp(content):
        return read_trips(content)
    if not has_layout(content, PAIRS) and (heading := _square_heading(content)):
        return _square(table_below(content, heading, {}), heading)
    table = read_table(content, PAIRS)
    note_ignored_columns(table, reading)
    trips = table.numbers("trips")
    if np.isnan(trips).any() and (blank := np.array(table.texts("trips"), object) == "").any():
        trips = np.where(blank, 0.0, trips)
        reading.note(
            f"{content.file.path}: {counted(blank.sum(), 'blank cell')} of trips count as 0, "
            f"the first on line {table.lines[blank.argmax()]}."
        )
    return table.ids("origin"), table.ids("destination"), trips, table.source


def _square_heading(content: TextFile) -> Heading | None:
    """A row of zones, above rows of which some start with one of them."""
    rows = [row for row in headings(content) if len(row.titles) > 2]
    rows = [row for row in rows if max(map(len, row.titles)) <= limits.MAX_ID_LENGTH]
    for at, upper in enumerate(rows):
        below = [row for row in rows[at + 1 :] if row.separator == upper.separator]
        zones = to_ids([title for title in upper.titles[1:] if title])
        if (
            len(zones) > 1
            and (positions(to_ids([row.titles[0] for row in below]), zones) != MISSING).any()
        ):
            # With a number in the corner, this is the first row of a list that has no header.
            is_list = (
                len(upper.titles) == 3 and upper.titles[0].isdigit() and upper.titles[0] != "0"
            )
            return None if is_list else attrs.evolve(upper, full_rows=True)
    return None


def _square(table: Table, heading: Heading) -> Pairs:
    columns = [
        at for at, title in enumerate(table.titles) if at and (title or any(table.texts(at)))
    ]
    origins, destinations = table.ids(0), to_ids([table.titles[at] for at in columns])
    found = positions(origins, destinations)
    if (found == MISSING).any():
        raise table.error(
            int(found.argmin()), 0, "In a square table each row's zone also heads a column."
        )
    if not np.array_equal(np.sort(found), np.arange(len(destinations))):
        raise table.content.error(
            heading.line,
            f"the table has {len(destinations):,} zones across and {len(set(found)):,} down, in "
            f"{len(found):,} rows. Give each zone one row and one column.",
        )
    matrix = np.column_stack([table.numbers(at, blank=0.0) for at in columns])
    # Each zone's own cell stays even where it is zero, so that no zone goes unlisted.
    rows, cells = np.nonzero((matrix != 0) | (found[:, None] == np.arange(len(columns))))
    return origins[rows], destinations[cells], matrix[rows, cells], table.source.take(rows)
