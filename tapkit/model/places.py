"""Coordinates."""

import re
from typing import Any

import numpy as np

from tapkit.arrays import AnyArray, FloatArray
from tapkit.model.geometry import drawable, shapely

Places = dict[Any, tuple[float, float]]  # the x and y of each node

_EARTH_KM = 6371.0088
# As a bare number, EPSG:3735, a URN or a URL, or PROJ's +init=, with any + part after it.
_EPSG = re.compile(
    r"(?:(?:\S*[:/=])?epsg(?:[:/][\d.]*[:/]|\s*:?\s*))?(\d{4,6})(?:\s*\+.*)?", re.IGNORECASE
)
# WGS 84, with and without heights, and the datums that stay within a metre or two of it.
_DEGREE_CODES = {"4326", "4979", "4269", "4258", "4283", "7844", "4617", "4674", "6318", "6668"}
_DEGREE_CODES |= {"4167", "4171", "4490"}
_DEGREE_NAMES = re.compile(
    r"|(.*\W)?crs:?8[34]h?|(gcs_)?wgs[ _-]?(19)?84|nad ?83|etrs ?89"
    r"|.*\+proj=(longlat|latlong|lonlat|latlon)\b.*|(geogcs|geogcrs)\s*\[.*",
    re.IGNORECASE | re.DOTALL,
)


def crs_text(crs: object) -> str:
    """From text, an EPSG code or a pyproj system. None is no name."""
    return "" if crs is None else str(crs)


def epsg_code(crs: str) -> str | None:
    match = _EPSG.fullmatch(crs.strip())
    return match[1] if match else None


def names_longitude_latitude(crs: str) -> bool:
    """Whether a coordinate system is in degrees. One with no name may be."""
    return epsg_code(crs) in _DEGREE_CODES or bool(_DEGREE_NAMES.fullmatch(crs.strip()))


def is_longitude_latitude(x: FloatArray, y: FloatArray) -> bool:
    """As far as the range of the numbers can tell."""
    return bool(np.abs(x).max() <= 180 and np.abs(y).max() <= 90)


def are_degrees(places: FloatArray, crs: str) -> bool:
    """By both the name and the numbers. The small whole numbers of a sketch do not count."""
    is_sketch = not crs and (places == places.round()).all()
    return not is_sketch and names_longitude_latitude(crs) and is_longitude_latitude(*places.T)


def standard_name(crs: str) -> str:
    """As GIS libraries take it."""
    return f"EPSG:{crs.strip()}" if crs.strip().isdigit() else crs


def great_circle_km(a: FloatArray, b: FloatArray) -> FloatArray:
    """Between rows of longitude and latitude."""
    (east, north), (other_east, other_north) = np.radians(a).T, np.radians(b).T
    across = np.cos(north) * np.cos(other_north) * np.sin((other_east - east) / 2) ** 2
    half_chord = np.sqrt(np.sin((other_north - north) / 2) ** 2 + across)
    return np.asarray(2 * _EARTH_KM * np.arcsin(np.minimum(half_chord, 1)))


def on_a_plane(points: FloatArray, latitude: float | None) -> FloatArray:
    """Degrees near this latitude become metres. With none, the points are flat already."""
    if latitude is None:
        return points
    return np.asarray(1000 * _EARTH_KM * np.radians(points) * (np.cos(np.radians(latitude)), 1))


def km_along(lines: AnyArray, crs: str) -> FloatArray | None:
    """On the globe, with NaN where there is no line. None if the coordinates cannot be placed."""
    parts, owners = shapely.get_parts(drawable(lines), return_index=True)
    points, part = shapely.get_coordinates(parts, return_index=True)
    if not len(points) or (degrees := _in_degrees(points, crs)) is None:
        return None
    steps = great_circle_km(degrees[:-1], degrees[1:]) * (np.diff(part) == 0)
    totals = np.bincount(owners[part[1:]], steps, len(lines))
    return np.where(np.isin(np.arange(len(lines)), owners), totals, np.nan)


def _in_degrees(points: FloatArray, crs: str) -> FloatArray | None:
    if names_longitude_latitude(crs) and "grad" not in crs.lower():
        return points if are_degrees(points, crs) else None
    try:
        import pyproj

        system = pyproj.CRS(standard_name(crs))
        to_angles = pyproj.Transformer.from_crs(system, system.geodetic_crs, always_xy=True)
        radians = system.geodetic_crs.axis_info[0].unit_conversion_factor  # some datums use grads
        return np.asarray(np.degrees(radians) * np.column_stack(to_angles.transform(*points.T)))
    except (ImportError, RuntimeError):
        return None


def is_same_system(a: str, b: str) -> bool:
    """As far as their names can tell. One with no name may be any."""
    in_degrees = names_longitude_latitude(a) and names_longitude_latitude(b)
    return not (a and b) or in_degrees or (epsg_code(a) or a) == (epsg_code(b) or b)
