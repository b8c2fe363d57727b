"""Matrices as an Open Matrix file."""

import io
from collections.abc import Mapping

import numpy as np

from tapkit.arrays import AnyArray, FloatArray
from tapkit.readers.omx import hdf5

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
        file["lookup/zone"] = np.char.encode(zones) if zones.dtype.kind == "U" else zones
    return content.getvalue()
