"""Points and lines, through shapely. tapkit keeps them as WKT, and GIS files hold them as WKB."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from tapkit.arrays import AnyArray, FloatArray, IntArray
from tapkit.imports import OnDemand

shapely = OnDemand("shapely")

POINT, LINE, MULTI_LINE = 0, 1, 5  # shapely's numbers for them
Line = list[tuple[float, float]]

_ALL_DIGITS = 25  # shapely's "full" precision drops the seventeenth


def shapes_of(cells: Iterable[Any]) -> AnyArray:
    """shapely's geometries, from those, WKB or WKT. Anything else becomes None."""
    cells = np.fromiter(cells, object)
    shapes = _only(shapely.is_geometry(cells), cells)
    is_wkb = np.array([isinstance(x, bytes) for x in cells], bool)
    is_wkt = np.array([isinstance(x, str) and x != "" for x in cells], bool)
    texts = [x.rpartition(";")[2] for x in cells[is_wkt]]  # PostGIS starts with SRID=4326;
    with np.errstate(invalid="ignore"):
        shapes[is_wkb] = shapely.from_wkb(cells[is_wkb], on_invalid="ignore")
        shapes[is_wkt] = shapely.from_wkt(np.array(texts, object), on_invalid="ignore")
    return _only(~shapely.is_empty(shapes), shapes)


def wkt_of(cells: Iterable[Any]) -> AnyArray:
    """Text stays as it is, and a cell without a geometry becomes ""."""
    texts = np.fromiter(cells, object)
    others = np.array([not isinstance(x, str) for x in texts], bool)
    if others.any():
        written = shapely.to_wkt(shapes_of(texts[others]), rounding_precision=_ALL_DIGITS)
        texts[others] = np.where(written.astype(bool), written, "")
    return texts


def wkb_of(cells: Iterable[Any]) -> list[bytes | None]:
    """None for a cell that is no point or line."""
    return list(shapely.to_wkb(drawable(shapes_of(cells)), flavor="iso", byte_order=1))


def drawable(shapes: AnyArray) -> AnyArray:
    """With None in place of all but points and lines of finite size."""
    is_fit = np.isin(shapely.get_type_id(shapes), (POINT, LINE, MULTI_LINE))
    vertices, rows = shapely.get_coordinates(shapes, return_index=True)
    is_fit[rows[~np.isfinite(vertices).all(axis=1)]] = False
    return _only(is_fit, shapes)


def vertices_of(shapes: AnyArray) -> tuple[FloatArray, IntArray]:
    """The x and y of all vertices, and where each shape's start, with the end of the last."""
    vertices, rows = shapely.get_coordinates(drawable(shapes), return_index=True)
    return vertices, np.searchsorted(rows, np.arange(len(shapes) + 1))


def lines_of(cells: Iterable[Any]) -> list[Line]:
    """Each cell's vertices, through all its parts."""
    vertices, starts = vertices_of(shapes_of(cells))
    points = list(zip(*vertices.T.tolist(), strict=True))
    return list(map(points.__getitem__, map(slice, starts.tolist(), starts[1:].tolist())))


def ends_of(shapes: AnyArray) -> FloatArray:
    """As [shape, first or last, x or y], with NaN where there is no line."""
    vertices, starts = vertices_of(shapes)
    ends, is_line = np.full((len(shapes), 2, 2), np.nan), np.diff(starts) > 1
    ends[is_line] = vertices[np.column_stack([starts[:-1], starts[1:] - 1])[is_line]]
    return ends


def _only(is_kept: AnyArray, shapes: AnyArray) -> AnyArray:
    return np.where(is_kept, shapes, np.array(None))
