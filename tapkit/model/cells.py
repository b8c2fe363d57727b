"""A network's columns, from whatever Python holds them in. Each converter makes its own copy."""

from __future__ import annotations  # or help() spells out all of ArrayLike

import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tapkit.arrays import AnyArray, FloatArray, read_only
from tapkit.errors import InputError
from tapkit.model.geometry import wkt_of
from tapkit.model.ids import as_ids, is_blank
from tapkit.model.places import Places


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
    """No flow depends on a shape, so none is refused."""
    if not _is_several(values):
        return shapes([values.item() if hasattr(values, "item") else values]).reshape(())
    cells = values.tolist() if isinstance(values, np.ndarray) else list(values)
    with suppress(TypeError):  # the quick way, where all are text
        return np.fromiter(map(str.strip, cells), object, len(cells))
    cells = [x.decode() if isinstance(x, bytes) and x[:1].isalpha() else x for x in cells]
    texts = wkt_of(cells)
    if not all(
        text or cell == "" or is_blank(cell) for cell, text in zip(cells, texts, strict=True)
    ):
        warnings.warn("Links' geometry is left out where it is not WKT or WKB.", stacklevel=1)
    return texts


def uses(values: Any) -> AnyArray:
    """A link's uses may also be a list or a set of words. A set alone stands for every link."""
    return _texts(_uses(values) if isinstance(values, set | frozenset) else values, _uses)


def own_columns(columns: Mapping[Any, Any]) -> dict[str, AnyArray]:
    return {str(title): read_only(own_column(cells)) for title, cells in columns.items()}


def own_column(cells: Any) -> AnyArray:
    """Whole numbers, floats or text, whichever keeps the values. A blank is NaN or ""."""
    if not (isinstance(cells, np.ndarray) and cells.ndim == 1):
        is_plain = getattr(getattr(cells, "dtype", None), "isbuiltin", False)
        cells = np.asarray(cells) if is_plain else np.fromiter(cells, object)
    if cells.dtype.kind in "if" or (cells.dtype.kind == "u" and cells.max(initial=0) < 2**63):
        # By way of text, a single-precision 0.1 stays 0.1.
        exact = cells.astype(str) if cells.dtype == np.float32 else cells
        return np.array(exact, float if cells.dtype.kind == "f" else np.int64)
    values = cells.astype(str).tolist() if cells.dtype.kind in "Mm" else cells.tolist()
    if set(map(type, values)) <= {str}:
        return np.array(values, dtype=object)
    filled = [x for x in values if not (is_blank(x) or (isinstance(x, str) and not x))]
    if filled and all(isinstance(x, Real) and not isinstance(x, bool) for x in filled):
        is_whole = all(isinstance(x, Integral) for x in filled) and len(filled) == len(values)
        if all(isinstance(x, float) or abs(x) < 2 ** (63 if is_whole else 53) for x in filled):
            numbers = [np.nan if is_blank(x) or isinstance(x, str) else x for x in values]
            return np.array(numbers, np.int64 if is_whole else float)
    return np.array(list(map(cell_text, values)), dtype=object)


def patched_column(cells: Sequence[Any]) -> AnyArray:
    """Whole numbers with a None among them become text, since an id of 7 must not turn to 7.0."""
    kinds = set(map(type, cells))
    return own_column(list(map(cell_text, cells)) if kinds == {int, type(None)} else cells)


def cell_text(cell: object) -> str:
    if is_blank(cell):
        return ""
    if isinstance(cell, float):
        return repr(float(cell)).removesuffix(".0")
    return cell.decode(errors="backslashreplace") if isinstance(cell, bytes) else str(cell)


def nodes_by_zone(zone_nodes: Mapping[Any, Any] | None) -> dict[Any, list[Any]]:
    return {zone: as_ids(nodes).tolist() for zone, nodes in (zone_nodes or {}).items()}


def places(coordinates: Mapping[Any, Any] | None) -> Places:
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
    cells = values.tolist() if isinstance(values, np.ndarray) else list(values)
    with suppress(TypeError):  # the quick way, where all are text
        return np.fromiter(map(str.strip, cells), object, len(cells))
    return np.array([x.strip() if type(x) is str else convert(x) for x in cells], dtype=object)


def _text(cell: object, wanted: str) -> str:
    if isinstance(cell, bytes) and cell.isascii() and b"\0" not in cell:
        cell = cell.decode()
    if not (isinstance(cell, str) or is_blank(cell)):
        raise InputError(f"A link has {repr(cell)[:60]} where it needs {wanted}. Give text.")
    return cell.strip() if isinstance(cell, str) else ""


def _uses(cell: Any) -> str:
    wanted = "its allowed uses, such as 'car; bus'"
    if not _is_several(cell) or isinstance(cell, Mapping):
        return _text(cell, wanted)
    if not (words := sorted(filter(None, (_text(each, wanted) for each in cell)))):
        raise InputError(
            "A link has an empty list of allowed uses. Give '' to open it to all, or 'none'."
        )
    return ";".join(words)
