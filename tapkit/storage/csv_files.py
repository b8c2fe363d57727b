"""Tables as CSV: numbers that round-trip, and text that no spreadsheet runs as a formula."""

import csv
import io
import math
import re
from collections.abc import Iterable
from pathlib import Path

import attrs
import numpy as np

from tapkit.arrays import AnyArray
from tapkit.reports.content.text import Figure
from tapkit.results.result import Columns
from tapkit.tables.delimited import headings, table_below
from tapkit.tables.ids import to_ids
from tapkit.tables.text import read_text

_FORMULA = re.compile(r"'*\s*[=+\-@]")
_NUMBER = re.compile(r"-\d+(\.\d+)?")
_WHOLE_OR_TEXT = {
    "link_id",
    "from_node_id",
    "to_node_id",
    "node_id",
    "iteration",
    "from_link",
    "to_link",
    "class",
    "origin",
    "destination",
}


def to_csv(table: Columns) -> bytes:
    return rows_to_csv(
        [list(table), *zip(*(column.tolist() for column in table.values()), strict=True)]
    )


def rows_to_csv(rows: Iterable[Iterable[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return text.getvalue().encode()


def _cell(value: object) -> object:
    if isinstance(value, Figure):
        value = value.value
    if isinstance(value, str):
        return f"'{value}" if _FORMULA.match(value) and not _NUMBER.fullmatch(value) else value
    return "" if isinstance(value, float) and math.isnan(value) else value


def read_csv(path: Path) -> dict[str, AnyArray]:
    """A table that `to_csv` wrote, with the original ids."""
    content = read_text(path)
    heading = next(headings(content), None)
    if heading is None:
        raise content.error(None, "the file is not a table. Restore it, or solve again.")
    table = table_below(attrs.evolve(content, decimal="."), heading, {})
    names = to_ids(table.titles).tolist()

    def column(at: int, name: str) -> AnyArray:
        if name == "geometry":
            return np.array(table.texts(at), dtype=object)
        return table.ids(at) if name in _WHOLE_OR_TEXT else table.numbers(at)

    return {name: column(at, name) for at, name in enumerate(names)}
