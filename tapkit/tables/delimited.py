"""A text file as rows of cells."""

import csv
import itertools
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import attrs
import numpy as np

from tapkit.arrays import IntArray
from tapkit.errors import InputError
from tapkit.imports import OnDemand
from tapkit.model.faults import InputFile, Source
from tapkit.tables.arrow import Cells, pa, pc, trimmed
from tapkit.tables.sheets import TOP_ROWS, Row, is_below_the_table
from tapkit.tables.table import Table
from tapkit.tables.text import LINE, TextFile, shortened

arrow_csv = OnDemand("pyarrow.csv")

_SEPARATORS = (",", ";", "\t", "|", " ")
_MOST_MISFITS = 1_000
_SHARED_BLOCK, _WHOLE_BLOCK = 2**22, 2**25  # bytes; the second holds the longest line

csv.field_size_limit(2**31 - 1)  # a link's geometry can be long


@attrs.frozen
class TextSheet:
    content: TextFile

    @property
    def file(self) -> InputFile:
        return self.content.file

    def error(self, line: int | None, message: str) -> InputError:
        return self.content.error(line, message)

    def tops(self) -> Iterator[list[Row]]:
        numbered = enumerate(LINE.finditer(self.content.text), 1)
        filled = (x for x in numbered if x[1][1].strip(",;\t| "))
        lines = list(itertools.islice(filled, 2 * TOP_ROWS))
        for separator in _SEPARATORS:
            if separator == "," or any(separator in match[1] for _, match in lines):
                rows, texts = [], (match[1].strip(" ") + "\n" for _, match in lines)
                reader = csv.reader(texts, delimiter=separator, skipinitialspace=True)
                for cells in itertools.islice(reader, TOP_ROWS):
                    line, match = lines[reader.line_num - 1]
                    rows.append(Row([x.strip() for x in cells], line, separator, match.end()))
                yield rows

    def below(self, header: Row) -> Table:
        data, start = self.content.data, self.content.offset(header.end)
        if header.separator == " ":
            data, start = re.sub(rb"(?m)^ | $", b"", re.sub(rb"[ \t]+", b" ", data[start:])), 0
        table, misfits = _split_rows(data, start, header, self.content.file)
        is_filled = table.filled_rows()
        last = np.max(np.asarray(table.source.lines), initial=0, where=is_filled)
        for row in (x for x in misfits if any(x.cells)):
            if row.line < last or not is_below_the_table(row.cells):
                raise self._misfit(row, header)
        if len(misfits) > _MOST_MISFITS:
            raise self._misfit(misfits[0], header)
        return table.take(is_filled)

    def _misfit(self, row: Row, header: Row) -> InputError:
        is_long = len(row.cells) > len(header.cells)
        return self.error(
            row.line,
            f"{shortened(row.separator.join(row.cells))} has {len(row.cells)} cells and the "
            f"header {len(header.cells)}. "
            + (
                f"Put quotes round a value that holds {row.separator!r}, and check its quotes."
                if is_long
                else "Give the row a cell for each title, even an empty one, or delete it."
            ),
        )


def parse_rows(
    data: bytes | memoryview, titles: Sequence[str], separator: str, **parsing: Any
) -> Any:
    """An Arrow table with every cell as text. None where a row has another width."""
    names = list(map(str, range(len(titles))))
    is_quick = "invalid_row_handler" not in parsing  # only a single thread tells a row's number
    block = _SHARED_BLOCK if is_quick else _WHOLE_BLOCK
    with suppress(pa.ArrowInvalid):
        return arrow_csv.read_csv(
            pa.py_buffer(data or b"\n"),
            arrow_csv.ReadOptions(column_names=names, use_threads=is_quick, block_size=block),
            arrow_csv.ParseOptions(delimiter=separator, **parsing),
            arrow_csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()),
                null_values=[""],
                strings_can_be_null=True,
                check_utf8=False,
            ),
        ).rename_columns(titles)
    return None


def _split_rows(data: bytes, start: int, header: Row, file: InputFile) -> tuple[Table, list[Row]]:
    """The rows that are as wide as the header, and the first others."""
    misfits, has_quotes = [], data.find(b'"', start) >= 0

    def set_aside(row: Any) -> str:
        misfits.append(row)
        return "skip" if len(misfits) <= _MOST_MISFITS else "error"

    parsing = {"ignore_empty_lines": False, "newlines_in_values": has_quotes}
    parse = partial(parse_rows, memoryview(data)[start:], header.cells, header.separator, **parsing)
    arrow = parse() or parse(invalid_row_handler=set_aside)
    columns = arrow.columns if arrow else [pa.array([], pa.string())] * len(header.cells)
    skipped = np.array([row.number - 1 for row in misfits], int)
    count = max(len(columns[0]) + len(skipped), skipped.max(initial=0) + 1)
    rows = (
        np.delete(np.arange(count), skipped)[: len(columns[0])]
        if misfits
        else slice(len(columns[0]))
    )
    lines = np.arange(header.line + 1, header.line + 1 + count)
    if has_breaks := has_quotes and data.count(b"\n", start, -1) >= count:
        lines += _breaks_before(columns, rows, count)
    if any(data.find(x.encode(), start) >= 0 for x in " \t" if x != header.separator):
        columns = list(map(trimmed, columns))
    table = Table.of(Source(file, lines[rows]), header.cells, columns, separator=header.separator)
    if has_breaks:
        _refuse_runaway_quotes(table)
    split = (next(csv.reader([x.text], delimiter=header.separator), []) for x in misfits)
    return table, [
        Row([x.strip() for x in cells], int(line), header.separator)
        for cells, line in zip(split, lines[skipped], strict=True)
    ]


def _breaks_before(columns: list[Cells], rows: IntArray | slice, count: int) -> IntArray:
    """A cell in quotes may run over several lines."""
    breaks = np.zeros(count, int)
    for cells in columns:
        breaks[rows] += np.asarray(pc.count_substring(cells, "\n").fill_null(0))
    return np.asarray(np.cumsum(breaks) - breaks)


def _refuse_runaway_quotes(table: Table) -> None:
    """A quotation mark that is not closed makes one cell of the rows after it."""
    row = rf"\n([^\n]*[{table.separator}]){{{min(len(table.titles) - 1, 20)}}}"
    for at in range(len(table.titles)):
        if (swallows := table.matches(at, row)).any():
            place = table.place(swallows.argmax())
            raise InputError(f"{place}: a quotation mark is not closed. Close it, or remove it.")
