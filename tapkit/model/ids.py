"""Users' ids: whole numbers where all of them are, and text otherwise."""

import numpy as np
from numpy.typing import ArrayLike

from tapkit.arrays import AnyArray, IntArray, read_only
from tapkit.errors import InputError

MISSING = -1


def as_ids(values: ArrayLike) -> AnyArray:
    ids = np.array(values, ndmin=1)
    if ids.dtype == object:
        ids = np.array(ids.tolist())
    if ids.ndim != 1:
        raise InputError(f"Ids must be a flat list, not an array of shape {ids.shape}.")
    if ids.dtype.kind == "f":
        unusable = ~(np.abs(ids) < 2**53) | (ids != np.round(ids))
        if unusable.any():
            raise InputError(f"{ids[unusable][0]} is not an id. Use whole numbers or text.")
    fits = ids.dtype.kind in "if" or (ids.dtype.kind == "u" and ids.max(initial=0) < 2**63)
    return read_only(ids.astype(np.int64 if fits else str, copy=False))


def alike(*ids: AnyArray) -> list[AnyArray]:
    """The same ids in one type, so that the number 7 matches the text "7"."""
    if any(each.dtype.kind == "U" and each.size for each in ids):
        return [each.astype(str, copy=False) for each in ids]
    return [each.astype(np.int64, copy=False) for each in ids]


def union(*ids: AnyArray) -> AnyArray:
    return read_only(np.unique(np.concatenate(alike(*ids))))


def positions(ids: AnyArray, among: AnyArray) -> IntArray:
    """Where each id stands in `among`, or MISSING."""
    if not among.size:
        return np.full(ids.size, MISSING)
    ids, among = alike(ids, among)
    order = np.argsort(among, kind="stable")
    found = order[np.searchsorted(among[order], ids).clip(max=among.size - 1)]
    return np.where(among[found] == ids, found, MISSING)
