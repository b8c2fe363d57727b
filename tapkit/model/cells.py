"""A network's columns, from whatever Python holds them in. Each converter makes its own copy."""

from __future__ import annotations  # or help() spells out all of ArrayLike

import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tapkit.arrays import AnyArray, FloatArray, read_only
from tapkit.errors import InputError
from tapkit.model.ids import as_ids, is_blank


def floats(values: ArrayLike, what: str) -> FloatArray:
    """Not always a copy. A masked value is blank, and a span of time has no unit to give it in."""
    try:
        if np.asarray(values).dtype.kind in "mMc":
            raise TypeError("they are dates, spans of time or complex numbers")
        if isinstance(values, np.ma.MaskedArray):
            return np.asarray(np.ma.filled(values.astype(float), np.nan))
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must be numbers: {error}.") from error


def numbers(values: ArrayLike) -> FloatArray:
    return read_only(floats(values, "A link's figures").copy())


def ids_in_order(values: ArrayLike) -> AnyArray:
    if isinstance(values, set | frozenset | Mapping):
        raise InputError(f"A column of ids is a {type(values).__name__}. Give a list or an array.")
    return as_ids(values)


def names(values: Any) -> AnyArray:
    return _texts(values, lambda cell: _text(cell, "the name of a delay function"))


def shapes(values: Any) -> AnyArray:
    return _texts(values, _shape)


def uses(values: Any) -> AnyArray:
    """A link's uses may also be a list or a set of words. A set alone stands for every link."""
    return _texts(_uses(values) if isinstance(values, set | frozenset) else values, _uses)


def nodes_by_zone(zone_nodes: Mapping[Any, Any] | None) -> dict[Any, list[Any]]:
    return {zone: as_ids(nodes).tolist() for zone, nodes in (zone_nodes or {}).items()}


def places(coordinates: Mapping[Any, Any] | None) -> dict[Any, tuple[float, float]]:
    try:
        return {node: (float(x), float(y)) for node, (x, y) in (coordinates or {}).items()}
    except (TypeError, ValueError) as error:
        raise InputError(f"Give each node's coordinates as an x and a y: {error}.") from error


def _is_several(values: object) -> bool:
    is_scalar = isinstance(values, str | bytes) or getattr(values, "ndim", None) == 0
    return isinstance(values, Iterable) and not is_scalar


def _texts(values: Any, convert: Callable[[object], str]) -> AnyArray:
    if not _is_several(values):
        return np.array(convert(values.item() if hasattr(values, "item") else values), dtype=object)
    return np.array([x.strip() if type(x) is str else convert(x) for x in values], dtype=object)


def _text(cell: object, wanted: str) -> str:
    if isinstance(cell, bytes) and cell.isascii() and b"\0" not in cell:
        cell = cell.decode()
    if not (isinstance(cell, str) or is_blank(cell)):
        raise InputError(f"A link has {repr(cell)[:60]} where it needs {wanted}. Give text.")
    return cell.strip() if isinstance(cell, str) else ""


def _shape(cell: object) -> str:
    """Shapely's geometries give their own WKT. No flow depends on a shape, so none is refused."""
    try:
        return _text(getattr(cell, "wkt", cell), "a geometry")
    except InputError:
        warnings.warn("Links' geometry is left out where it is not WKT text.", stacklevel=1)
        return ""


def _uses(cell: Any) -> str:
    wanted = "its allowed uses, such as 'car; bus'"
    if not _is_several(cell) or isinstance(cell, Mapping):
        return _text(cell, wanted)
    if not (words := sorted(filter(None, (_text(each, wanted) for each in cell)))):
        raise InputError(
            "A link has an empty list of allowed uses. Give '' to open it to all, or 'none'."
        )
    return ";".join(words)
