"""A result's links together with the user's own columns and shapes."""

import importlib
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from tapkit.arrays import AnyArray
from tapkit.errors import InputError
from tapkit.model.geometry import wkb_of
from tapkit.model.places import standard_name

Table = Mapping[str, AnyArray]


def joined(
    first: Table, second: Table, reserved: Iterable[str] = ("geometry",)
) -> dict[str, AnyArray]:
    """A title that is taken, in any case, gets `_input`. A column that repeats is left out."""
    table, taken = dict(first), {title.lower() for title in (*first, *reserved)}
    for title, column in second.items():
        if title in first and _are_equal(first[title], column):
            continue
        while title.lower() in taken:
            title += "_input"
        taken.add(title.lower())
        table[title] = column
    return table


def _are_equal(a: AnyArray, b: AnyArray) -> bool:
    return np.array_equal(a, b, equal_nan=a.dtype.kind == b.dtype.kind == "f")


def shapes(links: Table, nodes: Table, geometry: Table) -> list[str]:
    rows = zip(*(nodes[name].tolist() for name in ("node_id", "x", "y") if nodes), strict=True)
    places = {str(node): f"{x!r} {y!r}" for node, x, y in rows}
    ends = [
        [places.get(str(x)) for x in links[end].tolist()] for end in ("from_node_id", "to_node_id")
    ]
    own = geometry.get("geometry", [""] * len(ends[0]))
    return [
        shape or (f"LINESTRING ({tail}, {head})" if tail and head else "")
        for shape, tail, head in zip(own, *ends, strict=True)
    ]


def data_frame(table: Table) -> Any:
    return _imported("pandas").DataFrame({title: x.copy() for title, x in table.items()})


def geo_frame(table: Table, wkts: list[str], crs: str) -> Any:
    geopandas = _imported("geopandas")
    lines = geopandas.GeoSeries.from_wkb(list(map(wkb_of, wkts)))
    frame = geopandas.GeoDataFrame(data_frame(table), geometry=lines)
    try:
        return frame.set_crs(standard_name(crs)) if crs else frame
    except RuntimeError:
        warnings.warn(f"The coordinate system '{crs[:60]}' is unknown. Use set_crs.", stacklevel=3)
        return frame


def _imported(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError:
        raise InputError(f"This needs {name}. Install it, or the extra 'frames'.") from None
