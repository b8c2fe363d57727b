"""The one place where text files are decoded."""

import codecs
import hashlib
import re
from pathlib import Path
from typing import Any

import attrs

from tapkit.errors import InputError
from tapkit.imports import OnDemand
from tapkit.model.faults import InputFile
from tapkit.tables.unpacking import read_bytes

charset_normalizer = OnDemand("charset_normalizer")

LINE = re.compile(r"(.*)\n?")  # for walking a text without splitting all of it


@attrs.frozen
class TextFile:
    """A file's text, with plain line ends and no byte-order mark."""

    file: InputFile
    text: str
    data: bytes  # the same in UTF-8, which is how Arrow takes it

    def offset(self, characters: int) -> int:
        return len(self.text[:characters].encode())

    def error(self, line: int | None, message: str) -> InputError:
        place = self.file.path if line is None else f"{self.file.path}, line {line}"
        return InputError(f"{place}: {message}")


def read_text(path: Path, encoding: str | None = None) -> TextFile:
    """`encoding` is the code page of a file that is not Unicode."""
    data, stored = read_bytes(path)
    page = codecs.lookup(encoding or "cp1252").name.replace("-", "_")
    order = ["utf_8", "utf_32", "utf_16", page, "utf_16_le", "utf_16_be"]
    # The library's own ranking misreads short files, so the first that gives lines of text wins.
    matches = charset_normalizer.from_bytes(data, cp_isolation=order, threshold=100)
    texts = (str(x) for name in order for x in matches if name in _names_of(x))
    if (text := next(filter(_is_text, texts), None)) is None:
        raise InputError(
            f"{path}: this is not text in Unicode or {page}, nor in a format that 'tapkit plugins' "
            "lists. Name its --encoding, or save it as CSV."
        )
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # DOS tools end a file with Ctrl-Z, and text pasted from the web brings no-break spaces.
    text = text.lstrip("\ufeff").removesuffix("\x1a").replace("\xa0", " ")
    is_unchanged = (
        len(text) == len(data) and text.isascii() and data.isascii() and b"\r" not in data
    )
    return TextFile(
        InputFile(str(path), hashlib.sha256(stored).hexdigest()),
        text,
        data if is_unchanged else text.encode(),
    )


def _names_of(match: Any) -> set[str]:
    return {codecs.lookup(x).name.replace("-", "_") for x in match.could_be_from_charset}


def _is_text(text: str) -> bool:
    return "\0" not in text and (text.isascii() or "\n" in text or "\r" in text)


def shortened(text: str) -> str:
    """A piece of a file, fit to quote in a message."""
    text = " ".join(text[:1000].split())
    return repr(text if len(text) <= 60 else text[:57] + "...")
