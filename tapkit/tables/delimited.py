"""Finding the header, the separator and the rows of a CSV file, however it was saved."""

import contextlib
import csv
import io
import itertools
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from tapkit.arrays import AnyArray, IntArray
from tapkit.errors import InputError
from tapkit.model.faults import InputFile, Source
from tapkit.tables.sheets import TITLE_ROWS, Heading
from tapkit.tables.table import NOT_AVAILABLE, TEXT_ROLES, Cells, Table
from tapkit.tables.text import LINE, TextFile, shortened

_SEPARATORS = (",", ";", "\t", "|", " ")
_SURE_POINT = re.compile(r"\.(?!\d{3}\b)|\b0\.")  # one that cannot separate thousands
_CHUNK_ROWS = 250  # so few that the garbage collector never has to age them

csv.field_size_limit(2**31 - 1)  # a link's geometry can be long


@attrs.frozen
class TextSheet:
    content: TextFile
    may_be_a_list: bool = False  # of one column, which no separator marks as a table

    @property
    def file(self) -> InputFile:
        return self.content.file

    def error(self, line: int | None, message: str) -> InputError:
        return self.content.error(line, message)

    def headings(self) -> Iterator[Heading]:
        numbered = enumerate(LINE.finditer(self.content.text), self.content.first_line)
        lines = ((line, match) for line, match in numbered if match[1].strip(",;\t "))
        for line, match in itertools.islice(lines, TITLE_ROWS):
            for separator in _SEPARATORS:
                if match[1].count('"') % 2:
                    yield from _wrapped_heading(self.content.text, match.start(), line, separator)
                if separator in match[1] or (self.may_be_a_list and separator == ","):
                    titles = next(_reader([match[1].strip(" ")], separator, strict=False))
                    yield Heading([title.strip() for title in titles], separator, line, match.end())

    def table_below(self, heading: Heading, found: Mapping[str, int]) -> Table:
        content, body = self.content, self.content.text[heading.body_start :]
        ids = [at for role, at in found.items() if role in TEXT_ROLES] if found else [0]
        quick = _plain_numbers(content, body, heading, ids)
        columns, lines = quick or _any_cells(content, body, heading)
        source = Source(self.file, lines)
        table = Table(source, heading.titles, found, columns, heading.separator, content.decimal)
        if heading.separator == " ":
            _doubt_short_rows(table)
        _doubt_comments(table)
        return table


def _doubt_short_rows(table: Table) -> None:
    """Between spaces, nothing shows which cell is missing."""
    if "" in (last := table.texts(len(table.titles) - 1)):
        doubt = (
            f"{table.name}, {table.line(last.index(''))}: the last column has no value, so "
            "figures may be read under the wrong titles. Spaces separate this table: fill in any "
            "blank, and put quotes round a title with a space."
        )
        table.doubts[doubt] = None


def _doubt_comments(table: Table) -> None:
    """Only some rows start with #, so their author may have meant to take them out."""
    if isinstance(cells := table.columns[0], np.ndarray):
        return
    distinct = [x for x in dict.fromkeys(cells) if x.lower() not in NOT_AVAILABLE]
    marked = [cell for cell in distinct if cell.startswith("#")]
    if 0 < len(marked) < len(distinct):
        doubt = (
            f"{table.name}, {table.line(cells.index(marked[0]))}: this row starts with #, and is "
            "read like the others. To leave it out, delete it."
        )
        table.doubts[doubt] = None


def _wrapped_heading(text: str, start: int, line: int, separator: str) -> Iterator[Heading]:
    """A row whose quoted titles run on over several lines, if there is one."""
    lines = list(itertools.islice(LINE.finditer(text, start), TITLE_ROWS))
    reader = _reader((match[0] for match in lines), separator, strict=True)
    with contextlib.suppress(csv.Error):
        corner, *others = next(reader)  # a matrix's corner has a line for each end
        titles = [corner.strip(), *(" ".join(title.split()) for title in others)]
        if (last := reader.line_num - 1) and others:
            yield Heading(titles, separator, line + last, lines[last].end())


def _plain_numbers(
    content: TextFile, body: str, heading: Heading, ids: list[int]
) -> tuple[Sequence[Cells], IntArray] | None:
    """The quick way, for large files of trips. Anything unusual takes the other."""
    if heading.separator not in ",\t" or content.decimal == "," or not body.strip():
        return None
    if heading.separator == "\t" and "." in body and not _SURE_POINT.search(body):
        return None
    characters = np.frombuffer(f"\n{body}\n".encode(), np.uint8)
    if not _is_plain(characters):
        return None
    try:
        rows = np.loadtxt(io.BytesIO(characters.data), delimiter=heading.separator, ndmin=2)
    except ValueError:
        return None
    if rows.shape[1] != len(heading.titles) or np.abs(rows).max() >= 2**53:
        return None
    if any((rows[:, at] != rows[:, at].round()).any() for at in ids):
        return None  # as numbers, the ids 7.1 and 7.10 would be one
    filled = np.flatnonzero(np.diff(np.flatnonzero(characters == ord("\n"))) > 1)
    return [np.ascontiguousarray(column) for column in rows.T], heading.line + 1 + filled


def _is_plain(characters: AnyArray) -> bool:
    """Only bare numbers, and none with a leading zero, which would make it a text id."""
    if characters.tobytes().translate(None, b"0123456789.e+-,\t\n"):
        return False
    starts_cell = (characters[:-2] == ord(",")) | (characters[:-2] <= ord("\n"))
    digit_follows = (characters[2:] >= ord("0")) & (characters[2:] <= ord("9"))
    return not (starts_cell & (characters[1:-1] == ord("0")) & digit_follows).any()


def _any_cells(content: TextFile, body: str, heading: Heading) -> tuple[Sequence[Cells], IntArray]:
    columns: list[list[str]] = [[] for _ in heading.titles]
    lines: list[int] = []
    shared: dict[str, str] = {}  # equal cells share one string, or a large file would not fit
    rows = _rows(content, body, heading)
    while chunk := list(itertools.islice(rows, _CHUNK_ROWS)):
        lines += [line for line, _ in chunk]
        by_column = zip(*(row for _, row in chunk), strict=True)
        for column, cells in zip(columns, by_column, strict=True):
            stripped = list(map(str.strip, cells))
            column += map(shared.setdefault, stripped, stripped)
    return columns, np.array(lines, dtype=int)


def _rows(content: TextFile, body: str, heading: Heading) -> Iterator[tuple[int, list[str]]]:
    width, line = len(heading.titles), heading.line + 1
    text = (match[0] for match in LINE.finditer(body))
    if heading.separator == " ":
        text = (each.strip() + "\n" for each in text)
    reader = _reader(text, heading.separator, strict=True)
    try:
        for row in reader:
            if "".join(row).strip():
                if len(row) != width:
                    row = _fitted(content, row, heading, line)
                if heading.line + reader.line_num > line and _swallows_rows(row, heading):
                    raise csv.Error("a quoted cell runs on over whole rows")
                yield line, row
            line = heading.line + 1 + reader.line_num
    except csv.Error as error:
        raise content.error(line, f"a quotation mark is out of place ({error}).") from error


def _swallows_rows(row: list[str], heading: Heading) -> bool:
    later_lines = (text for cell in row for text in cell.split("\n")[1:])
    return any(text.count(heading.separator) >= len(heading.titles) - 1 for text in later_lines)


def _fitted(content: TextFile, row: list[str], heading: Heading, line: int) -> list[str]:
    """Blank cells may be missing or spare at the end of a row. Filled ones may not be spare."""
    width = len(heading.titles)
    if heading.full_rows and len(row) < width:
        raise content.error(
            line, f"the row has {len(row)} cells and the header {width}. Give each zone a cell."
        )
    if "".join(row[width:]).strip():
        raise content.error(
            line,
            f"{shortened(heading.separator.join(row))} has {len(row)} cells and the header "
            f"{width}. Put quotes round a value that holds {heading.separator!r}.",
        )
    return row[:width] + [""] * (width - len(row))


def _reader(lines: Iterable[str], separator: str, *, strict: bool) -> Any:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
