"""The tags at the top of a TNTP file, and the numbers in its rows."""

import math
import re
from collections.abc import Iterator

import attrs

from tapkit.readers.text import TextFile, shortened

_TAG = re.compile(r"\s*<([^>]*)>(.*)")
_LINE = re.compile(r"(.*)\n?")
_ORIGIN = re.compile(r"^[ \t]*origin[ \t]*\d", re.IGNORECASE | re.MULTILINE)


@attrs.frozen
class Header:
    """The tags, each with its line and text, and where the rest of the file starts."""

    content: TextFile
    tags: dict[str, tuple[int, str]]
    body_start: int
    body_line: int

    @property
    def body(self) -> str:
        return self.content.text[self.body_start :]

    def rows(self) -> Iterator[tuple[int, str]]:
        """The numbered lines of the body that are not blank."""
        numbered = enumerate(self.body.split("\n"), start=self.body_line)
        return ((line, text) for line, text in numbered if text.strip(" \t;"))

    def number(self, tag: str) -> float | None:
        """The tag's value. Some tools write -1 for "not stated"."""
        if tag not in self.tags:
            return None
        line, text = self.tags[tag]
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if value == -1:
            return None
        if not 0 <= value < math.inf:
            raise self.content.error(
                line, f"<{tag}> is {shortened(text)}. Give a plain number, 0 or more."
            )
        return value

    def count(self, tag: str) -> int | None:
        value = self.number(tag)
        return None if value is None else int(value)


def read_header(content: TextFile) -> Header:
    tags: dict[str, tuple[int, str]] = {}
    body_start, body_line = 0, 1
    for line, match in enumerate(_LINE.finditer(content.text), start=1):
        text = match[1].strip()
        if tag := _TAG.match(text):
            name = " ".join(tag[1].upper().split())
            tags[name] = line, tag[2].partition("~")[0].strip(" \t;")
            body_start, body_line = match.end(), line + 1
            if name == "END OF METADATA":
                break
        elif text and not text.startswith("~"):
            break
    return Header(content, tags, body_start, body_line)


def holds_trips(content: TextFile) -> bool:
    return _ORIGIN.search(content.text, 0, 100_000) is not None


def to_id(text: str) -> int:
    """A node's number, which spreadsheets may have written as 19.0."""
    value = int(re.sub(r"\.0*$", "", text))
    if abs(value) >= 2**63:
        raise ValueError(text)
    return value


def fields_of(row: str) -> list[str]:
    return row.partition("~")[0].replace(";", " ").split()
