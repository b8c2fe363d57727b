"""Demand as a matrix: a table with zones across the top and down the side, or an OMX file."""

import re
from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np

from tapkit.arrays import AnyArray, FloatArray, IntArray
from tapkit.errors import InputError, suggest
from tapkit.model.faults import InputFile, Source
from tapkit.model.ids import positions
from tapkit.readers.figures import Figures
from tapkit.readers.places import Place
from tapkit.readers.reading import Reading, answer
from tapkit.readers.roles import DEMAND
from tapkit.results.checked import ColumnUse
from tapkit.tables import omx
from tapkit.tables.ids import to_ids
from tapkit.tables.names import Vocabulary, key_of, words_of
from tapkit.tables.numbers import is_number
from tapkit.tables.sheets import Row, Sheet, fitted, is_below_the_table, is_total
from tapkit.tables.table import Table
from tapkit.tables.text import shortened

NO_TRIPS = {"-": "0", "–": "0", "—": "0"}

_ENDS = Vocabulary({x: DEMAND[x] for x in ("origin", "destination")})
_AXES = {"origin": ("row", "0", "orig"), "destination": ("col", "1", "dest")}
_ROUNDING = 1e-3  # of a total that was summed before its cells were rounded
_NO_IDS = (
    "this looks like a matrix without zone ids, or without a corner cell. Give the ids across the "
    "top, after a word such as zone, and down the first column."
)


@attrs.frozen
class Pairs:
    ids: tuple[AnyArray, AnyArray]  # of the origins, and of the destinations
    places: tuple[IntArray, IntArray]  # of each pair among those
    trips: FloatArray
    source: Source
    is_numbered: bool = False  # from 1, since nothing names its zones


def read_omx(place: Place, key: str, reading: Reading) -> Pairs:
    """Its layer names a matrix, and after colons perhaps lookups. --table calls it `key`."""
    assert place.file
    reading.opened.append(place)
    names = str(place.layer).split(":")
    with omx.opened(place.file) as (matrices, lookups):
        if lost := next((x for x in names if x not in matrices and x not in lookups), None):
            known = suggest(lost, [*matrices, *lookups])
            raise InputError(f"{place.file} has no matrix '{lost}'. {known}")
        name = next(x for x in names if x in matrices)
        where = f"{place.file}:{name}"
        count = omx.zone_count(matrices[name], where)
        fitting = {x: y for x, y in lookups.items() if x in names}
        fitting = fitting or {x: y for x, y in lookups.items() if y.shape == (count,)} or lookups
        zones = {x: omx.zones_in(y, count, f"{place.file}:{x}") for x, y in fitting.items()}
        chosen = [[x for x in fitting if _axis_of(x, fitting[x]) in (end, None)] for end in _AXES]
        chosen = [each or list(fitting) for each in chosen]  # it is square, so either will do
        if any(not np.array_equal(zones[x], zones[each[0]]) for each in chosen for x in each):
            label = f"{place.file.name}:" if place.is_found else ""
            answers = (answer("", table={key: f"{label}{name}:{x}"}) for x in fitting)
            reading.ask(
                "source", f"{key} lookup", f"{where}: which lookup holds its zones?", answers
            )
        rows, columns, trips = omx.cells_in(matrices[name], where)
    origins, destinations = (zones[x[0]] if x else np.arange(1, count + 1) for x in chosen)
    used = " and ".join(dict.fromkeys(f"'{x[0]}'" if x else "1 up" for x in chosen))
    topic = f"Matrix {place.file.name}" + ("" if key == "demand" else f" for {key}")
    reading.chosen[topic] = f"'{name}', with zones from {used}"
    source = Source(InputFile(reading.shown(where), reading.record(place.file).sha256), None)
    return Pairs((origins, destinations), (rows, columns), trips, source, is_numbered=not lookups)


def _axis_of(name: str, lookup: Any) -> str | None:
    """Its DIM or its name may say that a lookup is only for the rows, or only for the columns."""
    word = omx.attribute(lookup, "DIM").lower() or re.sub(r"^\d.*", "", name.lower())
    return next((end for end, starts in _AXES.items() if word.startswith(starts)), None)


def read_matrix(sheet: Sheet, place: Place, reading: Reading, may_be_list: bool) -> Pairs | None:
    """None where it is no such table."""
    if not (found := _header(sheet, may_be_list)):
        return None
    top, header, side = found
    whole = sheet.below(fitted(header, top))
    rows_end = _end_of_rows(top, header, side, whole)
    table, figures, titles = _body(whole, side)
    stacked = table.stacked(figures)
    cells = Figures(stacked, [0], place.decimal, reading).read(0, NO_TRIPS)
    matrix = np.nan_to_num(cells, posinf=np.inf, neginf=-np.inf).reshape(len(figures), -1).T
    if _is_total(titles[-1]):
        _require_total(table, matrix[:, :-1].sum(axis=1), matrix[:, -1], titles.pop())
        matrix = matrix[:, :-1]
    if _is_total(label := table.row(len(table) - 1)[side]):
        _require_total(table, matrix[:-1].sum(axis=0), matrix[-1], label)
        table, matrix = table.take(np.arange(len(table)) < len(table) - 1), matrix[:-1]
    if "" in titles:
        raise table.error(0, figures[titles.index("")], "Give its column a zone id at the top.")
    down, across = table.ids(side), to_ids(titles)
    _require_zones(table, side, down, across, has_label=any(header.cells[: side + 1]))
    other_end = "origin" if rows_end == "destination" else "destination"
    uses = (
        (header.cells[side] or "The first column", rows_end),
        (f"{len(across):,} more", other_end),
    )
    reading.uses |= {(table.name, at): ColumnUse(table.name, *x, "") for at, x in enumerate(uses)}
    row, column = np.nonzero(matrix)
    trips, source = matrix[row, column], table.source.take(row)
    if rows_end == "origin":
        return Pairs((down, across), (row, column), trips, source)
    return Pairs((across, down), (column, row), trips, source)


def _header(sheet: Sheet, may_be_list: bool) -> tuple[list[Row], Row, int] | None:
    """The first row of zones above a row of figures, and the column of the rows' zones."""
    rows = [(top, at) for top in sheet.tops() for at in range(len(top) - 1)]
    for must_share in (True,) if may_be_list else (True, False):
        for top, at in rows:
            side = _side(top[at], top[at + 1 :], must_share=must_share)
            if side is not None and not _is_row_of_a_list(top[at], top[:at], side):
                return top, top[at], side
    for top, at in () if may_be_list else rows[:1]:
        if len(top[at].cells) > 3 and all(map(is_number, top[at].cells)):
            raise sheet.error(None, _NO_IDS)
    return None


def _is_row_of_a_list(row: Row, above: Sequence[Row], side: int) -> bool:
    """It has a number in its corner, and a title or a figure stands over each of its cells."""
    is_full = (
        len(set(x.cells)) > 1 and all(x.cells) and len(x.cells) == len(row.cells) for x in above
    )
    return is_number(row.cells[side]) and any(is_full)


def _side(row: Row, below: Sequence[Row], *, must_share: bool) -> int | None:
    def is_zone(cell: str) -> bool:
        return not _end(cell) or any(cell == each.cell(0) for each in below)

    ids = {at: x for at, x in enumerate(row.cells) if at and x and not _is_total(x)}
    is_numbered = bool(ids) and is_number(ids[max(ids)])
    first = min(
        (at for at, x in ids.items() if (is_number(x) if is_numbered else is_zone(x))), default=0
    )
    across = {x.removesuffix(".0") for at, x in ids.items() if at >= first}
    cells = [x for each in below[:2] for x in each.cells[first:] if x]
    if not (first and cells and all(not x[0].isalpha() or x.upper() == x for x in cells[:1])):
        return None
    if any(any(x.cells[len(row.cells) :]) for x in below[:2]):
        return None
    downs = {at: {x.cell(at).removesuffix(".0") for x in below} - {""} for at in range(first)}
    sides = [at for at, down in downs.items() if down & across]
    if is_number(row.cells[first - 1]):  # it may as well be a row of a list, or of bare figures
        is_list = len(row.cells) == 3 and row.cells[0] != "0"
        return first - 1 if len(across) > 1 and downs[first - 1] <= across and not is_list else None
    if sides and (len(across) > 1 or not must_share):
        return sides[-1]
    is_fit = is_numbered or not row.cells[first - 1]
    return first - 1 if is_fit and not must_share and is_number(cells[0]) else None


def _body(table: Table, side: int) -> tuple[Table, list[int], list[str]]:
    """Without footnotes, and with the positions and titles of the figures."""
    figures = [at for at, x in enumerate(table.titles) if at > side and (x or table.is_filled(at))]
    titles, is_kept = [table.titles[at] for at in figures], np.ones(len(table), bool)
    for row in range(len(table) - 1, 0, -1):
        cells = table.row(row)
        if (
            cells[side] in titles
            or len(set(filter(None, cells))) > 1
            or not is_below_the_table(cells)
        ):
            break
        is_kept[row] = False
    # pandas names the columns in the corner, and the rows below it.
    is_kept[0] = not _names_the_rows(table, side)
    return table.take(is_kept), figures, titles


def _names_the_rows(table: Table, side: int) -> bool:
    cells = table.row(0)
    return (
        bool(_end(cells[side])) and not any(cells[side + 1 :]) and cells[side] not in table.titles
    )


def _end_of_rows(top: list[Row], header: Row, side: int, table: Table) -> str:
    """Origins, unless the corner or a label says otherwise."""
    corner, first = header.cells[side], table.row(0)
    if _names_the_rows(table, side):
        return str(_end(first[side]))
    if key_of(corner) == "to":
        raise InputError(
            f"{table.name}: its corner says {corner}, which may be meant for the rows or for the "
            "columns. Write origin or destination there, for the rows."
        )
    labels = filter(None, map(_end, (*header.cells[:side], *first[:side])))
    if end := _corners_end(corner) or next(labels, None):
        return end
    above = top[top.index(header) - 1].cells if top.index(header) else []
    over_columns = {x for x in above[side + 1 :] if x and x not in above[: side + 1]}
    if {*map(_end, over_columns)} == {"origin"}:
        return "destination"
    for label in over_columns:
        ends = [_end(word) for word in words_of(label) if len(word) > 1]
        if ends[:1] == ["origin"] and "destination" not in ends:
            raise InputError(
                f"{table.name}: {shortened(label)} may mean that the columns are origins. Write "
                "origin or destination in the corner, for the rows."
            )
    return "origin"


def _end(label: str) -> str | None:
    name = _ENDS.know(re.sub(r"(?i)(zone|taz)s\b", r"\1", label))
    return name.role if name else None


def _corners_end(corner: str) -> str | None:
    """In "from/to" the first part is for the rows, and of two lines the lower one."""
    part = re.split(r"[/\\|>→↓-]", corner.split("\n")[-1])[0]
    first = "".join(words_of(part)[:1])
    return _end(part) or (_end(first) if first.startswith(("orig", "dest")) else None)


def _is_total(cell: str) -> bool:
    return is_total(cell) or key_of(cell) in ("all", "rowtotal", "columntotal")


def _require_zones(
    table: Table, side: int, down: AnyArray, across: AnyArray, *, has_label: bool
) -> None:
    if (repeated := positions(down, down) != np.arange(len(down))).any():
        raise table.error(repeated.argmax(), side, "Give each zone one row.")
    if (repeated := positions(across, across) != np.arange(len(across))).any():
        raise InputError(f"{table.name}: zone {across[repeated][0]} heads two columns. Keep one.")
    # A pivot table names its rows in the corner, and leaves out the zones that have no trips.
    is_start = len(down) < len(across) and (positions(down, across) == np.arange(len(down))).all()
    if is_start and not has_label:
        raise InputError(
            f"{table.name}: the table has {len(across):,} zones across and {len(down):,} down, so "
            "it may be cut. Restore it, or if it is whole, write origin in its corner."
        )


def _require_total(table: Table, sums: FloatArray, stated: FloatArray, title: str) -> None:
    if abs(sums.sum() - stated.sum()) > _ROUNDING * stated.sum() + len(sums) / 2:
        raise InputError(
            f"{table.name}: '{title}' adds up to {stated.sum():,.10g}, and the cells to "
            f"{sums.sum():,.10g}. If it holds totals, correct them. If it is a zone, rename it."
        )
