"""Users' ids: whole numbers where all of them are, and text otherwise."""

from __future__ import annotations  # or help() spells out all of ArrayLike

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tapkit import limits
from tapkit.arrays import AnyArray, IntArray, read_only
from tapkit.errors import InputError

MISSING = -1
_BYTES_PER_CHARACTER = 4 * 6  # in an array, and in the copies that sorting and matching make
_WORTH_ASKING = 10**8  # bytes


def as_ids(values: ArrayLike | Iterable[Any]) -> AnyArray:
    is_typed = getattr(getattr(values, "dtype", None), "kind", "O") != "O"
    ids = np.array(values if is_typed else _id_list(values), ndmin=1)
    if ids.dtype == object:
        ids = np.array(_id_list(ids))
    if ids.dtype.kind == "U" and ids.itemsize > 4 * limits.MAX_ID_LENGTH:
        require_short_ids(ids.ravel().tolist(), ids.size)
    if ids.ndim != 1:
        raise InputError(f"Ids must be a flat list, not an array of shape {ids.shape}.")
    if ids.dtype.kind == "f":
        unusable = ~(np.abs(ids) < 2**53) | (ids != np.round(ids))
        if unusable.any():
            raise InputError(f"{ids[unusable][0]} is not an id. Use whole numbers or text.")
    fits = ids.dtype.kind in "if" or (ids.dtype.kind == "u" and ids.max(initial=0) < 2**63)
    return read_only(ids.astype(np.int64 if fits else str, copy=False))


def _id_list(values: Any) -> list[Any]:
    several = isinstance(values, Iterable) and not isinstance(values, str | bytes)
    cells = list(values) if several else [values]
    if set(map(type, cells)) <= {int}:
        return cells
    require_short_ids([cell for cell in cells if isinstance(cell, str | bytes)], len(cells))
    if any(map(is_blank, cells)):
        raise InputError("An id is missing: it is None or NaN. Give a whole number or text.")
    return cells


def is_blank(cell: object) -> bool:
    """Data frames mark a blank cell with None, NaN or a value of their own."""
    if isinstance(cell, float | np.floating):
        return bool(np.isnan(cell))
    return cell is None or type(cell).__name__ in ("NAType", "NaTType")


def require_short_ids(texts: Sequence[str | bytes], count: int) -> None:
    """In an array, every id takes the room of the longest."""
    longest = max(texts, key=len, default="")
    if len(longest) > limits.MAX_ID_LENGTH:
        raise InputError(
            f"The id {longest[:30]!r}... has {len(longest):,} characters, and tapkit's limit is "
            f"{limits.MAX_ID_LENGTH:,}. Shorten it."
        )
    if (needed := _BYTES_PER_CHARACTER * len(longest) * count) > _WORTH_ASKING:
        purpose = f"A list of {count:,} ids of up to {len(longest):,} characters"
        limits.require_memory(needed, purpose, "Use shorter ids.")


def alike(*ids: AnyArray) -> list[AnyArray]:
    """The same ids in one type, so that the number 7 matches the text "7"."""
    if any(each.dtype.kind == "U" and each.size for each in ids):
        return [each.astype(str, copy=False) for each in ids]
    return [each.astype(np.int64, copy=False) for each in ids]


def union(*ids: AnyArray) -> AnyArray:
    parts, count = alike(*ids), sum(map(len, ids))
    if not (count and all(_are_small(each, count) for each in parts if each.size)):
        ordered = np.sort(np.concatenate(parts))  # np.unique would hash them first, which is slower
        return read_only(np.append(ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]]))
    is_seen = np.zeros(count, bool)
    for each in parts:
        is_seen[each] = True
    return read_only(np.flatnonzero(is_seen))


def positions(ids: AnyArray, among: AnyArray) -> IntArray:
    """Where each id stands in `among`, or MISSING."""
    if not among.size:
        return np.full(ids.size, MISSING)
    ids, among = alike(ids, among)
    if _are_small(among, ids.size) and _are_small(ids, ids.size):
        places = np.full(max(ids.max(), among.max()) + 1, MISSING)
        distinct, first = np.unique(among, return_index=True)
        places[distinct] = first
        return places[ids]
    order = np.argsort(among, kind="stable")
    found = order[np.searchsorted(among[order], ids).clip(max=among.size - 1)]
    return np.where(among[found] == ids, found, MISSING)


def _are_small(ids: AnyArray, limit: int) -> bool:
    """Such ids can index a table, which is quicker than sorting or searching."""
    return ids.dtype.kind == "i" and ids.size > 0 and bool(0 <= ids.min() <= ids.max() < limit)


def equal_pairs(ours: AnyArray, theirs: AnyArray) -> tuple[IntArray, IntArray]:
    """The positions in each, for every pair of equal keys, in the order of ours."""
    order = np.argsort(theirs, kind="stable")
    starts, ends = (np.searchsorted(theirs[order], ours, side) for side in ("left", "right"))
    sizes = ends - starts
    limits.require_memory(48 * sizes.sum(), "Matching so many parallel links", "Remove some.")
    rows = np.repeat(np.arange(len(ours)), sizes)
    return rows, order[starts[rows] + np.arange(len(rows)) - (np.cumsum(sizes) - sizes)[rows]]
