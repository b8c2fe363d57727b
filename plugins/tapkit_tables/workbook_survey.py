"""What calamine does not tell about an .xlsx file: how large a sheet is, and its error cells."""

import functools
import posixpath
import re
import zipfile
from pathlib import Path
from xml.etree import ElementTree

from tapkit import require_memory

_MOST_PACKING, _ALLOWANCE = 150, 32 * 2**20
_BYTES_PER_CELL = 100
_LETTERS = re.compile(rb'c [^>]*?r="([A-Z]{1,3})\d')
_ROW = re.compile(rb'row [^>]*?r="(\d{1,9})"')
_PLACE = rb'c (?=[^>]*?r="([A-Z]{1,3})(\d{1,9})")'
_ERROR = re.compile(_PLACE + rb'[^>]*?t="e"[^>]*>(?:<f\b[^>]*/>|<f\b[^<]*</f>)?<v>([^<]*)')
# A program that writes formulas may leave them for Excel to work out.
_UNCALCULATED = re.compile(
    _PLACE + rb'(?![^>]*t="str")[^>]*><f\b(?:[^>]*/>|[^<]*</f>)(?:<v\s*/>|<v></v>)?</c>'
)


def require_modest_size(path: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        size = sum(each.file_size for each in archive.infolist())
    if size > max(_ALLOWANCE, _MOST_PACKING * path.stat().st_size):
        raise ValueError(f"it unpacks to over {_MOST_PACKING} times its size, past tapkit's limit")
    require_memory(4 * size, f"Reading {path}", "Save the table as CSV.")


def cells_without_value(path: Path, sheet: str) -> dict[tuple[int, int], str]:
    """What to show in each, by row and column. calamine would read them as blanks."""
    with zipfile.ZipFile(path) as archive:
        cells = archive.read(_part_of(archive, sheet))
    # calamine fills the whole rectangle, however few cells there are in it.
    width = 1 + max(map(_column, set(_LETTERS.findall(cells))), default=0)
    height = max(map(int, _ROW.findall(cells)), default=0)
    require_memory(
        _BYTES_PER_CELL * width * height,
        f"{path}: the sheet {sheet}, of {height:,} rows and {width:,} columns,",
        "Delete stray cells far from the table.",
    )
    found = _ERROR.findall(cells) if b't="e"' in cells else []
    if b"<f" in cells:
        found += [(*x, b"a formula with no stored value") for x in _UNCALCULATED.findall(cells)]
    return {(int(row) - 1, _column(letters)): text.decode() for letters, row, text in found}


def _part_of(archive: zipfile.ZipFile, sheet: str) -> str:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    entry = next(x for x in book.findall(".//{*}sheet") if x.get("name") == sheet)
    key = next(value for name, value in entry.items() if name.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(x.attrib["Target"] for x in links if x.get("Id") == key)
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


def _column(letters: bytes) -> int:
    return functools.reduce(lambda number, x: 26 * number + x - ord("A") + 1, letters, 0) - 1
