"""SQLite and SpatiaLite, as in an AequilibraE project. It needs only Python's own library."""

import struct
import warnings
from pathlib import Path
from typing import Any, ClassVar

import attrs

from tapkit import Layer, TableFormat, hookimpl, require_memory
from tapkit_tables.databases import opened, quoted

_BYTES_PER_CELL = 100
_BLOB_HEAD = 39  # a mark, the byte order, the system's code, the bounds, and another mark
_POINT, _LINE, _MULTI_LINE = 1, 2, 5
_INTERNAL = (
    *("sqlite_", "spatial", "geometry_columns", "views_", "virts_", "idx_"),
    *("sql_statements_log", "data_licenses"),
)
_VIEWS = ("geom_cols_", "vector_layers")  # SpatiaLite's own


@attrs.define
class Sqlite:
    """SQLite and SpatiaLite (.sqlite, .db): read."""

    suffixes: ClassVar[tuple[str, ...]] = (".sqlite", ".sqlite3", ".db")

    def layers(self, path: Path) -> dict[str, int]:
        # No views or virtual tables: a query of the file's own might never end.
        query = "SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0"
        with opened(path) as database:
            names = [name for (name,) in database.execute(query) if not name.startswith(_INTERNAL)]
            views = database.execute("SELECT name FROM sqlite_master WHERE type = 'view'")
            if own := [name for (name,) in views if not name.startswith((*_INTERNAL, *_VIEWS))]:
                warnings.warn(f"Views are not read: {', '.join(own)}.", stacklevel=1)
            return {name: _row_count(database, name) for name in names}

    def read(self, path: Path, layer: str) -> Layer:
        with opened(path) as database:
            rows = database.execute(f"SELECT * FROM {quoted(layer)}")
            titles = [each[0] for each in rows.description]
            needed = _BYTES_PER_CELL * _row_count(database, layer) * len(titles)
            require_memory(needed, f"Reading {path}", "Use a larger machine.")
            columns = list(zip(*rows, strict=True)) or [()] * len(titles)
        plain = dict(zip(titles, columns, strict=True))
        plain.pop("ogc_fid", None)
        spatial = next((title for title, x in plain.items() if any(map(_is_blob, x))), None)
        blobs = [x if _is_blob(x) else None for x in plain.pop(spatial, ())]
        shapes = [_wkb(blob) if blob else None for blob in blobs]
        if lost := shapes.count(None) - blobs.count(None):
            warnings.warn(f"{lost:,} rows have a geometry that cannot be read.", stacklevel=1)
        first = next(filter(None, blobs), None)
        code = struct.unpack_from(_order(first) + "i", first, 2)[0] if first else 0
        return Layer(list(plain), list(plain.values()), shapes, f"EPSG:{code}" if code > 0 else "")


def _row_count(database: Any, table: str) -> int:
    return int(database.execute(f"SELECT count(*) FROM {quoted(table)}").fetchone()[0])


def _is_blob(cell: object) -> bool:
    return isinstance(cell, bytes) and cell[:1] + cell[38:39] + cell[-1:] == b"\0\x7c\xfe"


def _order(blob: bytes) -> str:
    return "<" if blob[1] else ">"


def _wkb(blob: bytes) -> bytes | None:
    """Past its head, a blob is WKB, but with a mark in place of each part's byte order."""
    wkb = bytearray(blob[1:2] + blob[_BLOB_HEAD:-1])
    code, count = struct.unpack_from(_order(blob) + "II", wkb, 1)
    axes, kind = divmod(code, 1000)
    if axes > 3 or kind not in (_POINT, _LINE, _MULTI_LINE):  # above 3, it is compressed
        return None
    at = 9
    for _ in range(count if kind == _MULTI_LINE else 0):
        wkb[at] = blob[1]
        at += 9 + 8 * (2, 3, 3, 4)[axes] * struct.unpack_from(_order(blob) + "I", wkb, at + 5)[0]
    return bytes(wkb)


@hookimpl
def tapkit_table_formats() -> dict[str, type[TableFormat]]:
    return {"sqlite": Sqlite}
