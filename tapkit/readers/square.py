"""Demand as a table with zones across the top and down the side."""

from collections.abc import Sequence

import attrs
import numpy as np

from tapkit import limits
from tapkit.arrays import AnyArray, FloatArray
from tapkit.errors import InputError, counted
from tapkit.model.ids import MISSING, positions, union
from tapkit.readers.draft import Pairs
from tapkit.readers.reading import Reading
from tapkit.readers.roles import PAIRS
from tapkit.readers.trip_columns import doubt_unit, is_usual
from tapkit.results.checked import ColumnUse
from tapkit.tables.ids import to_ids
from tapkit.tables.numbers import decimal_marks
from tapkit.tables.sheets import Heading, Sheet
from tapkit.tables.table import TOTALS, Table
from tapkit.tables.titles import normalised, words_of

_TOTALS = {*TOTALS, "all", "row total", "column total"}
_ROUNDING = 1e-3  # of a total that was summed before its cells were rounded
_NO_IDS = (
    "this looks like a square table without zone ids, or without a corner cell. Give the ids "
    "across the top, after a word such as zone, and down the first column."
)


def read_square(sheet: Sheet, reading: Reading, *, is_of_a_class: bool) -> Pairs | None:
    """None where it is no such table."""
    rows = _top_rows(sheet)
    if not (found := _header(rows)):
        if _are_bare_numbers(rows):
            raise sheet.error(None, _NO_IDS)
        return None
    heading, side = found
    table = sheet.table_below(attrs.evolve(heading, full_rows=True), {})
    down, across, matrix, kept = _cells(table, side, reading)
    if _is_number(heading.titles[side]) and sorted(map(str, down)) != sorted(map(str, across)):
        raise sheet.error(heading.line, _NO_IDS)

    if is_usual(corner := heading.titles[side]):
        doubt_unit(table.name, corner, reading, is_of_a_class=is_of_a_class)
    # pandas may have put the rows' name below the corner, and that settles it.
    is_named_below = kept[:1].tolist() != [0]
    is_turned = not is_named_below and _are_rows_destinations(heading, side, rows, table, reading)
    ends = ("destination", "origin") if is_turned else ("origin", "destination")
    reading.columns += [
        ColumnUse(table.name, heading.titles[side] or f"column {side + 1}", ends[0], ""),
        ColumnUse(table.name, f"{len(across):,} more", f"trips, by {ends[1]}", ""),
    ]
    # The first cell of each row and column stays even where it is zero, to list every zone.
    is_listed = matrix != 0
    is_listed[:1], is_listed[:, :1] = True, True
    row, column = np.nonzero(is_listed)
    starts, stops = (across[column], down[row]) if is_turned else (down[row], across[column])
    return starts, stops, matrix[row, column], table.source.take(kept[row])


def is_plainly_square(sheet: Sheet) -> bool:
    """The zone of each top row heads a column, and the header does not belong to a list."""
    if not (found := _header(rows := _top_rows(sheet))):
        return False
    heading, side = found
    alike = [x for x in rows if x.separator == heading.separator and len(x.titles) > side]
    down = set(_zones_down([x for x in alike if x.line > heading.line], side))
    corner, *across = heading.titles[side:]
    follows_numbers = any(all(map(_is_number, x.titles)) for x in alike if x.line < heading.line)
    zones = to_ids(_zones_across(across))
    is_a_zone = positions(to_ids([corner]), zones)[0] != MISSING
    head_columns = (positions(to_ids(list(down)), zones) != MISSING).all()
    names_both_ends = all(map(_end_named_by, [corner, across[0]])) and across[0] not in down
    is_of_a_list = is_a_zone or follows_numbers or names_both_ends
    return len(down) > 1 and bool(head_columns) and not is_of_a_list


def _zones_across(titles: Sequence[str]) -> list[str]:
    return [x for x in titles if x and x.lower() not in _TOTALS]


def _zones_down(rows: Sequence[Heading], side: int) -> list[str]:
    return [x.titles[side] for x in rows if x.titles[side].lower() not in _TOTALS]


def _top_rows(sheet: Sheet) -> list[Heading]:
    return [row for row in sheet.headings() if _could_be_ids(row.titles)]


def _could_be_ids(cells: Sequence[str]) -> bool:
    return 0 < max(map(len, cells), default=0) <= limits.MAX_ID_LENGTH


def _are_bare_numbers(rows: Sequence[Heading]) -> bool:
    """Whether a row holds more numbers than a list of pairs would, under no titles."""
    widest = max(rows, key=lambda row: sum(map(_is_number, row.titles)), default=None)
    if not (widest and len(widest.titles) > 3 and all(map(_is_number, widest.titles))):
        return False
    above = (x for x in rows if x.line < widest.line and len(x.titles) == len(widest.titles))
    return all(_is_number(x.titles[-1]) for x in above)


def _are_rows_destinations(
    heading: Heading, side: int, rows: Sequence[Heading], table: Table, reading: Reading
) -> bool:
    corner = heading.titles[side]
    upper, *lower = corner.splitlines() or [""]
    if lower and (_end_named_by(upper), _end_named_by(lower[-1])) == ("destination", "origin"):
        return False  # split by a diagonal, above which the columns are named
    if corner.lower() == "to":
        reading.warn(
            f"{table.name}: the corner says {corner}, which is taken for the columns, so each row "
            "is an origin. If the rows are destinations, write destination there."
        )
        return False
    above = [x.titles for x in rows if x.line < heading.line and x.separator == heading.separator]
    labels = [x for x in above[-1][side + 1 :] if x] if above else []
    if _end_named_by(corner) == "destination":
        sign = f"the corner says {corner}"
    elif not _end_named_by(corner) and list(map(_end_named_by, labels)) == ["origin"]:
        if "destination" in map(_end_named_by, words_of(labels[0])):
            reading.warn(
                f"{table.name}: {labels[0]} is taken for a title, so each row is an origin. To "
                "settle it, write origin or destination in the corner."
            )
            return False
        sign = f"{labels[0]} stands over the columns"
    else:
        return False
    reading.warn(
        f"{table.name}: {sign}, so each row is read as a destination. If the rows are origins, "
        "write origin in the corner."
    )
    return True


def _header(rows: Sequence[Heading]) -> tuple[Heading, int] | None:
    """A row of zones above rows that start with zones, and the column of those."""
    for at, upper in enumerate(rows):
        titles = upper.titles
        side = 1 if _has_row_numbers(titles) else 0
        below = [
            x for x in rows[at + 1 :] if x.separator == upper.separator and len(x.titles) > side
        ]
        across = to_ids(_zones_across(titles[side + 1 :]))
        down = to_ids(_zones_down(below, side))
        is_shared = positions(down, across) != MISSING
        if _is_number(titles[side]):
            # It may as well be the first row of a list, or of a table with no ids.
            is_list = len(titles) == 3 and (titles[0] != "0" or at > 0)
            fits = len(across) > 1 and len(down) and is_shared.all() and not is_list
        else:
            is_corner = not titles[side] or _end_named_by(titles[side])
            are_numbered = across.dtype.kind == down.dtype.kind == "i" and len(across) and len(down)
            fits = (len(across) > 1 and is_shared.any()) or (
                is_corner and are_numbered and len(below[0].titles) == len(titles)
            )
        if fits:
            return upper, side
    return None


def _has_row_numbers(titles: Sequence[str]) -> bool:
    """pandas writes its own before the zones."""
    if len(titles) < 3 or normalised(titles[0]) not in ("", "unnamed0", "index"):
        return False
    return bool(_end_named_by(titles[1])) or normalised(titles[1]) in ("zone", "taz")


def _cells(
    table: Table, side: int, reading: Reading
) -> tuple[AnyArray, AnyArray, FloatArray, AnyArray]:
    """The zones down and across, the trips, and which rows of the table hold them."""
    columns = [at for at, x in enumerate(table.titles) if at > side and (x or table.is_filled(at))]
    labels, titles = list(table.texts(side)), [table.titles[at] for at in columns]
    matrix = np.column_stack([table.numbers(at, blank=0.0) for at in columns])
    for doubt in list(table.doubts)[:3]:
        reading.warn(doubt)
    rows = np.arange(len(labels))
    if _end_named_by(labels[0]) == "origin" and not matrix[0].any() and labels[0] not in titles:
        rows = rows[1:]  # pandas names the columns in the corner, and the rows below it
    if titles[-1].lower() in _TOTALS:
        _require_total(table, matrix[:, :-1].sum(axis=1), matrix[:, -1], titles.pop())
        matrix = matrix[:, :-1]
    if labels[-1].lower() in _TOTALS:
        _require_total(table, matrix[:-1].sum(axis=0), matrix[-1], labels[-1])
        rows = rows[:-1]
    if "" in titles:
        raise table.error(0, columns[titles.index("")], "Give its column a zone id at the top.")
    if blank := [row for row in rows if not labels[row]]:
        raise table.error(blank[0], side, "Give an id.")
    down, across = to_ids([labels[row] for row in rows]), to_ids(titles)
    _check_zones(table, side, rows, down, across, reading)
    return down, across, matrix[rows], rows


def _check_zones(
    table: Table, side: int, rows: AnyArray, down: AnyArray, across: AnyArray, reading: Reading
) -> None:
    if (repeated := positions(down, down) != np.arange(len(down))).any():
        raise table.error(rows[repeated.argmax()], side, "Give each zone one row.")
    if (repeated := positions(across, across) != np.arange(len(across))).any():
        raise InputError(f"{table.name}: zone {across[repeated][0]} heads two columns. Keep one.")
    zones = union(down, across)
    # A pivot table names its rows in the corner, and leaves out the zones that have no trips.
    is_start = len(down) < len(across) and (positions(down, across) == np.arange(len(down))).all()
    if is_start and not table.titles[side]:
        raise InputError(
            f"{table.name}: the table has {len(across):,} zones across and {len(down):,} down, so "
            "it may be cut. Restore it, or if it is whole, write origin in its corner."
        )
    if len(zones) > min(len(down), len(across)):
        reading.warn(
            f"{table.name}: of {counted(len(zones), 'zone')}, {len(down):,} have a row and "
            f"{len(across):,} a column. Missing ones count as no trips. Check that it is not cut."
        )


def _require_total(table: Table, sums: FloatArray, stated: FloatArray, title: str) -> None:
    if abs(sums.sum() - stated.sum()) > _ROUNDING * stated.sum() + len(sums) / 2:
        raise InputError(
            f"{table.name}: '{title}' adds up to {stated.sum():,.10g}, and the cells to "
            f"{sums.sum():,.10g}. If it holds totals, correct them. If it is a zone, rename it."
        )


def _is_number(cell: str) -> bool:
    return bool(decimal_marks(cell))


def _end_named_by(corner: str) -> str | None:
    """In a corner such as "from/to", the first word is about the rows."""
    for text in (corner, *words_of(corner)[:1]):
        for end in ("origin", "destination"):
            if normalised(text).removesuffix("s") in map(normalised, PAIRS.names[end]):
                return end
    return None
