"""A result's links together with the user's own columns and shapes."""

import importlib
import math
import warnings
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from tapkit.arrays import AnyArray
from tapkit.errors import InputError
from tapkit.model.geometry import Line, lines_of, wkb_of
from tapkit.model.places import standard_name

Columns = dict[str, AnyArray]
Table = Mapping[str, AnyArray]


class LinkTables:
    """What results and differences share: figures for each link, which can be put on a map."""

    __slots__ = ()
    links: Columns
    link_attributes: Columns
    nodes: Columns
    geometry: Columns

    def to_frame(self) -> Any:
        """A pandas data frame of the links: their results, and then your own columns."""
        table = joined(self.links, self.link_attributes)
        return _imported("pandas").DataFrame({title: x.copy() for title, x in table.items()})

    def to_geoframe(self) -> Any:
        """The same as a GeoDataFrame. A link with no geometry gets a line between its nodes."""
        geopandas, crs = _imported("geopandas"), self._crs
        lines = geopandas.GeoSeries.from_wkb(wkb_of(self.shapes()))
        frame = geopandas.GeoDataFrame(self.to_frame(), geometry=lines)
        try:
            return frame.set_crs(standard_name(crs)) if crs else frame
        except RuntimeError:
            warnings.warn(
                f"The coordinate system '{crs[:60]}' is unknown. Use set_crs.", stacklevel=2
            )
            return frame

    def shapes(self) -> list[str]:
        """Each link's own geometry as WKT, or else a line between its nodes, or else ""."""
        return [
            own or ("LINESTRING ({!r} {!r}, {!r} {!r})".format(*a, *b) if a and b else "")
            for own, a, b in self._places()
        ]

    def _lines(self) -> list[Line]:
        """Each runs the way of its link. It is empty where the link has no place."""
        shapes, tails, heads = zip(*self._places(), strict=True)
        lines = []
        for line, tail, head in zip(lines_of(shapes), tails, heads, strict=True):
            if len(line) < 2:
                line = [tail, head] if tail and head else []
            elif tail and math.dist(tail, line[-1]) < math.dist(tail, line[0]):
                line.reverse()
            lines.append(line)
        return lines

    def _places(self) -> Iterator[tuple[str, Any, Any]]:
        """Each link's own geometry, and the places of its nodes or None."""
        nodes = self.nodes
        rows = zip(*(nodes[name].tolist() for name in ("node_id", "x", "y") if nodes), strict=True)
        places = {str(node): (x, y) for node, x, y in rows}
        tails, heads = (
            [places.get(str(x)) for x in self.links[end].tolist()]
            for end in ("from_node_id", "to_node_id")
        )
        return zip(self.geometry.get("geometry", [""] * len(tails)), tails, heads, strict=True)

    @property
    def _crs(self) -> str:
        raise NotImplementedError


def joined(first: Table, second: Table, reserved: Iterable[str] = ("geometry",)) -> Columns:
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


def _imported(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError:
        raise InputError(f"This needs {name}. Install it, or the extra 'frames'.") from None
