"""The tags at the top of a TNTP file."""

import math
import re

import attrs

from tapkit import limits
from tapkit.tables.text import LINE, TextFile, shortened

_TAG = re.compile(r"\s*<([^>]*)>(.*)")
_KNOWN = re.compile(r"NUMBER OF \w+|ORIGINAL HEADER|END OF METADATA|FIRST THRU NODE|TOTAL OD FLOW")
_ORIGIN = re.compile(r"^[ \t]*origin[ \t,]*\d+[ \t.0:;,]*$", re.IGNORECASE | re.MULTILINE)
_TITLE_LINES = 10
_MOST = {"zones": limits.MAX_ZONES, "nodes": limits.MAX_LINKS, "links": limits.MAX_LINKS}


@attrs.frozen
class Header:
    """The tags, each with its line and text, and the rest of the file."""

    content: TextFile
    tags: dict[str, tuple[int, str]]
    body_start: int
    body_line: int

    @property
    def body(self) -> bytes:
        """Without the commas that a spreadsheet has put between its fields."""
        body = self.content.data[self.content.offset(self.body_start) :]
        is_csv = re.search(r"(?m)^\s*<.*,\s*$", self.content.text[:2000])
        return body.replace(b",", b"\t") if is_csv else body

    def number(self, tag: str) -> float | None:
        """Some tools write -1 for "not stated"."""
        line, text = self.tags.get(tag, (0, "-1"))
        try:
            value = float(text if re.fullmatch(r"[1-9]\d*,\d{3}", text) else text.replace(",", "."))
        except ValueError:
            value = math.nan
        if not (0 <= value < math.inf or value == -1):
            fault = f"<{tag}> is {shortened(text)}. Give a plain number, 0 or more."
            raise self.content.error(line, fault)
        return None if value == -1 else value

    def require_followed(self, *followed: str) -> None:
        """Any other tag with a figure would change the flows, or is a misspelt one that does."""
        for noun, limit in _MOST.items():
            if count := self.number(tag := f"NUMBER OF {noun.upper()}"):
                place = f"{self.content.file.path}, line {self.tags[tag][0]}"
                limits.require_within(int(count), limit, noun, place)
        for tag, (line, text) in self.tags.items():
            is_figure = re.fullmatch(r"[\d.,]*[1-9][\d.,]*", text)
            if is_figure and not (tag in followed or _KNOWN.fullmatch(tag)):
                fault = (
                    f"tapkit cannot follow the tag <{tag}> here. Correct it, or put ~ before it."
                )
                raise self.content.error(line, fault)


def read_header(content: TextFile) -> Header:
    tags: dict[str, tuple[int, str]] = {}
    body_start, body_line = 0, 1
    for line, match in enumerate(LINE.finditer(content.text), start=1):
        text = match[1].strip(" \t,")
        if tag := _TAG.match(text):
            name = " ".join(tag[1].upper().replace("_", " ").replace("THROUGH", "THRU").split())
            value = tag[2] if name == "ORIGINAL HEADER" else tag[2].partition("~")[0].strip(" \t;,")
            if tags.get(name, (0, value))[1] != value and name != "ORIGINAL HEADER":
                raise content.error(line, f"<{name}> is given twice, and differently. Keep one.")
            tags[name] = line, value
            body_start, body_line = match.end(), line + 1
            if name == "END OF METADATA":
                break
        elif text and not text.startswith("~") and (tags or line > _TITLE_LINES):
            break
    return Header(content, tags, body_start, body_line)


def is_tntp(content: TextFile) -> bool:
    """By its tags or comments, or else by its name, unless it is a table with titles."""
    start = content.text[:2000].lstrip()
    is_named = ".tntp" in content.file.path.lower()[-9:] and not re.match(r"\D*[,;]\D*\n", start)
    is_tagged = any(map(_KNOWN.fullmatch, read_header(content).tags))
    return is_tagged or is_named or start.startswith("~") or holds_trips(content)


def holds_trips(content: TextFile) -> bool:
    return ":" in content.text[:100_000] and _ORIGIN.search(content.text, 0, 100_000) is not None
