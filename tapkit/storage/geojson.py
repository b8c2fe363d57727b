"""Flows as GeoJSON. Each line runs the way of its link."""

import json
import math
import warnings
from typing import Any

import numpy as np

from tapkit.errors import counted
from tapkit.model.geometry import line_of
from tapkit.model.places import epsg_code, is_longitude_latitude, names_longitude_latitude
from tapkit.results.frames import joined
from tapkit.results.result import Result


def to_geojson(result: Result) -> str:
    lines, table = _lines(result), joined(result.links, result.link_attributes)
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "LineString", "coordinates": line} if line else None,
            "properties": {
                k: x if isinstance(x, str) or math.isfinite(x) else None
                for k, x in zip(table, row, strict=True)
            },
        }
        for line, *row in zip(lines, *(column.tolist() for column in table.values()), strict=True)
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


def _lines(result: Result) -> list[list[tuple[float, float]]]:
    nodes = result.nodes
    rows = zip(*(nodes[name].tolist() for name in ("node_id", "x", "y") if nodes), strict=True)
    places = {str(node): (x, y) for node, x, y in rows}
    lines = [line if len(line) > 1 else [] for line in map(line_of, result.shapes())]
    for line, tail in zip(lines, result.links["from_node_id"], strict=True):
        start = places.get(str(tail))
        if line and start and math.dist(start, line[-1]) < math.dist(start, line[0]):
            line.reverse()
    return lines
