"""The links' lines on a flat sheet, with north up."""

import itertools
import math
from collections.abc import Sequence

import attrs
import numpy as np

from tapkit.arrays import BoolArray, FloatArray, IntArray
from tapkit.model.geometry import Line
from tapkit.model.places import is_longitude_latitude, names_longitude_latitude

_GRID = 200_000  # steps across the network
_FAR_OUT = 4  # times the size of the bulk of it
_CLOSEST = 0.12  # of the whole, for the first view

Box = tuple[float, float, float, float]  # left, top, right, bottom


@attrs.frozen(eq=False)
class Drawing:
    points: IntArray  # [vertex, 2], link after link
    sizes: IntArray  # the vertices of each link; 0 if it has no place
    whole: Box
    first_view: Box

    @property
    def unplaced(self) -> int:
        return int(np.sum(self.sizes == 0))


def drawing_of(lines: Sequence[Line], crs: str, of_interest: BoolArray | None) -> Drawing | None:
    points = np.array(list(itertools.chain.from_iterable(lines)), float).reshape(-1, 2)
    link = np.repeat(np.arange(len(lines)), list(map(len, lines)))
    is_placed = ~np.isin(link, link[~np.isfinite(points).all(axis=1)])
    if not is_placed.any():
        return None
    points, link = points[is_placed] * (1, -1), link[is_placed]
    if names_longitude_latitude(crs) and is_longitude_latitude(*points.T):
        points[:, 0] *= math.cos(math.radians(np.median(points[:, 1])))
    low, high = _bounds(points)
    scale = _GRID / ((high - low).max() or 1.0)
    points = ((points - low) * scale).clip(-1e12, 1e12).round()

    is_end = np.diff(link, prepend=-1).astype(bool) | np.diff(link, append=-1).astype(bool)
    kept = is_end | np.diff(points, axis=0, prepend=0).any(axis=1)
    points, link = points[kept], link[kept]
    whole = first_view = _box(*_bounds(points), _GRID * _CLOSEST)
    if of_interest is not None and of_interest[link].any():
        first_view = _box(*_bounds(points[of_interest[link]]), _GRID * _CLOSEST)
        if max(first_view[2] - first_view[0], first_view[3] - first_view[1]) > _GRID * 0.6:
            first_view = whole
    return Drawing(points.astype(int), np.bincount(link, minlength=len(lines)), whole, first_view)


def _bounds(points: FloatArray) -> tuple[FloatArray, FloatArray]:
    """A few nodes that lie far out, as at (0, 0), must not shrink all the rest to a dot."""
    low, high = np.quantile(points, (0.01, 0.99), axis=0)
    reach = _FAR_OUT * (high - low).max()
    is_near = ((points >= low - reach) & (points <= high + reach)).all(axis=1)
    near = points[is_near] if reach else points
    return near.min(axis=0), near.max(axis=0)


def _box(low: FloatArray, high: FloatArray, least: float) -> Box:
    centre, half = (low + high) / 2, np.maximum(high - low, least) / 2
    (left, top), (right, bottom) = (centre - half).tolist(), (centre + half).tolist()
    return left, top, right, bottom
