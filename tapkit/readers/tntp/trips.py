"""TNTP trips: `Origin o`, then cells `destination : trips;`. A line each makes them a table."""

import re
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from tapkit.errors import InputError
from tapkit.model.faults import Source
from tapkit.readers.figures import Figures
from tapkit.readers.matrix import Pairs
from tapkit.readers.reading import Reading
from tapkit.readers.tntp.header import Header, read_header
from tapkit.tables.delimited import parse_rows
from tapkit.tables.ids import to_ids
from tapkit.tables.table import Table
from tapkit.tables.text import TextFile, shortened

_TOTAL, _MULTIPLIER = "TOTAL OD FLOW", "DEMAND MULTIPLIER"
_ORIGIN = "origi"
_ROUNDING = 1e-3  # each cell's can add up to more than that of the total, but hardly to this much
_A_LINE_EACH = bytes.maketrans(b";ORIGNn", b"\norig::")
_ALL_BUT_MARKS = bytes(set(range(256)) - set(b":Nn\n"))


def read_trips(content: TextFile, decimal: str | None, reading: Reading) -> Pairs:
    header = read_header(content)
    if "NUMBER OF LINKS" in header.tags and b":" not in header.body:
        fault = "this is a network file, not trips. Give the network first, then the trips."
        raise content.error(None, fault)
    header.require_followed(_MULTIPLIER)
    table = _cells(header)
    texts, places = table.distinct(0)
    is_origin = places == (texts.index(_ORIGIN) if _ORIGIN in texts else -1)
    if len(table) and not is_origin[0]:
        raise table.error(0, 0, "That stands before any 'Origin' line. Give a TNTP trips file.")
    for at in (x for x in (0, 1) if table.cells(x).null_count):
        raise table.error(table.is_blank(at).argmax(), at, "Check that the file is not truncated.")
    sizes, is_cell = np.diff(np.flatnonzero(is_origin), append=len(table)) - 1, ~is_origin
    origins = table.take(is_origin).ids(1)[sizes > 0]
    starts = np.arange(len(origins)).repeat(sizes[sizes > 0])
    # No cell has the word, so any of the zones may take its place.
    zones = [str(origins[0]) if x == _ORIGIN else x for x in texts] if len(origins) else []
    destinations = to_ids(zones)
    trips = Figures(table, [1], decimal, reading).read(1)[is_cell]
    if ((trips >= 0) & (trips < np.inf)).all():  # a faulty entry is the better thing to report
        _require_total(header, float(trips.sum()))
    if (factor := header.number(_MULTIPLIER)) not in (None, 1):
        reading.chosen[f"Trips {Path(content.file.path).name}"] = (
            f"× {factor:g}, its <{_MULTIPLIER}>"
        )
        trips = trips * factor
    return Pairs(
        (origins, destinations), (starts, places[is_cell]), trips, table.source.take(is_cell)
    )


def _cells(header: Header) -> Table:
    """With its n as a colon, `Origin 7` is a cell too. That spares a pass over the text."""
    body = header.body
    end = body.find(b"\n", body.rfind(b"~") + 1) % (len(body) + 1)  # of the last comment
    data = re.sub(b"~.*", b"", body[:end]) + memoryview(body)[end:]
    if (arrow := _parsed(data)) is None:  # as where only spaces part the cells
        data = re.sub(rb"(?i)(origin[ \t]*[^\s;:]*):?", rb";\1;", data)
        data = re.sub(rb"([^\s;:]+)(\s*):(\s*)([^\s;:]+)", rb";\1:\4;\2\3", data)
        arrow = _parsed(data)
    if arrow is None:
        raise _unreadable(data, header)
    marks = np.frombuffer(data.translate(None, _ALL_BUT_MARKS), np.uint8)
    lines = np.flatnonzero(marks != ord("\n"))  # less the colons before it, the line ends before it
    lines -= np.arange(-header.body_line, len(lines) - header.body_line, dtype=np.int32)
    return Table(Source(header.content.file, lines), arrow, ",")


def _parsed(data: bytes) -> Any:
    rows = data.translate(_A_LINE_EACH, b" \t")
    return parse_rows(rows, ["destination", "trips"], ":", quote_char=False)


def _unreadable(data: bytes, header: Header) -> InputError:
    lines = enumerate(data.split(b"\n"), header.body_line)
    entries = ((line, x) for line, text in lines for x in text.split(b";") if x.strip(b" \t"))
    faulty = (x for x in entries if len(x[1].translate(None, _ALL_BUT_MARKS)) != 1)
    line, entry = next(faulty, (None, data))
    return header.content.error(
        line,
        f"cannot read {shortened(entry.decode())}. Write each entry as 'destination : trips;', and "
        "check that the file is not truncated.",
    )


def _require_total(header: Header, found: float) -> None:
    if (stated := header.number(_TOTAL)) is None:
        return
    line, written = header.tags[_TOTAL]
    last_digit = 10.0 ** min(int(Decimal(written.replace(",", ".")).as_tuple().exponent), 300)
    if abs(stated - found) > max(last_digit / 2, _ROUNDING * stated):
        raise header.content.error(
            line,
            f"<{_TOTAL}> is {written}, but the entries add up to {found:.10g}. The file may be "
            "truncated, or hold a part twice. Restore it, or correct the header.",
        )
