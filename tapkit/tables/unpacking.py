"""The bytes of a text file, unpacked, and held to the limits as they arrive."""

import gzip
import io
import itertools
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from tapkit import limits
from tapkit.errors import InputError
from tapkit.tables.foreign import refuse_foreign

TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".tntp", ".dat", ".gz")
_DAMAGE = (OSError, EOFError, RuntimeError, zlib.error, zipfile.BadZipFile)
_MOST_MEMBERS = 10_000
_BLOCK = 2**20
_GZIP, _ZIP = b"\x1f\x8b", b"PK\x03\x04"
# A file's bytes, its text and the arrays parsed from it exist side by side.
_MEMORY_PER_BYTE = 10
_KEPT_UNCHECKED = 2**25  # bytes


def read_bytes(path: Path) -> tuple[bytes, bytes]:
    """The content, and the file as it is stored."""
    try:
        with path.open("rb") as file:
            refuse_foreign(path, file.peek(4096))
            _require_size(path.stat().st_size, path)
            stored = _joined(_blocks(file, path))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path.") from error
    if not stored.startswith((_GZIP, _ZIP)):
        return stored, stored
    try:
        blocks = _unpacked(stored, path)
        kept = _joined(itertools.islice(blocks, _KEPT_UNCHECKED // _BLOCK))
        # The rest is only counted at first, so a file that unpacks without end costs little memory.
        return _joined(_unpacked(stored, path)) if sum(map(len, blocks)) else kept, stored
    except _DAMAGE as error:
        raise _damaged(path, error) from error


def _joined(blocks: Iterator[bytes]) -> bytes:
    """Unlike join, this never holds the content twice."""
    whole = io.BytesIO()
    whole.writelines(blocks)
    return whole.getvalue()


def holds_model(path: Path) -> bool:
    """Whether it is a zip of more than one plain table."""
    if path.suffix.lower() != ".zip" or not zipfile.is_zipfile(path):
        return False
    try:
        with zipfile.ZipFile(path) as archive:
            names = [each.filename.lower() for each in _members(archive)]
    except _DAMAGE as error:
        raise _damaged(path, error) from error
    return len(names) > 1 or any(Path(x).suffix not in ("", *TEXT_SUFFIXES) for x in names)


def unpack_model(path: Path, folder: Path) -> None:
    try:
        with zipfile.ZipFile(path) as archive:
            members = _members(archive)
            size = sum(each.file_size for each in members)  # zipfile unpacks no more than that
            limits.require_within(size, limits.MAX_TEXT_BYTES, "bytes", f"{path}, unpacked")
            limits.require_within(len(members), _MOST_MEMBERS, "files", str(path))
            _require_packing(size, path.stat().st_size, path)
            archive.extractall(folder, members)
    except _DAMAGE as error:
        raise _damaged(path, error) from error


def _damaged(path: Path, error: Exception) -> InputError:
    if "encrypted" in str(error):
        return InputError(f"{path}: it is protected by a password. Unpack it first.")
    return InputError(
        f"{path}: the packed file is truncated or damaged ({error}). Copy or download it again."
    )


def _members(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    return [x for x in archive.infolist() if not x.is_dir() and "__MACOSX" not in x.filename]


def _require_packing(size: int, packed: int, path: Path) -> None:
    if size > max(limits.PACKING_ALLOWANCE, limits.MAX_PACKING * packed):
        raise InputError(
            f"{path}: it unpacks to over {limits.MAX_PACKING} times its size, which is past "
            "tapkit's limit. If it really is a model, unpack it first."
        )


def _unpacked(stored: bytes, path: Path) -> Iterator[bytes]:
    packed, size = io.BytesIO(stored), 0
    with gzip.open(packed) if stored.startswith(_GZIP) else _only_member(packed, path) as file:
        for block in _blocks(file, path):
            size += len(block)
            _require_packing(size, packed.tell(), path)
            yield block


def _only_member(packed: IO[bytes], path: Path) -> IO[bytes]:
    archive = zipfile.ZipFile(packed)
    if "[Content_Types].xml" in archive.namelist():
        raise InputError(f"{path}: this is an Office file. If it is a workbook, name it .xlsx.")
    if len(members := _members(archive)) != 1:
        raise InputError(f"{path}: this is an archive of {len(members)} files. Unpack it first.")
    return archive.open(members[0])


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
        if size % (64 * _BLOCK) == 0:
            _require_size(size, path)
        yield block


def _require_size(size: int, path: Path) -> None:
    limits.require_within(size, limits.MAX_TEXT_BYTES, "bytes", str(path))
    limits.require_memory(
        _MEMORY_PER_BYTE * size, f"{path}: reading it", "Give large demand as OMX."
    )
