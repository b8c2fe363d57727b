"""Open Matrix files: HDF5 with matrices under /data and zone ids under /lookup."""

import hashlib
import io
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from tapkit import limits
from tapkit.arrays import AnyArray, FloatArray
from tapkit.errors import InputError, suggest
from tapkit.model.faults import InputFile, Source
from tapkit.model.ids import as_ids
from tapkit.readers.reading import Reading
from tapkit.tables.ids import to_ids

_NAME = re.compile(r"(.*\.(?:omx|h5|hdf5))(?::(.*))?", re.IGNORECASE | re.DOTALL)
_BLOCK_CELLS = 2**22
_BYTES_PER_PAIR = 120  # at the peak of reading and preparing


def hdf5() -> Any:
    try:
        import h5py
    except ImportError:
        raise InputError("OMX files need h5py. Install it, or the extra 'omx'.") from None
    return h5py


def is_omx(path: Path) -> bool:
    return _NAME.fullmatch(str(path)) is not None


def split_name(path: Path) -> tuple[Path, list[str]]:
    """The file of `file.omx:name`, and the names after it."""
    match = _NAME.fullmatch(str(path))
    return (Path(match[1]), match[2].split(":") if match[2] else []) if match else (path, [])


def read_omx_pairs(path: Path, reading: Reading) -> tuple[AnyArray, AnyArray, FloatArray, Source]:
    """`file.omx:name` picks a matrix or a lookup, and `file.omx:matrix:lookup` both."""
    file, names = split_name(path)
    with opened(file) as (matrices, lookups):
        for name in set(names) - matrices.keys() - lookups.keys():
            raise InputError(
                f"{file} has no matrix '{name}'. {suggest(name, [*matrices, *lookups])}"
            )
        name = _pick(matrices, names, file, "matrices")
        count = zone_count(matrices[name], f"{file}:{name}")
        lookups = {
            key: each for key, each in lookups.items() if each.shape == (count,) or key in names
        } or lookups
        lookup = lookups and _pick(lookups, names, Path(f"{file}:{name}"), "lookups")
        zones = (
            _zones(lookups[lookup], count, f"{file}:{lookup}")
            if lookup
            else np.arange(1, count + 1)
        )
        rows, columns, trips = _cells(matrices[name], f"{file}:{name}")
    with file.open("rb") as stream:
        digest = hashlib.file_digest(stream, "sha256").hexdigest()
    reading.files[str(file)] = InputFile(str(file), digest)
    reading.chosen[f"Matrix {path.name}"] = f"'{name}', with zones from " + (
        f"'{lookup}'" if lookup else "1 up"
    )
    return zones[rows], zones[columns], trips, Source(InputFile(f"{file}:{name}", digest), None)


@contextmanager
def opened(
    file: Path, content: bytes | None = None
) -> Iterator[tuple[dict[str, Any], dict[str, Any]]]:
    """The matrices and the lookups, by name. `content` stands in for the file where it is given."""
    h5py = hdf5()
    if content is None and not file.is_file():
        raise InputError(f"{file}: No such file. Check the path.")

    def members(group: Any, kind: type) -> dict[str, Any]:
        # Links and external storage would have a file read other files.
        own = (name for name in group if isinstance(group.get(name, getlink=True), h5py.HardLink))
        found = {name: group[name] for name in own if isinstance(group[name], kind)}
        return {
            k: x for k, x in found.items() if kind is h5py.Group or not (x.external or x.is_virtual)
        }

    try:
        with h5py.File(file if content is None else io.BytesIO(content), "r") as root:
            groups = members(root, h5py.Group)
            data, lookup = (
                members(groups.get(name, {}), h5py.Dataset) for name in ("data", "lookup")
            )
            if not data:
                raise InputError(f"{file}: there is no matrix under /data. Give an OMX file.")
            yield data, lookup
    except InputError:
        raise
    except (OSError, KeyError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"{file}: this is not a sound OMX file ({error}). Export it again."
        ) from error


def _pick(choices: dict[str, Any], names: list[str], file: Path, plural: str) -> str:
    picked = [name for name in names if name in choices] or list(choices)
    if len(picked) > 1:
        raise InputError(
            f"{file} holds several {plural}: {', '.join(picked)}. Choose one, as in "
            f"{file}:{picked[0]}."
        )
    return picked[0]


def zone_count(matrix: Any, place: str) -> int:
    shape = list(matrix.shape or ())
    limits.require_within(max(shape, default=0), limits.MAX_ZONES, "zones", place)
    if len(shape) != 2 or shape[0] != shape[1] or not shape[0] or matrix.dtype.kind not in "fiu":
        raise InputError(
            f"{place} has the shape {shape} and holds {matrix.dtype}. Give a square "
            "matrix of numbers."
        )
    limits.require_memory(
        24 * (matrix.chunks or (1,))[0] * shape[1], f"Reading {place}", "Save it in smaller chunks."
    )
    return int(shape[0])


def _zones(lookup: Any, count: int, place: str) -> AnyArray:
    chunk = math.prod(lookup.chunks or ())
    if (
        lookup.shape != (count,)
        or lookup.dtype.itemsize > limits.MAX_ID_LENGTH
        or chunk > _BLOCK_CELLS
    ):
        raise InputError(
            f"{place} does not hold one id for each of the {count:,} zones. Export it again."
        )
    zones = (
        to_ids([x.strip() for x in lookup.asstr("utf-8")[:]])
        if lookup.dtype.kind in "SO"
        else as_ids(lookup[:])
    )
    if len(set(zones.tolist())) < count:
        raise InputError(f"{place} lists a zone twice. Choose a lookup with an id for each zone.")
    return zones


def _blocks(matrix: Any) -> Iterator[tuple[int, AnyArray]]:
    chunk = (matrix.chunks or (1,))[0]
    rows = max(_BLOCK_CELLS // len(matrix) // chunk, 1) * chunk
    return ((first, matrix[first : first + rows]) for first in range(0, len(matrix), rows))


def _cells(matrix: Any, place: str) -> tuple[AnyArray, ...]:
    """The cells that are not zero, and the diagonal, which keeps every zone listed."""
    if _BYTES_PER_PAIR * matrix.size > limits.available_memory():
        pairs = 0
        for _, block in _blocks(matrix):
            pairs += int(np.count_nonzero(block))
            limits.require_memory(
                _BYTES_PER_PAIR * pairs,
                f"{place}, with at least {pairs:,} pairs,",
                "Drop the tiniest cells.",
            )
    parts = []
    for first, block in _blocks(matrix):
        rows, columns = np.nonzero(
            (block != 0) | np.eye(len(block), len(matrix), first, dtype=bool)
        )
        parts.append((rows + first, columns, block[rows, columns].astype(float)))
    return tuple(map(np.concatenate, zip(*parts, strict=True)))
