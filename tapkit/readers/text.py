"""The one place where input files are opened, unpacked and decoded."""

import codecs
import gzip
import hashlib
import zlib
from pathlib import Path

import attrs

from tapkit.errors import InputError
from tapkit.model.faults import InputFile

_GZIP_MAGIC = b"\x1f\x8b"


@attrs.frozen
class TextFile:
    """A file's text, with plain line ends and no byte-order mark."""

    file: InputFile
    text: str
    decimal: str | None = None
    first_line: int = 1

    def error(self, line: int | None, message: str) -> InputError:
        place = self.file.path if line is None else f"{self.file.path}, line {line}"
        return InputError(f"{place}: {message}")


def read_text(path: Path) -> TextFile:
    try:
        stored = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path.") from error
    text = _decode(_unpack(stored, path) if stored.startswith(_GZIP_MAGIC) else stored)
    if "\0" in text:
        raise InputError(f"{path}: this is not a text file. Save it as plain text, in UTF-8.")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    # DOS tools end a file with Ctrl-Z, and text pasted from the web brings no-break spaces.
    text = text.removesuffix("\x1a").replace("\xa0", " ")
    return TextFile(InputFile(str(path), hashlib.sha256(stored).hexdigest()), text)


def shortened(text: str) -> str:
    """A piece of a file, fit to quote in a message."""
    text = " ".join(text.split())
    return repr(text if len(text) <= 60 else text[:57] + "...")


def _unpack(stored: bytes, path: Path) -> bytes:
    try:
        return gzip.decompress(stored)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(
            f"{path}: the gzip file is truncated or damaged ({error}). Copy or download it again."
        ) from error


def _decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    # Without a mark, UTF-16 shows as a zero in every other byte of an ASCII header.
    start = data[:8]
    if start and not any(start[1::2]) and all(start[::2]):
        return data.decode("utf-16-le", errors="replace")
    if start and not any(start[::2]) and all(start[1::2]):
        return data.decode("utf-16-be", errors="replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")
