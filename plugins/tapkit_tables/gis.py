"""GIS layers, through GDAL."""

import json
import re
import shutil
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, ClassVar

import attrs
import numpy as np

from tapkit import Layer, TableFormat, hookimpl, require_memory
from tapkit_tables.databases import opened, quoted, settled

_BYTES_PER_CELL, _MEMORY_PER_BYTE = 80, 10
_LINE, _MULTI_LINE, _FIRST_CURVE = 2, 5, 8
_UNDEFINED = ("undefined", "unknown engineering")


class _GdalFormat:
    extra: ClassVar[str] = "gis"
    # GDAL goes by the content, and some of its formats make it open other files and servers.
    start: ClassVar[bytes]

    def layers(self, path: Path) -> dict[str, int]:
        import pyogrio

        with self._source(path) as source:
            names = pyogrio.list_layers(source)[:, 0].tolist()
            return {x: max(pyogrio.read_info(source, layer=x)["features"], 0) for x in names}

    def read(self, path: Path, layer: str) -> Layer:
        import pyogrio

        with self._source(path) as source:
            about = pyogrio.read_info(source, layer=layer)
            needed = _BYTES_PER_CELL * about["features"] * (len(about["fields"]) + 4)
            require_memory(needed, f"Reading {path}", "Use a larger machine.")
            key = about["fid_column"]
            is_own = key and key.lower() not in ("fid", "ogc_fid", *map(str.lower, about["fields"]))
            found = _read(source, key if is_own else "", layer=layer, **self._options(path))
        count = len(found.columns[0] if found.columns else found.geometry)
        if count < about["features"] and isinstance(self, GeoPackage):  # others may delete rows
            raise ValueError(f"only {count:,} of its {about['features']:,} rows can be read")
        return found

    def _options(self, path: Path) -> dict[str, Any]:
        return {}

    @contextmanager
    def _source(self, path: Path) -> Iterator[str]:
        with path.open("rb") as file:
            if not re.match(self.start, file.read(4096)):
                raise ValueError("it does not start as such a file does")
        with settled(path) as whole, tempfile.TemporaryDirectory() as scratch:
            if "!" not in str(whole):  # at which pyogrio would split the path
                yield str(whole)
                return
            for part in (x for x in whole.parent.iterdir() if x.stem == whole.stem):
                shutil.copyfile(part, Path(scratch, part.name.replace("!", "_")))
            yield str(Path(scratch, whole.name.replace("!", "_")))


def _read(source: str, key: str, **options: Any) -> Layer:
    """With the features' own numbers under the title `key`, if there is one."""
    import pyarrow.compute
    import pyogrio.raw

    meta, table = pyogrio.raw.read_arrow(source, return_fids=bool(key), **options)
    titles, columns, shapes = table.column_names, table.columns, ()
    if meta["geometry_type"]:
        titles, columns, shapes = titles[:-1], columns[:-1], columns[-1].combine_chunks()
        shapes = getattr(shapes, "storage", shapes)
        codes = pyarrow.compute.binary_slice(shapes, 1, 5).unique().drop_null().to_pylist()
        if any((int.from_bytes(x, "little") & 0xFFFF) % 1000 >= _FIRST_CURVE for x in codes):
            shapes = pyogrio.raw.read(source, columns=[], **options)[2]  # which makes them lines
    crs = meta["crs"] or ""
    is_undefined = any(word in crs.lower()[:60] for word in _UNDEFINED)
    return Layer(
        [key, *titles[1:]] if key else titles, columns, shapes, "" if is_undefined else crs
    )


@attrs.define
class GeoPackage(_GdalFormat):
    """GeoPackage (.gpkg): read and write."""

    suffixes: ClassVar[tuple[str, ...]] = (".gpkg",)
    start: ClassVar[bytes] = b"SQLite format 3"

    def layers(self, path: Path) -> dict[str, int]:
        """QGIS keeps its styles and projects in tables of the file."""
        found = super().layers(path)
        return {x: rows for x, rows in found.items() if x not in ("layer_styles", "qgis_projects")}

    def read(self, path: Path, layer: str) -> Layer:
        """SQLite lets a column of integers hold 0.83 or text, which GDAL would read as 0."""
        import pyarrow

        found = super().read(path, layer)
        titles, columns = list(found.titles or ()), list(found.columns)
        tests = {
            at: f"typeof({quoted(titles[at])}) IN ('text', '{'real' if is_whole else 'text'}')"
            for at, cells in enumerate(columns)
            if (is_whole := pyarrow.types.is_integer(cells.type))
            or pyarrow.types.is_floating(cells.type)
        }
        with opened(path) as database:
            query = (
                f"SELECT 1 FROM {quoted(layer)} WHERE {' OR '.join(tests.values()) or 0} LIMIT 1"
            )
            for at in tests if database.execute(query).fetchone() else ():
                rows = database.execute(
                    f"SELECT {quoted(titles[at])} FROM {quoted(layer)} NOT INDEXED"
                )
                columns[at] = [cell for (cell,) in rows]
        return attrs.evolve(found, columns=columns)

    def write(self, path: Path, layer: Layer) -> None:
        import pyogrio.errors

        try:
            _write(path, layer, layer.crs or None)
        except pyogrio.errors.CRSError:
            warnings.warn(
                f"GDAL does not know the coordinate system '{layer.crs[:60]}'. Set it in your GIS.",
                stacklevel=1,
            )
            path.unlink(missing_ok=True)
            _write(path, layer, None)


def _write(path: Path, layer: Layer, crs: str | None) -> None:
    import pyogrio.raw

    titles, shapes = list(layer.titles or ()), layer.wkb()
    names = {"FID": "fid", "GEOMETRY_NAME": "geom"}
    for key in names:
        while names[key] in map(str.lower, titles):
            names[key] += "_"
    geometry: Any = np.array(shapes, dtype=object) if shapes else None
    kind = _kind({int.from_bytes(x[1:5], "little") for x in shapes if x}) if shapes else None
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")
        pyogrio.raw.write(
            str(path),
            geometry,
            [np.asarray(column) for column in layer.columns],
            titles,
            layer=path.stem,
            driver="GPKG",
            geometry_type=kind,
            promote_to_multi=bool(kind and kind.startswith("Multi")),
            crs=crs,
            dataset_options={"VERSION": "1.2"},  # older GIS programs warn of later ones
            layer_options=names,
        )


def _kind(codes: set[int]) -> str:
    """GDAL's name for a layer of these WKB types, whose thousands are 1 for Z."""
    kinds, axes = {code % 1000 for code in codes}, {code // 1000 for code in codes}
    if not kinds <= {_LINE, _MULTI_LINE} or axes - {0, 1}:
        return "Unknown"
    return "Multi" * (_MULTI_LINE in kinds) + "LineString" + " Z" * (1 in axes)


@attrs.define
class Dbf(_GdalFormat):
    """A dBASE table (.dbf), as a shapefile has: read."""

    suffixes: ClassVar[tuple[str, ...]] = (".dbf",)
    companions: ClassVar[tuple[str, ...]] = (".cpg",)
    start: ClassVar[bytes] = rb"(?s)[\x02-\x05\x30-\x32\x83\x8b\xf5].[\0-\x0c][\0-\x1f]"

    encoding: str | None = attrs.field(default=None, init=False)

    def layers(self, path: Path) -> dict[str, int]:
        if path.suffix.lower() == ".dbf" and path.stat().st_size < _stated_size(path):
            raise ValueError("it has been cut")
        return super().layers(path)

    def _options(self, path: Path) -> dict[str, Any]:
        has_own = any(path.with_suffix(x).exists() for x in (".cpg", ".CPG"))
        return {} if has_own else {"encoding": self.encoding}


@attrs.define
class Shapefile(Dbf):
    """Shapefile (.shp): read."""

    suffixes: ClassVar[tuple[str, ...]] = (".shp",)
    companions: ClassVar[tuple[str, ...]] = (".dbf", ".shx", ".prj", ".cpg")
    start: ClassVar[bytes] = rb"\0\0\x27\x0a"

    def layers(self, path: Path) -> dict[str, int]:
        """GDAL reads a cut shapefile as far as it goes, so its parts are checked first."""
        parts = {x.suffix.lower(): x for x in path.parent.iterdir() if x.stem == path.stem}
        for suffix in (".shp", ".shx", ".dbf"):
            if suffix not in parts:
                raise ValueError(f"its {suffix} file is missing")
            if parts[suffix].stat().st_size < _stated_size(parts[suffix]):
                raise ValueError(f"its {suffix} file has been cut")
        shapes = (parts[".shx"].stat().st_size - 100) // 8
        with parts[".dbf"].open("rb") as file:
            if (rows := int.from_bytes(file.read(8)[4:], "little")) != shapes:
                raise ValueError(f"it has {shapes:,} shapes, and its .dbf file {rows:,} rows")
        return super().layers(path)


def _stated_size(path: Path) -> int:
    with path.open("rb") as file:
        head = file.read(32)
    if path.suffix.lower() != ".dbf":
        return max(2 * int.from_bytes(head[24:28], "big"), 100)
    rows, start, width = (int.from_bytes(x, "little") for x in (head[4:8], head[8:10], head[10:12]))
    return max(start + rows * width, 32)


@attrs.define
class GeoJson(_GdalFormat):
    """GeoJSON (.geojson, .json): read."""

    suffixes: ClassVar[tuple[str, ...]] = (".geojson", ".json")
    start: ClassVar[bytes] = rb"(\xef\xbb\xbf)?\s*\{"

    def layers(self, path: Path) -> dict[str, int]:
        return {path.stem: 0}

    def read(self, path: Path, layer: str) -> Layer:
        needed = _MEMORY_PER_BYTE * path.stat().st_size
        require_memory(needed, f"Reading {path}", "Convert it to a GeoPackage.")
        with self._source(path) as source:
            return _read(f"GeoJSON:{source}", "id" if _numbers_its_features(path) else "")


def _numbers_its_features(path: Path) -> bool:
    """GDAL makes a column of a feature's id only where that is text."""
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        text = file.read(2**24)
    if not (start := re.search(r'"features"\s*:\s*\[\s*(?=\{)', text)):
        return False
    first = json.JSONDecoder().raw_decode(text, start.end())[0]
    own = map(str.lower, first.get("properties") or ())
    return isinstance(first.get("id"), int) and first["id"] >= 0 and "id" not in own


@hookimpl
def tapkit_table_formats() -> dict[str, type[TableFormat]]:
    return {"gpkg": GeoPackage, "shapefile": Shapefile, "dbf": Dbf, "geojson": GeoJson}
