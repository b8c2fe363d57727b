"""What calamine does not tell about a workbook: a sheet's size, stale formulas and merged cells."""

import functools
import posixpath
import re
import zipfile
from pathlib import Path
from xml.etree import ElementTree

from tapkit import require_memory

_MOST_PACKING, _ALLOWANCE = 150, 32 * 2**20
_BYTES_PER_CELL = 100
_PLACE = rb'c (?=[^>]*?r="([A-Z]{1,3})(\d{1,9})")'
_FILLED = re.compile(_PLACE + rb"[^>]*(?<!/)><(?!/)")
# A program that writes formulas may leave them for Excel to work out, with no value or with a 0.
_FORMULA = _PLACE + rb'(?![^>]*t="str")[^>]*><f\b(?:[^>]*/>|[^<]*</f>)'
_NO_VALUE = re.compile(_FORMULA + rb"(?:<v\s*/>|<v></v>)?</c>")
_ZERO = re.compile(_FORMULA + rb"<v>0</v>")
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"

Cell = tuple[int, int]  # its row and column


def require_modest_size(path: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        size = sum(each.file_size for each in archive.infolist())
    if size > max(_ALLOWANCE, _MOST_PACKING * path.stat().st_size):
        raise ValueError(f"it unpacks to over {_MOST_PACKING} times its size, past tapkit's limit")
    require_memory(4 * size, f"Reading {path}", "Save the table as CSV.")


def uncalculated_cells(path: Path, sheet: str) -> list[Cell]:
    """calamine would read them as blanks or as 0."""
    with zipfile.ZipFile(path) as archive:
        cells = archive.read(_part_of(archive, sheet))
        is_stale = re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml"))
    # calamine fills the whole rectangle, however few cells there are in it.
    filled = _FILLED.findall(cells)
    width = 1 + max(map(_column, {letters for letters, _ in filled}), default=0)
    height = max((int(row) for _, row in filled), default=0)
    require_memory(
        _BYTES_PER_CELL * width * height,
        f"{path}: the sheet {sheet}, of {height:,} rows and {width:,} columns,",
        "Delete stray cells far from the table.",
    )
    patterns = [_NO_VALUE, *([_ZERO] if is_stale else [])] if b"<f" in cells else []
    return [(int(row) - 1, _column(letters)) for x in patterns for letters, row in x.findall(cells)]


def merged_in_ods(path: Path, sheet: str) -> list[tuple[Cell, Cell]]:
    """The first and the last cell of each range."""
    with zipfile.ZipFile(path) as archive:
        content = archive.read("content.xml")
    if b"-spanned" not in content:
        return []
    tables = ElementTree.fromstring(content).iter(f"{_ODS}table")
    ranges, top = [], 0
    for row in next(x for x in tables if x.get(f"{_ODS}name") == sheet).iter(f"{_ODS}table-row"):
        left = 0
        for cell in row:
            down, across = (_count(cell, f"{x}-spanned") for x in ("rows", "columns"))
            if down * across > 1:
                ranges.append(((top, left), (top + down - 1, left + across - 1)))
            left += _count(cell, "columns-repeated")
        top += _count(row, "rows-repeated")
    return ranges


def _count(element: ElementTree.Element, name: str) -> int:
    return int(element.get(f"{_ODS}number-{name}", 1))


def _part_of(archive: zipfile.ZipFile, sheet: str) -> str:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    entry = next(x for x in book.findall(".//{*}sheet") if x.get("name") == sheet)
    key = next(value for name, value in entry.items() if name.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(x.attrib["Target"] for x in links if x.get("Id") == key)
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


def _column(letters: bytes) -> int:
    return functools.reduce(lambda number, x: 26 * number + x - ord("A") + 1, letters, 0) - 1
