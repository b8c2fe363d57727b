"""Numbers as spreadsheets write them: with decimal commas, and with marks between thousands."""

import re
from collections.abc import Iterable

AMBIGUOUS = "Its mark may be a decimal or separate thousands. Give --decimal point or comma."
_SPACES = str.maketrans("", "", " '\u2019\u202f\u2009")
_MARKED = re.compile(r"[-+]?[\d.,]*\d[\d.,]*(?:[eE][-+]?\d+)?")
_SPACED = re.compile(r"[-+]?\d{1,3}(?:[ '\u2019\u202f\u2009]\d{3})+(?:[.,]\d*)?")


def _pattern(point: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+|\d*)"
    return re.compile(rf"[-+]?{whole}(?:[{point}]\d*)?(?:[eE][-+]?\d+)?")


_WITH_DECIMAL = {".": _pattern(".", ","), ",": _pattern(",", ".")}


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


def _without_spaces(cell: str) -> str:
    return cell.translate(_SPACES) if _SPACED.fullmatch(cell) else cell
