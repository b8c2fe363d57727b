"""Flows for other tools: a TNTP flow file, and GeoJSON."""

import json
import math
import re
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np

from tapkit.arrays import AnyArray
from tapkit.errors import InputError, counted, suggest
from tapkit.model.places import epsg_code, is_longitude_latitude, names_longitude_latitude
from tapkit.results.result import Result

_FORMATS = ("tntp", "geojson")
_VERTEX = re.compile(r"[(,]\s*([-+.\deE]+)\s+([-+.\deE]+)")

Line = list[tuple[float, float]]


def require_exportable(formats: Iterable[str], node_ids: AnyArray, has_places: bool) -> None:
    for name in formats:
        if name not in _FORMATS:
            raise InputError(f"Unknown export '{name}'. {suggest(name, _FORMATS)}")
        if name == "tntp" and node_ids.dtype.kind != "i":
            raise InputError(
                "A TNTP file needs numbered nodes, and these have names. Use flows.csv."
            )
        if name == "geojson" and not has_places:
            raise InputError("GeoJSON needs coordinates. Add a node file, or a geometry column.")


def export_name(export: str) -> str:
    return f"flows.{export}"


def exported(result: Result, formats: Iterable[str]) -> dict[str, bytes]:
    formats = list(formats)
    nodes = np.append(result.links["from_node_id"], result.links["to_node_id"])
    require_exportable(formats, nodes, bool(result.nodes or result.geometry))
    writers = {"tntp": _tntp, "geojson": _geojson}
    return {export_name(name): writers[name](result).encode() for name in formats}


def _tntp(result: Result) -> str:
    columns = (
        result.links[name].tolist() for name in ("from_node_id", "to_node_id", "flow", "cost")
    )
    return "From\tTo\tVolume\tCost\n" + "".join(
        "\t".join(map(repr, row)) + "\n" for row in zip(*columns, strict=True)
    )


def _geojson(result: Result) -> str:
    lines = _lines(result)
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "LineString", "coordinates": line} if line else None,
            "properties": {
                k: None if x != x else x for k, x in zip(result.links, row, strict=True)
            },
        }
        for line, *row in zip(
            lines, *(column.tolist() for column in result.links.values()), strict=True
        )
    ]
    collection: dict[str, Any] = {"type": "FeatureCollection"}
    crs = result.record.problem.crs
    vertices = np.array([vertex for line in lines for vertex in line] or [(0, 0)])
    in_range = is_longitude_latitude(*vertices.T)
    if not (in_range and names_longitude_latitude(crs)):
        doubt = " in WGS 84, as far as tapkit knows their system" if in_range else ""
        collection["note"] = f"The coordinates are not longitude and latitude{doubt}."
        if code := epsg_code(crs):
            collection["crs"] = {
                "type": "name",
                "properties": {"name": f"urn:ogc:def:crs:EPSG::{code}"},
            }
        advice = f"The file names EPSG:{code}." if code else "Set their system in your GIS."
        warnings.warn(f"flows.geojson: {collection['note']} {advice}", stacklevel=4)
    if unplaced := sum(not line for line in lines):
        warnings.warn(
            f"flows.geojson: there is no geometry for {counted(unplaced, 'link')}.", stacklevel=4
        )
    return json.dumps(collection | {"features": features}, separators=(",", ":"))


def _lines(result: Result) -> list[Line]:
    """Each link's own geometry, turned to run from its first node; else a straight line."""
    nodes, links = result.nodes, result.links
    rows = zip(*(nodes[name].tolist() for name in ("node_id", "x", "y") if nodes), strict=True)
    places = {str(node): (x, y) for node, x, y in rows}
    shapes = result.geometry.get("geometry", [""] * len(result.flows))
    lines = []
    for shape, tail, head in zip(shapes, links["from_node_id"], links["to_node_id"], strict=True):
        start, end, line = places.get(str(tail)), places.get(str(head)), _vertices(shape)
        if not line:
            line = [start, end] if start and end else []
        elif start and math.dist(start, line[-1]) < math.dist(start, line[0]):
            line.reverse()
        lines.append(line)
    return lines


def _vertices(wkt: str) -> Line:
    try:
        line = [(float(x), float(y)) for x, y in _VERTEX.findall(wkt)]
    except ValueError:
        return []
    return line if len(line) > 1 and np.isfinite(line).all() else []
