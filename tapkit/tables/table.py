"""The columns of a CSV file, found by name and turned into ids and numbers."""

import math
import re
from collections.abc import Mapping, Sequence
from functools import cached_property

import attrs
import numpy as np

from tapkit.arrays import AnyArray, FloatArray, IntArray
from tapkit.errors import InputError
from tapkit.limits import MAX_ID_LENGTH
from tapkit.model.faults import Source
from tapkit.model.ids import as_ids
from tapkit.tables.ids import to_ids
from tapkit.tables.numbers import AMBIGUOUS, decimal_marks, proven_marks, to_number
from tapkit.tables.text import TextFile, shortened

_ROUNDED = re.compile(r"\d(?:[.,]\d{1,5})?E\+(?:09|1\d)")
_TOTALS = {"total", "totals", "sum", "grand total"}
_BLANKS = {"", "na", "n/a", "#n/a", "null", "none"}

Cells = Sequence[str] | FloatArray


def normalised(title: str) -> str:
    """A title without its case, spacing, punctuation and bracketed unit."""
    return re.sub(r"(?<=.)[(\[].*[)\]]|[\W_]", "", title.lower())


@attrs.frozen
class Layout:
    """The columns that a kind of file may have, each with its other names, the best first."""

    kind: str
    required: Mapping[str, Sequence[str]]
    optional: Mapping[str, Sequence[str]] = attrs.field(factory=dict)

    def match(self, titles: Sequence[str]) -> dict[str, int]:
        keys = [normalised(title) for title in titles]
        found: dict[str, int] = {}
        # Beside a column A, a column B is the link's other node, and not BPR's b.
        spare = {"b"} if "a" in keys else set()
        for name, aliases in {**self.required, **self.optional}.items():
            for key in map(normalised, (name, *aliases)):
                if (
                    key in keys
                    and (name != "alpha" or key not in spare)
                    and keys.index(key) not in found.values()
                ):
                    found[name] = keys.index(key)
                    break
        return found


@attrs.frozen(eq=False)
class Table:
    """Cells are text, unless the whole file was plain numbers. Columns go by name or position."""

    content: TextFile
    titles: Sequence[str]
    found: Mapping[str, int]
    columns: Sequence[Cells]
    lines: IntArray
    separator: str

    def __len__(self) -> int:
        return len(self.lines)

    def __contains__(self, name: str) -> bool:
        return name in self.found

    @property
    def source(self) -> Source:
        return Source(self.content.file, self.lines)

    def title(self, column: str | int) -> str:
        return self.titles[self._position(column)]

    def error(self, row: int, column: str | int, remedy: str) -> InputError:
        cell = self.texts(column)[row]
        place = f"{self.title(column) or 'the zone'} (column {self._position(column) + 1})"
        value = shortened(cell) if cell else "blank"
        return self.content.error(int(self.lines[row]), f"{place} is {value}. {remedy}")

    def texts(self, column: str | int) -> Sequence[str]:
        """Blank throughout where the file has no such column."""
        if isinstance(column, str) and column not in self:
            return [""] * len(self)
        cells = self.columns[self._position(column)]
        if isinstance(cells, np.ndarray):
            return [repr(value).removesuffix(".0") for value in cells.tolist()]
        return cells

    def ids(self, column: str | int) -> AnyArray:
        cells = self.columns[self._position(column)]
        if isinstance(cells, np.ndarray) and (cells == cells.round()).all():
            return as_ids(cells)
        texts = self.texts(column)
        if texts and texts[-1].lower() in _TOTALS:
            raise self.error(len(texts) - 1, column, "Remove the totals.")
        if "" in texts:
            raise self.error(texts.index(""), column, "Give an id.")
        self.require_short(column)
        if damaged := next(filter(_ROUNDED.fullmatch, dict.fromkeys(texts)), None):
            raise self.error(
                texts.index(damaged),
                column,
                "A spreadsheet has rounded this id. Export it as text.",
            )
        return to_ids(texts)

    def require_short(self, column: str | int) -> None:
        texts = self.texts(column)
        if len(longest := max(texts, key=len, default="")) > MAX_ID_LENGTH:
            remedy = f"Shorten it: tapkit's limit for an id is {MAX_ID_LENGTH:,} characters."
            raise self.error(texts.index(longest), column, remedy)

    def numbers(self, column: str | int, blank: float = math.nan, hint: str = "") -> FloatArray:
        """`blank` stands for blank cells, and for all of a column that the file does not have."""
        if isinstance(column, str) and column not in self:
            return np.full(len(self), blank)
        cells = self.columns[self._position(column)]
        if isinstance(cells, np.ndarray):
            return cells
        values = {cell: self._number(cell, column, blank, hint) for cell in dict.fromkeys(cells)}
        return np.fromiter(map(values.__getitem__, cells), float, len(cells))

    def _position(self, column: str | int) -> int:
        return column if isinstance(column, int) else self.found[column]

    def _number(self, cell: str, column: str | int, blank: float, hint: str) -> float:
        if cell.lower() in _BLANKS:
            return blank
        marked = "," in cell or "." in cell
        decimal = self._decimal if marked else "."
        # Only a file that separates with semicolons would write a thousand as 1.000.
        if decimal is None and "," not in cell and self.separator != ";":
            decimal = "."
        marks = decimal_marks(cell) if decimal is None else {decimal}
        try:
            if len(marks) < 2:
                return to_number(cell, min(marks, default="."))
            remedy = AMBIGUOUS
        except ValueError:
            other = decimal_marks(cell)
            remedy = (
                f"Give a number with the file's decimal mark, '{decimal}'."
                if other
                else f"Give a number{hint}."
            )
        raise self.error(self.texts(column).index(cell), column, remedy)

    @cached_property
    def _decimal(self) -> str | None:
        """The one mark that the file's own numbers prove, or else the user's choice."""
        wanted = self.found.values() if self.found else range(len(self.columns))
        marks = set().union(*(proven_marks(self.texts(column)) for column in wanted))
        return marks.pop() if len(marks) == 1 else self.content.decimal
