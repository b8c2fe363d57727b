"""Open Matrix files: HDF5 with matrices under /data and zone ids under /lookup."""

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
from tapkit.errors import InputError, counted, suggest
from tapkit.model.faults import InputFile, Source
from tapkit.model.ids import as_ids
from tapkit.readers.draft import Pairs
from tapkit.readers.matrix_names import likeliest_matrices
from tapkit.readers.reading import Reading
from tapkit.tables.ids import to_ids

_NAME = re.compile(r"(.*\.(?:omx|h5|hdf5))(?::(.*))?", re.IGNORECASE | re.DOTALL)
_AXES = {"rows": ("row", "0"), "columns": ("col", "1")}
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


def _split_name(path: Path) -> tuple[Path, list[str]]:
    """The file of `file.omx:name`, and the names after it."""
    match = _NAME.fullmatch(str(path))
    return (Path(match[1]), match[2].split(":") if match[2] else []) if match else (path, [])


def read_omx_pairs(path: Path, reading: Reading, class_name: str | None = None) -> Pairs:
    """`file.omx:name` picks a matrix or a lookup, and `file.omx:matrix:lookup` both."""
    file, names = _split_name(path)
    with opened(file) as (matrices, lookups):
        if lost := next((x for x in names if x not in matrices and x not in lookups), None):
            raise InputError(
                f"{file} has no matrix '{lost}'. {suggest(lost, [*matrices, *lookups])}"
            )
        if not (wanted := [x for x in names if x in matrices]):
            wanted = likeliest_matrices(list(matrices), reading.options.period or "", class_name)
        name = _pick(matrices, wanted, file, "matrices")
        place = f"{file}:{name}"
        count = zone_count(matrices[name], place)
        keys = [_lookup_for(axis, lookups, names, count, place) for axis in _AXES]
        origins, destinations = (
            _zones(lookups[key], count, f"{file}:{key}") if key else np.arange(1, count + 1)
            for key in keys
        )
        rows, columns, trips = _cells(matrices[name], place)
        trips = _without_missing(trips, matrices[name], place, reading)
        others = [x for x in (*matrices, *lookups) if x not in (name, *keys)]
    digest = reading.record(file).sha256
    unread = reading.unread_layers.setdefault(file, others)
    unread[:] = [x for x in unread if x in others]
    zones = " and ".join(f"'{key}'" if key else "1 up" for key in dict.fromkeys(keys))
    topic = f"Matrix {path.name}" + (f" for {class_name}" if class_name and not names else "")
    reading.chosen[topic] = f"'{name}', with zones from {zones}"
    source = Source(InputFile(reading.shown(place), digest), None)
    return origins[rows], destinations[columns], trips, source


def _lookup_for(
    axis: str, lookups: dict[str, Any], names: list[str], count: int, place: str
) -> str:
    """A lookup's DIM says that it is only for the rows, or only for the columns."""
    fitting = {k: x for k, x in lookups.items() if x.shape == (count,) or k in names} or lookups
    own = {key: each for key, each in fitting.items() if _axis_of(each) in (axis, None)}
    choices = own or fitting  # the matrix is square, so the other axis's ids will do
    return _pick(choices, names, place, "lookups") if choices else ""


def _axis_of(lookup: Any) -> str | None:
    value = _attribute(lookup, "DIM")
    word = (value.decode(errors="replace") if isinstance(value, bytes) else str(value)).lower()
    return next((axis for axis, words in _AXES.items() if word.startswith(words)), None)


def _attribute(node: Any, name: str) -> Any:
    """R writes each as an array of one."""
    values = np.ravel(node.attrs.get(name, []))
    return values[0] if values.size == 1 else None


def _without_missing(trips: FloatArray, matrix: Any, place: str, reading: Reading) -> FloatArray:
    precision = matrix.dtype if matrix.dtype.kind == "f" else float  # as the cells were rounded
    try:
        mark = float(np.array(float(_attribute(matrix, "NA"))).astype(precision))
    except (TypeError, ValueError):
        return trips
    missing = np.isnan(trips) if math.isnan(mark) else (trips == mark) & (mark != 0)
    if missing.any():
        reading.warn(
            f"{place}: its NA value, {mark:g}, stands in {counted(missing.sum(), 'cell')}, and is "
            "read as no trips."
        )
    return np.where(missing, 0.0, trips)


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


def _pick(choices: dict[str, Any], names: list[str], place: Path | str, plural: str) -> str:
    picked = [name for name in names if name in choices] or list(choices)
    if len(picked) > 1:
        raise InputError(
            f"{place} holds several {plural}: {', '.join(picked)}. Choose one, as in "
            f"{place}:{picked[0]}."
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
        diagonal = np.eye(len(block), len(matrix), first, dtype=bool)
        rows, columns = np.nonzero((block != 0) | diagonal)
        parts.append((rows + first, columns, block[rows, columns].astype(float)))
    return tuple(map(np.concatenate, zip(*parts, strict=True)))
