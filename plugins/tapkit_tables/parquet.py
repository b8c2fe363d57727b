"""Parquet and GeoParquet, through pyarrow."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any, ClassVar

import attrs
import numpy as np

from tapkit import Layer, TableFormat, hookimpl, require_memory

_BYTES_PER_CELL = 40


@attrs.define
class Parquet:
    """Parquet and GeoParquet (.parquet): read and write."""

    suffixes: ClassVar[tuple[str, ...]] = (".parquet", ".geoparquet", ".pq")
    extra: ClassVar[str] = "parquet"

    def layers(self, path: Path) -> dict[str, int]:
        import pyarrow.parquet

        with path.open("rb") as file:
            return {path.stem: pyarrow.parquet.read_metadata(file).num_rows}

    def read(self, path: Path, layer: str) -> Layer:
        import pyarrow.parquet

        with path.open("rb") as stream:
            file = pyarrow.parquet.ParquetFile(stream)
            about = file.metadata
            unpacked = sum(about.row_group(x).total_byte_size for x in range(about.num_row_groups))
            needed = _BYTES_PER_CELL * about.num_rows * about.num_columns + 3 * unpacked
            require_memory(needed, f"Reading {path}", "Use a larger machine.")
            table = file.read()
        columns = list(zip(table.column_names, table.columns, strict=True))
        # pandas puts a frame's index last, and gives it a name if it had none.
        index = _metadata(table, b"pandas").get("index_columns", ())
        columns.sort(key=lambda column: column[0] not in index)
        geo = _metadata(table, b"geo")
        primary = geo.get("primary_column", "geometry")
        shapes: Any = next((cells for title, cells in columns if title == primary), None)
        if geo and shapes is not None and (kind := geo["columns"][primary]["encoding"]) != "WKB":
            shapes = _from_geoarrow(shapes.combine_chunks(), kind)
        elif (
            shapes is None
            or pyarrow.types.is_string(shapes.type)
            or pyarrow.types.is_large_string(shapes.type)
        ):
            primary, shapes = None, ()
        plain = [(title, cells) for title, cells in columns if title != primary]
        titles = ["" if title.startswith("__index_level_") else title for title, _ in plain]
        crs = _crs_of(geo["columns"][primary]) if geo and primary else ""
        return Layer(titles, [cells for _, cells in plain], shapes, crs)

    def write(self, path: Path, layer: Layer) -> None:
        import pyarrow.parquet

        arrays = [pyarrow.array(column, from_pandas=True) for column in layer.columns]
        table = pyarrow.table(arrays, names=list(layer.titles or ()))
        if shapes := layer.wkb():
            about = {"encoding": "WKB", "geometry_types": [], "crs": _projjson(layer.crs)}
            geo = {"version": "1.0.0", "primary_column": "geometry", "columns": {"geometry": about}}
            table = table.append_column("geometry", pyarrow.array(shapes, pyarrow.binary()))
            table = table.replace_schema_metadata({"geo": json.dumps(geo)})
        with path.open("wb") as file:
            pyarrow.parquet.write_table(table, file)


def _from_geoarrow(shapes: Any, kind: str) -> Any:
    """GeoParquet 1.1 may hold lists of points in place of WKB."""
    import shapely

    shapes, offsets = getattr(shapes, "storage", shapes), list[Any]()
    while hasattr(shapes, "offsets"):
        offsets.insert(0, shapes.offsets.to_numpy())
        shapes = shapes.values
    points = np.column_stack([shapes.field(axis).to_numpy(zero_copy_only=False) for axis in "xy"])
    return shapely.from_ragged_array(shapely.GeometryType[kind.upper()], points, offsets or None)


def _metadata(table: Any, key: bytes) -> Any:
    return json.loads((table.schema.metadata or {}).get(key, "{}"))


def _crs_of(about: dict[str, Any]) -> str:
    crs = about.get("crs", "OGC:CRS84")  # the standard's default
    if not isinstance(crs, dict):
        return crs or ""
    return "{authority}:{code}".format(**crs["id"]) if "id" in crs else json.dumps(crs)


def _projjson(crs: str) -> Any:
    """None where the system is unknown."""
    import pyproj

    with suppress(pyproj.exceptions.CRSError):
        return pyproj.CRS(crs).to_json_dict()
    return None


@hookimpl
def tapkit_table_formats() -> dict[str, type[TableFormat]]:
    return {"parquet": Parquet}
