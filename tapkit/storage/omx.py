"""Matrices as an Open Matrix file."""

import io
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from tapkit.arrays import AnyArray, FloatArray
from tapkit.limits import require_memory
from tapkit.tables.omx import hdf5, opened, zone_count

_CHUNK_CELLS = 2**16


def to_omx(matrices: Mapping[str, FloatArray], zones: AnyArray) -> bytes:
    content, count = io.BytesIO(), len(zones)
    with hdf5().File(content, "w") as file:
        file.attrs["OMX_VERSION"] = np.bytes_("0.2")
        file.attrs["SHAPE"] = np.array([count, count], dtype=np.int32)
        data = file.create_group("data", track_order=True)
        chunks = (min(max(_CHUNK_CELLS // count, 1), count), count) if count else None
        for name, matrix in matrices.items():
            stored = data.create_dataset(
                name,
                data=matrix,
                chunks=chunks,
                compression="gzip",
                compression_opts=1,
                shuffle=True,
            )
            stored.attrs["CLASS"] = np.bytes_("CARRAY")  # or PyTables does not list it as a matrix
        file["lookup/zone"] = _lookup(zones)
    return content.getvalue()


def _lookup(zones: AnyArray) -> AnyArray:
    if zones.dtype.kind == "U":
        return np.char.encode(zones)
    narrow = zones.astype(np.int32)  # the Java OMX library cannot read wider ids
    return narrow if np.array_equal(narrow, zones) else zones


def from_omx(content: bytes, path: Path) -> tuple[dict[str, FloatArray], AnyArray]:
    """Every matrix of a file that `to_omx` wrote, and the zones."""
    with opened(path, content) as (matrices, lookups):
        count = max(zone_count(each, str(path)) for each in matrices.values())
        require_memory(8 * count**2 * len(matrices), f"Reading {path}", "Use a larger machine.")
        if (lookup := lookups["zone"]).shape != (count,):
            raise ValueError("it does not have one id for each zone")
        zones = np.char.decode(lookup[:]) if lookup.dtype.kind == "S" else lookup[:].astype(int)
        return {name: each[:] for name, each in matrices.items()}, zones
