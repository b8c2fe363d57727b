"""The one place where text files are decoded."""

import codecs
import re
from pathlib import Path

import attrs

from tapkit.errors import InputError
from tapkit.model.faults import InputFile
from tapkit.tables.unpacking import read_bytes

LINE = re.compile(r"(.*)\n?")  # for walking a text without splitting all of it
GUESSED_ENCODING = "Windows-1252"
_NOT_TEXT = (
    ": this is not a text file, nor in a format that 'tapkit plugins' lists. Save it as CSV."
)
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


@attrs.frozen
class TextFile:
    """A file's text, with plain line ends and no byte-order mark."""

    file: InputFile
    text: str
    encoding: str
    decimal: str | None = None  # the mark, where the user has named it
    first_line: int = 1

    def error(self, line: int | None, message: str) -> InputError:
        place = self.file.path if line is None else f"{self.file.path}, line {line}"
        return InputError(f"{place}: {message}")


def read_text(path: Path, encoding: str | None = None, decimal: str | None = None) -> TextFile:
    """`encoding` is for files that are not Unicode, which is recognised by itself."""
    data, digest = read_bytes(path)
    try:
        text, used = _decode(data, encoding)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        is_text = b"\0\0\0\0" not in data
        fault = f", line {line}: cannot decode the text. Name its --encoding."
        raise InputError(f"{path}{fault if is_text else _NOT_TEXT}") from error
    if "\0" in text:
        raise InputError(f"{path}{_NOT_TEXT}")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # DOS tools end a file with Ctrl-Z, and text pasted from the web brings no-break spaces.
    text = text.lstrip("\ufeff").removesuffix("\x1a").replace("\xa0", " ")
    return TextFile(InputFile(str(path), digest), text, used, decimal)


def shortened(text: str) -> str:
    """A piece of a file, fit to quote in a message."""
    text = " ".join(text[:1000].split())
    return repr(text if len(text) <= 60 else text[:57] + "...")


def _decode(data: bytes, named: str | None) -> tuple[str, str]:
    known = next((encoding for mark, encoding in _MARKS.items() if data.startswith(mark)), None)
    # Without a mark, UTF-16 shows as a zero in every other byte of an ASCII header.
    for high, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if len(data) > 1 and not any(data[high:8:2]) and all(data[1 - high : 8 : 2]):
            known = known or encoding
    if known:
        return data.decode(known), known
    try:
        return data.decode(), "utf-8"
    except UnicodeDecodeError:
        return data.decode(named or GUESSED_ENCODING), named or GUESSED_ENCODING
