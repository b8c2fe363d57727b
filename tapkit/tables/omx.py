"""Open Matrix files: HDF5 with matrices under /data, or /sparse, and zone ids under /lookup."""

import io
import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from tapkit import limits
from tapkit.arrays import AnyArray, FloatArray
from tapkit.errors import InputError
from tapkit.model.ids import as_ids
from tapkit.tables.ids import to_ids

SUFFIXES = (".omx", ".h5", ".hdf5")

_BLOCK_CELLS = 2**22
_BYTES_PER_PAIR = 120  # at the peak of reading and preparing


def hdf5() -> Any:
    try:
        import h5py
    except ImportError:
        raise InputError("OMX files need h5py. Install it, or the extra 'omx'.") from None
    return h5py


@contextmanager
def opened(
    file: Path, content: bytes | None = None
) -> Iterator[tuple[dict[str, Any], dict[str, Any]]]:
    """The matrices and the lookups, by name. `content` stands in for the file where it is given."""
    h5py = hdf5()
    try:
        with h5py.File(file if content is None else io.BytesIO(content), "r") as root:
            groups = _members(root, h5py.Group)
            matrices = _members(groups.get("data", {}), h5py.Dataset)
            matrices |= _members(groups.get("sparse", {}), h5py.Group)
            if not matrices:
                raise InputError(f"{file}: there is no matrix under /data. Give an OMX file.")
            yield matrices, _members(groups.get("lookup", {}), h5py.Dataset)
    except InputError:
        raise
    except (OSError, KeyError, ValueError, TypeError, RuntimeError) as error:
        fault = f"this is not a sound OMX file ({error}). Export it again."
        raise InputError(f"{file}: {fault}") from error


def _members(group: Any, kind: type) -> dict[str, Any]:
    """Links and external storage would have a file read other files."""
    own = (x for x in group if isinstance(group.get(x, getlink=True), hdf5().HardLink))
    return {
        name: member
        for name in own
        if isinstance(member := group[name], kind)
        and not (getattr(member, "external", None) or getattr(member, "is_virtual", False))
    }


def attribute(node: Any, name: str) -> str:
    """R writes each as an array of one."""
    values = np.ravel(node.attrs.get(name, []))
    value = values[0] if values.size == 1 else ""
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def zone_count(matrix: Any, place: str) -> int:
    if not hasattr(matrix, "shape"):
        count = len(matrix["row_index"]) - 1
        limits.require_within(count, limits.MAX_ZONES, "zones", place)
        return count
    shape = list(matrix.shape or ())
    limits.require_within(max(shape, default=0), limits.MAX_ZONES, "zones", place)
    if len(shape) != 2 or shape[0] != shape[1] or not shape[0] or matrix.dtype.kind not in "fiu":
        raise InputError(
            f"{place} has the shape {shape} and holds {matrix.dtype}. Give a square "
            "matrix of numbers."
        )
    needed = 24 * (matrix.chunks or (1,))[0] * shape[1]
    limits.require_memory(needed, f"Reading {place}", "Save it in smaller chunks.")
    return int(shape[0])


def zones_in(lookup: Any, count: int, place: str) -> AnyArray:
    is_vast = math.prod(lookup.chunks or ()) > _BLOCK_CELLS
    if is_vast or lookup.shape != (count,) or lookup.dtype.itemsize > limits.MAX_ID_LENGTH:
        raise InputError(
            f"{place} does not hold one id for each of the {count:,} zones. Export it again."
        )
    is_text = lookup.dtype.kind in "SO"
    zones = to_ids([x.strip() for x in lookup.asstr("utf-8")[:]]) if is_text else as_ids(lookup[:])
    if len(set(zones.tolist())) < count:
        raise InputError(f"{place} lists a zone twice. Choose a lookup with an id for each zone.")
    return zones


def cells_in(matrix: Any, place: str) -> tuple[AnyArray, AnyArray, FloatArray]:
    """The rows, columns and values of the cells that are not zero."""
    parts = (
        _dense_parts(matrix, place) if hasattr(matrix, "shape") else _sparse_parts(matrix, place)
    )
    rows, columns, values = map(np.concatenate, zip(*parts, strict=True))
    try:  # in the precision of the cells
        mark = np.array(
            attribute(matrix, "NA"), values.dtype if values.dtype.kind == "f" else float
        )
    except ValueError:
        return rows, columns, values.astype(float)
    is_missing = np.isnan(values) if np.isnan(mark) else values == mark
    return rows, columns, np.where(is_missing, 0.0, values).astype(float)


def _require_room(pairs: int, place: str) -> None:
    purpose = f"{place}, with at least {pairs:,} pairs,"
    limits.require_memory(_BYTES_PER_PAIR * pairs, purpose, "Drop the tiniest cells.")


def _dense_parts(matrix: Any, place: str) -> Iterator[tuple[AnyArray, ...]]:
    chunk, pairs = (matrix.chunks or (1,))[0], 0
    height = max(_BLOCK_CELLS // len(matrix) // chunk, 1) * chunk
    for first in range(0, len(matrix), height):
        block = matrix[first : first + height]
        _require_room(pairs := pairs + int(np.count_nonzero(block)), place)
        rows, columns = np.nonzero(block)
        yield rows + first, columns, block[rows, columns]


def _sparse_parts(group: Any, place: str) -> Iterator[tuple[AnyArray, ...]]:
    """As AequilibraE writes them: by compressed rows, with the pointers in row_index."""
    parts, zones = _members(group, hdf5().Dataset), np.arange(zone_count(group, place))
    _require_room(max(parts["data"].size, parts["col_index"].size), place)
    values, columns = parts["data"][:], parts["col_index"][:].astype(int)
    sizes = np.diff(parts["row_index"][:].astype(int))
    is_sound = sizes.sum() == len(values) == len(columns) and np.isin(columns, zones).all()
    if not is_sound or attribute(group, "FORMAT").lower() not in ("", "csr"):
        raise ValueError("its sparse matrix is not one of compressed rows")
    yield np.repeat(zones, sizes), columns, values
