"""The columns of a table, as ids, words and numbers. It remembers which of them were used."""

import math
import operator
import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import SupportsIndex

import attrs
import numpy as np

from tapkit.arrays import AnyArray, BoolArray, FloatArray
from tapkit.errors import InputError, counted
from tapkit.limits import MAX_ID_LENGTH
from tapkit.model.cells import cell_text
from tapkit.model.faults import Source
from tapkit.model.ids import as_ids
from tapkit.tables.ids import to_ids
from tapkit.tables.numbers import Notation, decimal_marks
from tapkit.tables.text import shortened

TOTALS = {"total", "totals", "sum", "grand total"}
# A point or a comma in these says nothing about how the file writes numbers.
TEXT_ROLES = {
    *("link_id", "from_node_id", "to_node_id", "node_id", "zone_id", "origin", "destination"),
    *("from_link", "to_link", "ib_link_id", "ob_link_id", "geometry", "geometry_id"),
    *("allowed_uses", "modes", "facility_type", "node_type", "delay", "vdf_type"),
    *("class", "mode", "period", "screenline", "turn_from", "turn_via", "turn_to"),
}
_ROUNDED = re.compile(r"\d(?:[.,]\d{1,5})?E\+(?:09|1\d)")
NOT_AVAILABLE = {"na", "n/a", "#n/a", "null", "nan", "<na>"}
_NO_NUMBER = {"", "none", *NOT_AVAILABLE}
_NOT_A_ROW = (
    " If this row holds units or a note, remove it, and put any unit in its column's title, as in "
    "length (m)."
)

Cells = Sequence[str] | AnyArray  # text, or numbers with NaN for blanks
Column = str | int  # a role or a position


@attrs.define
class Use:
    role: str
    unit: str = ""


@attrs.define(eq=False, slots=False)
class Table:
    """`ids`, `words` and `numbers` record a column in `uses`. `texts` only looks at it."""

    source: Source
    titles: Sequence[str]
    found: Mapping[str, int]
    columns: Sequence[Cells]
    separator: str = ""  # of a text file
    decimal: str | None = None  # the mark, where the user has named it
    crs: str = ""
    labels: Sequence[Sequence[str]] = ()  # the rows above the header that line up with it
    uses: dict[int, Use] = attrs.field(init=False, factory=dict)
    excuses: dict[int, str] = attrs.field(init=False, factory=dict)
    aside: dict[str, int] = attrs.field(init=False, factory=dict)  # roles that were overridden
    doubts: dict[str, None] = attrs.field(init=False, factory=dict)  # a set that keeps its order
    _parsed: dict[int, FloatArray] = attrs.field(init=False, factory=dict)

    def __len__(self) -> int:
        return len(self.columns[0])

    def __contains__(self, role: str) -> bool:
        return role in self.found

    @property
    def name(self) -> str:
        return self.source.file.path

    def title(self, column: Column) -> str:
        return self.titles[self.position(column)]

    def labels_of(self, position: int) -> list[str]:
        """The cells above a column's title."""
        return [row[position] for row in self.labels if position < len(row)]

    def position(self, column: Column) -> int:
        return column if isinstance(column, int) else self.found[column]

    def line(self, row: SupportsIndex) -> str:
        """Such as "line 7"."""
        assert self.source.lines is not None
        return f"{self.source.noun} {self.source.lines[row]}"

    def error(self, row: SupportsIndex, column: Column, remedy: str) -> InputError:
        cell = self.texts(column)[operator.index(row)]
        place = f"{self.title(column) or 'the zone'} (column {self.position(column) + 1})"
        value = shortened(cell) if cell else "blank"
        if self._is_only_words(operator.index(row)):
            remedy += _NOT_A_ROW
        return InputError(f"{self.name}, {self.line(row)}: {place} is {value}. {remedy}")

    def use(self, column: Column, unit: str = "") -> None:
        if not self._lacks(column):
            use = self.uses.setdefault(self.position(column), Use(str(column)))
            use.unit = unit or use.unit

    def assign(self, role: str, position: int) -> None:
        """For a role that the cells decide, and not the title alone."""
        self.found = {**self.found, role: position}

    def excuse(self, column: Column, reason: str) -> None:
        """The column is understood, but an option or another column does its job."""
        if not self._lacks(column):
            self.excuses[self.position(column)] = reason

    def set_aside(self, role: str, reason: str) -> None:
        self.excuse(role, reason)
        self.aside[role] = self.found[role]
        self.found = {x: at for x, at in self.found.items() if x != role}

    def texts(self, column: Column) -> Sequence[str]:
        """Blank throughout where there is no such column."""
        if self._lacks(column):
            return [""] * len(self)
        cells = self.columns[self.position(column)]
        return list(map(cell_text, cells.tolist())) if isinstance(cells, np.ndarray) else cells

    def words(self, column: Column) -> Sequence[str]:
        """The texts, in which a statistics program's NA is a blank."""
        self.use(column)
        texts = self.texts(column)
        if unknown := {x for x in set(texts) if len(x) < 5 and x.lower() in NOT_AVAILABLE}:
            self._doubt_blanks(column, np.array([x in unknown for x in texts]), "blank")
            return ["" if x in unknown else x for x in texts]
        return texts

    def is_filled(self, column: Column) -> bool:
        if self._lacks(column):
            return False
        cells = self.columns[self.position(column)]
        return not np.isnan(cells).all() if isinstance(cells, np.ndarray) else any(cells)

    def has_blanks(self, column: Column) -> bool:
        return any(cell.lower() in _NO_NUMBER for cell in set(self.texts(column)))

    def ids(self, column: Column) -> AnyArray:
        self.use(column)
        cells = self.columns[self.position(column)]
        if isinstance(cells, np.ndarray) and (cells.dtype.kind == "i" or are_whole(cells)):
            return as_ids(cells)
        texts = self.texts(column)
        if texts and texts[-1].lower() in TOTALS:
            raise self.error(len(texts) - 1, column, "Remove the totals.")
        if "" in texts:
            raise self.error(texts.index(""), column, "Give an id.")
        self.require_short(column)
        suspects = texts if "E+" in "".join(texts) else ()
        damaged = next(filter(_ROUNDED.fullmatch, suspects), None)
        if isinstance(cells, np.ndarray) and np.abs(cells).max() >= 2**53:
            damaged = texts[int(np.abs(cells).argmax())]
        if damaged:
            remedy = "A spreadsheet has rounded this id. Export it as text."
            raise self.error(texts.index(damaged), column, remedy)
        return to_ids(texts)

    def require_short(self, column: Column) -> None:
        texts = self.texts(column)
        if len(longest := max(texts, key=len, default="")) > MAX_ID_LENGTH:
            remedy = f"Shorten it: tapkit's limit for an id is {MAX_ID_LENGTH:,} characters."
            raise self.error(texts.index(longest), column, remedy)

    def numbers(self, column: Column, blank: float = math.nan, hint: str = "") -> FloatArray:
        """`blank` stands for blank cells, and for all of a column that the table does not have."""
        if self._lacks(column):
            return np.full(len(self), blank)
        self.use(column)
        values = self.peek_numbers(column, hint)
        if math.isnan(blank) or not (blanks := np.isnan(values)).any():
            return values
        if not isinstance(cells := self.columns[self.position(column)], np.ndarray):
            unknown = {x for x in set(cells) if x and x.lower() in _NO_NUMBER}
            self._doubt_blanks(column, np.array([x in unknown for x in cells]), f"{blank:g}")
        return np.where(blanks, blank, values)

    def peek_numbers(self, column: Column, hint: str = "") -> FloatArray:
        at = self.position(column)
        if at not in self._parsed:
            self._parsed[at] = self._parse(at, hint)
        return self._parsed[at]

    def numbers_among_words(
        self, column: Column, texts: Sequence[str], hint: str = ""
    ) -> FloatArray:
        """The numbers of a column whose words the caller has replaced or taken off."""
        self.use(column)
        columns = [*self.columns]
        columns[at := self.position(column)] = texts
        edited = attrs.evolve(self, columns=columns)
        edited.doubts = self.doubts
        self._parsed[at] = edited.peek_numbers(column, hint)
        return self._parsed[at]

    def _lacks(self, column: Column) -> bool:
        return isinstance(column, str) and column not in self.found

    def _is_only_words(self, row: int) -> bool:
        """Unlike the row beside it."""

        def has_number(at: int) -> bool:
            return any(decimal_marks(cell_text(cells[at])) for cells in self.columns)

        return not has_number(row) and has_number(row - 1 if row else min(1, len(self) - 1))

    def _parse(self, at: int, hint: str) -> FloatArray:
        cells = self.columns[at]
        if isinstance(cells, np.ndarray):
            return cells.astype(float, copy=False)
        if (plain := self._notation.plain_numbers(cells)) is not None:
            return plain
        values = {}
        for cell in dict.fromkeys(cells):
            try:
                values[cell] = math.nan if cell.lower() in _NO_NUMBER else self._notation.read(cell)
            except ValueError as error:
                raise self.error(cells.index(cell), at, f"{error}{hint}.") from None
        if doubt := self._notation.doubt(values):
            cell, note = doubt
            place = f"{self.name}, {self.line(cells.index(cell))}"
            self.doubts[f"{place}: {self.title(at)} is {cell}, {note}"] = None
        return np.fromiter(map(values.__getitem__, cells), float, len(cells))

    def _doubt_blanks(self, column: Column, cells: BoolArray, taken: str) -> None:
        if cells.any():
            first = int(cells.argmax())
            doubt = (
                f"{self.name}, {self.line(first)}: {self.title(column)} is "
                f"{self.texts(column)[first]}, which is read as {taken}. That holds for "
                f"{counted(cells.sum(), 'cell')} of this column."
            )
            self.doubts[doubt] = None

    @cached_property
    def _notation(self) -> Notation:
        figures = [at for role, at in self.found.items() if role not in TEXT_ROLES]
        columns = [self.columns[at] for at in figures] if self.found else self.columns[1:]
        texts = [each for each in columns if not isinstance(each, np.ndarray)]
        return Notation(texts, self.separator, self.decimal)


def are_whole(numbers: FloatArray) -> bool:
    return bool(((numbers == numbers.round()) & (np.abs(numbers) < 2**53)).all())
