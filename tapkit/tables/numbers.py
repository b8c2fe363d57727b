"""Numbers as spreadsheets write them: with decimal commas, and with marks between thousands."""

import re
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from functools import cached_property

import attrs
import numpy as np

from tapkit.arrays import FloatArray

AMBIGUOUS = "Its mark may be a decimal or separate thousands. Give --decimal point or comma."
_SPACES = str.maketrans("", "", " '\u2019\u202f\u2009")
_MARKED = re.compile(r"[-+]?[\d.,]*\d[\d.,]*(?:[eE][-+]?\d+)?")
_SPACED = re.compile(r"[-+]?\d{1,3}(?:[ '\u2019\u202f\u2009]\d{3})+(?:[.,]\d*)?")


def _pattern(point: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+|\d*)"
    return re.compile(rf"[-+]?{whole}(?:[{point}]\d*)?(?:[eE][-+]?\d+)?")


_WITH_DECIMAL = {".": _pattern(".", ","), ",": _pattern(",", ".")}


class TypedNumber(str):
    """A number among a column's text. Its point cannot separate thousands."""

    __slots__ = ()


def decimal_marks(cell: str) -> set[str]:
    """The decimal marks under which the cell is a number: both for `1,200`, and for `12`."""
    cell = _without_spaces(cell)
    if not _MARKED.fullmatch(cell):
        return set()
    return {mark for mark, pattern in _WITH_DECIMAL.items() if pattern.fullmatch(cell)}


def proven_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that some cell leaves no doubt about."""
    marked = (decimal_marks(cell) for cell in set(cells) if "." in cell or "," in cell)
    return {mark for marks in marked if len(marks) == 1 for mark in marks}


def to_number(cell: str, decimal: str) -> float:
    if decimal in decimal_marks(cell):
        group = "," if decimal == "." else "."
        return float(_without_spaces(cell).replace(group, "").replace(",", "."))
    if cell.lower().lstrip("+-") in ("nan", "inf", "infinity"):
        return float(cell)
    raise ValueError(cell)


@attrs.define(slots=False)
class Notation:
    """How one table writes its numbers. Only a cell such as 1.200 has two readings."""

    columns: Sequence[Sequence[str]]
    separator: str
    named: str | None  # the decimal mark that the user gave

    def plain_numbers(self, cells: Sequence[str]) -> FloatArray | None:
        """The quick way, where every cell is a number as Python reads it."""
        joined = " ".join(cells)
        is_sure = "." not in joined or (self._is_for_programs and not self._has_commas)
        if is_sure and joined.isascii() and "_" not in joined:
            with suppress(ValueError):
                return np.fromiter(map(float, cells), float, len(cells))
        return None

    def read(self, cell: str) -> float:
        """Raises a ValueError that says what to do."""
        marks = {"."} if isinstance(cell, TypedNumber) else decimal_marks(cell)
        mark = self._mark_for(cell) if _has_two_readings(cell) else min(marks, default=".")
        try:
            return to_number(cell, mark)
        except ValueError:
            raise ValueError("Give a number") from None

    def doubt(self, cells: Collection[str]) -> tuple[str, str] | None:
        """A cell whose reading rests on no evidence, or goes against the option, and its note."""
        if self.named:
            is_unsure = self._proven and self.named not in self._proven
            note = "and is read with the decimal mark of the other numbers, not that of --decimal."
        else:
            is_unsure = self.separator != "," and not self._proven
            note = (
                "and its point is read as a decimal point. If it separates thousands, give "
                "--decimal comma."
            )
        cell = next(filter(_has_two_readings, cells), None) if is_unsure else None
        return (cell, note) if cell else None

    def _mark_for(self, cell: str) -> str:
        proven = min(self._proven) if len(self._proven) == 1 else None
        if self.named and proven not in (None, self.named) and self.separator != ",":
            raise ValueError(
                f"The file's other numbers have the decimal mark '{proven}', and --decimal gives "
                f"'{self.named}'. Leave out the option, or correct the file"
            )
        if mark := proven or self.named:
            return mark
        # Only a file that separates with semicolons is likely to write a thousand as 1.000.
        if "," in cell or self.separator == ";":
            raise ValueError(AMBIGUOUS.removesuffix("."))
        return "."

    @property
    def _is_for_programs(self) -> bool:
        return self.separator == "," and self.named != ","

    @cached_property
    def _has_commas(self) -> bool:
        return any("," in "".join(cells) for cells in self.columns)

    @cached_property
    def _proven(self) -> set[str]:
        return set().union(*map(proven_marks, self.columns))


def _has_two_readings(cell: str) -> bool:
    is_marked = ("." in cell or "," in cell) and not isinstance(cell, TypedNumber)
    return is_marked and len(decimal_marks(cell)) == 2


def _without_spaces(cell: str) -> str:
    return cell.translate(_SPACES) if _SPACED.fullmatch(cell) else cell
