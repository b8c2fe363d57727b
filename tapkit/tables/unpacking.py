"""The bytes of a text file, unpacked, and held to the limits as they arrive."""

import gzip
import hashlib
import io
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from tapkit import limits
from tapkit.errors import InputError

_BLOCK = 2**20
_GZIP, _ZIP = b"\x1f\x8b", b"PK\x03\x04"
# A file's bytes, its text and the arrays parsed from it exist side by side.
_MEMORY_PER_BYTE = 10


def read_bytes(path: Path) -> tuple[bytes, str]:
    """The content, and the SHA-256 of the file as it is stored."""
    try:
        with path.open("rb") as file:
            _require_size(path.stat().st_size, path)
            stored = b"".join(_blocks(file, path))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path.") from error
    digest = hashlib.sha256(stored).hexdigest()
    if not stored.startswith((_GZIP, _ZIP)):
        return stored, digest
    try:
        # The first pass keeps nothing, so a file that unpacks without end costs no memory.
        for _ in _unpacked(stored, path):
            pass
        return b"".join(_unpacked(stored, path)), digest
    except (OSError, EOFError, RuntimeError, zlib.error, zipfile.BadZipFile) as error:
        raise InputError(
            f"{path}: the packed file is truncated or damaged ({error}). Copy or download it again."
        ) from error


def _unpacked(stored: bytes, path: Path) -> Iterator[bytes]:
    packed, size = io.BytesIO(stored), 0
    with gzip.open(packed) if stored.startswith(_GZIP) else _only_member(packed, path) as file:
        for block in _blocks(file, path):
            size += len(block)
            if size > max(limits.PACKING_ALLOWANCE, limits.MAX_PACKING * packed.tell()):
                raise InputError(
                    f"{path}: it unpacks to over {limits.MAX_PACKING} times its size, which is "
                    "past tapkit's limit. If it really is a model, unpack it first."
                )
            yield block


def _only_member(packed: IO[bytes], path: Path) -> IO[bytes]:
    archive = zipfile.ZipFile(packed)
    names = [
        name for name in archive.namelist() if not name.endswith("/") and "__MACOSX" not in name
    ]
    if len(names) != 1:
        raise InputError(f"{path}: this is a workbook or an archive. Save the table as a CSV file.")
    return archive.open(names[0])


def _blocks(file: IO[bytes] | gzip.GzipFile, path: Path) -> Iterator[bytes]:
    size = line = 0
    while block := file.read(_BLOCK):
        size += len(block)
        last_end = max(block.rfind(b"\n"), block.rfind(b"\r"))
        line = line + len(block) if last_end < 0 else len(block) - last_end
        if line > limits.MAX_LINE_BYTES:
            raise InputError(
                f"{path}: a line is longer than tapkit's limit of {limits.MAX_LINE_BYTES:,} bytes. "
                "Check that it is the right file."
            )
        if size % (16 * _BLOCK) == 0:
            _require_size(size, path)
        yield block


def _require_size(size: int, path: Path) -> None:
    limits.require_within(size, limits.MAX_TEXT_BYTES, "bytes", str(path))
    limits.require_memory(
        _MEMORY_PER_BYTE * size, f"{path}: reading it", "Give large demand as OMX."
    )
