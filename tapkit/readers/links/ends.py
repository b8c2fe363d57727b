"""The nodes of a layer that has no node ids: where its lines' ends meet."""

import numpy as np

from tapkit.arrays import AnyArray, FloatArray, IntArray
from tapkit.errors import counted
from tapkit.model.geometry import MULTI_LINE, ends_of, shapely
from tapkit.model.places import Places, are_degrees, on_a_plane
from tapkit.readers.columns import Columns
from tapkit.readers.reading import answer

_SAME_DEGREES, _SAME_METRES = 8, 3  # decimals
_NEAR = 1.0  # metres, or units of the coordinates
_NEAR_SHARE = 0.01  # of the typical line, for sketches in other units


def ends_from_geometry(
    columns: Columns, shapes: AnyArray, crs: str
) -> tuple[list[AnyArray], Places]:
    """The nodes are numbered from 1, in the order in which the lines reach them."""
    reading, lines = columns.reading, shapes.copy()
    has_parts = shapely.get_type_id(lines) == MULTI_LINE
    lines[has_parts] = shapely.line_merge(lines[has_parts], directed=True)
    points = ends_of(lines)
    if (is_unfit := np.isnan(points[:, 0, 0]) | (shapely.get_num_geometries(lines) > 1)).any():
        raise columns.table.error(
            is_unfit.argmax(),
            columns.all("geometry")[0].at,
            "With no node ids, each row needs a line in one piece.",
        )
    points = points.reshape(-1, 2)
    in_degrees = are_degrees(points, crs)
    rounded = points.round(_SAME_DEGREES if in_degrees else _SAME_METRES)
    nodes, firsts = _numbered(rounded[:, 0] + 1j * rounded[:, 1])
    middle = points[:, 1].mean() if in_degrees else None
    flat = on_a_plane(points, middle)
    if snap := reading.options.snap:
        nodes, firsts = _numbered(_joined(_near(flat[firsts], nodes, snap), len(firsts))[nodes])
    elif snap is None:
        drawn = shapely.transform(lines, lambda each: on_a_plane(each, middle))
        _ask_about_gaps(columns, drawn, flat[firsts], nodes, firsts // 2)
    reading.chosen["Nodes"] = f"{len(firsts):,}, where the lines' ends meet (--snap)"
    places = dict(enumerate(zip(*points[firsts].T.tolist(), strict=True), start=1))
    return [nodes[::2] + 1, nodes[1::2] + 1], places


def _numbered(keys: AnyArray) -> tuple[IntArray, IntArray]:
    """A number for each key, by first appearance, and where each number first appears."""
    _, firsts, same = np.unique(keys, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(firsts))[same], np.sort(firsts)


def _near(places: FloatArray, nodes: IntArray, distance: float) -> IntArray:
    """Pairs of nodes that are close together, and that no line joins."""
    points = shapely.points(places)
    pairs = shapely.STRtree(points).query(points, "dwithin", distance)
    pairs, joined = pairs[:, pairs[0] < pairs[1]], np.sort(nodes.reshape(-1, 2)).T
    return np.asarray(pairs[:, ~np.isin(*(x[0] * len(places) + x[1] for x in (pairs, joined)))])


def _joined(pairs: IntArray, count: int) -> IntArray:
    """For each node, the first of all that a chain of pairs leads to."""
    groups = np.arange(count)
    while (groups[pairs[0]] != groups[pairs[1]]).any():
        np.minimum.at(groups, pairs.ravel(), np.tile(groups[pairs].min(axis=0), 2))
    return groups


def _ask_about_gaps(
    columns: Columns, lines: AnyArray, places: FloatArray, nodes: IntArray, rows: IntArray
) -> None:
    near = float(f"{min(_NEAR, _NEAR_SHARE * np.median(shapely.length(lines))):.1g}")
    gaps, answers = _near(places, nodes, near)[0], [answer("leave them apart", snap=0)]
    if gaps.size:
        text = f"its end almost meets another, as at {counted(gaps.size, 'place')} in all."
        answers.insert(0, answer(f"join ends within {near:g} of each other", snap=near))
    else:
        dead_ends = np.flatnonzero(np.bincount(nodes) == 1)
        tips, touched = shapely.STRtree(lines).query(
            shapely.points(places[dead_ends]), "dwithin", near
        )
        own, theirs = (nodes.reshape(-1, 2)[x] for x in (rows[dead_ends[tips]], touched))
        gaps = dead_ends[tips[(own[:, :, None] != theirs[:, None]).all(axis=(1, 2))]]
        text = (
            f"it ends on another line, as at {counted(gaps.size, 'place')} in all. If "
            "those are junctions, split the lines there in your GIS."
        )
    if gaps.size:
        columns.reading.ask("lines", "", f"{columns.table.place(rows[gaps[0]])}: {text}", answers)
