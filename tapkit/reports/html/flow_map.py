"""The map of the HTML report: its data and its markup. assets/map.js draws it."""

import json
import math
from html import escape

import numpy as np

from tapkit.arrays import FloatArray
from tapkit.errors import counted
from tapkit.model.ids import MISSING, positions
from tapkit.model.places import is_longitude_latitude
from tapkit.reports.html.charts import BANDS, key
from tapkit.results.result import Result

_EXTENT = 100_000


def flow_map(result: Result, title: str) -> str:
    """Empty where no link has coordinates at both ends."""
    if not result.nodes:
        return ""
    links = result.links
    tail, head = (
        positions(links[end], result.nodes["node_id"]) for end in ("from_node_id", "to_node_id")
    )
    placed = (tail != MISSING) & (head != MISSING)
    if not placed.any():
        return ""
    x, y = _projected(result.nodes["x"], result.nodes["y"])
    figures = [name for name, column in links.items() if column.dtype == float]
    data = {
        "x": x.tolist(),
        "y": y.tolist(),
        "tail": tail[placed].tolist(),
        "head": head[placed].tolist(),
        # Ids travel as text: JavaScript's numbers would round the long ones.
        "nodeIds": result.nodes["node_id"].astype(str).tolist(),
        "linkIds": links["link_id"][placed].astype(str).tolist(),
        "figures": {name: np.nan_to_num(links[name][placed]).round(3).tolist() for name in figures},
        "bands": [[min(end, 1e300), colour] for end, colour in BANDS],
    }
    starts = (0, *(end for end, _ in BANDS))
    keys = "".join(
        key(colour, f"{start:g} to {end:g}" if end < math.inf else f"{start:g} or more")
        for start, (end, colour) in zip(starts, BANDS, strict=False)
    )
    absent = (
        ""
        if placed.all()
        else f" Not drawn, for want of coordinates: {counted((~placed).sum(), 'link')}."
    )
    payload = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    return (
        f'<section class="wide"><h2>{escape(title)}</h2>'
        '<div id="map"><canvas></canvas><div id="tip" hidden></div><div id="zoom">'
        '<button id="in" aria-label="Zoom in">+</button>'
        '<button id="out" aria-label="Zoom out">−</button><button id="fit">Fit</button></div></div>'
        f'<p class="legend">Volume / capacity: {keys}</p><p class="hint">Width shows flow. '
        f"Scroll to zoom, drag to pan, and point at a link for its figures.{absent}</p>"
        f'<script id="map-data" type="application/json">{payload}</script></section>'
    )


def _projected(x: FloatArray, y: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Whole numbers from 0 to _EXTENT, with north up."""
    if is_longitude_latitude(x, y):
        x = x * math.cos(math.radians(y.mean()))
    scale = _EXTENT / (max(np.ptp(x), np.ptp(y)) or 1.0)
    return ((x - x.min()) * scale).round().astype(int), ((y.max() - y) * scale).round().astype(int)
