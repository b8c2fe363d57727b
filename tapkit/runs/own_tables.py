"""The tables that a direction attaches to its result."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from tapkit.arrays import AnyArray
from tapkit.components.choice import Component
from tapkit.formulation.state import State
from tapkit.model.ids import is_blank
from tapkit.results.frames import Columns

_NAME = re.compile(r"[a-z0-9_-]{1,60}")
_NUMBER = int | float | np.number | np.bool_


def tables_of(direction: Any, component: Component, state: State) -> dict[str, Columns]:
    if not callable(getattr(direction, "result_tables", None)):
        return {}
    with component.blamed():
        tables = direction.result_tables(state)
        if not isinstance(tables, Mapping):
            raise component.broke(f"gave {type(tables).__name__} as its tables, not a dict.")
        return {name: _checked(name, table, component) for name, table in tables.items()}


def _checked(name: object, table: Any, component: Component) -> Columns:
    if not (isinstance(name, str) and _NAME.fullmatch(name)):
        raise component.broke(
            f"named a table {name!r}. It becomes a file: use up to 60 of a to z, 0 to 9, _ and -."
        )
    if hasattr(table, "to_frame"):
        table = table.to_frame()
    given = list(table.items()) if hasattr(table, "items") else []
    columns = {_title(title): _column(values) for title, values in given}
    shapes = {each.shape for each in columns.values()}
    if len(columns) < len(given):
        raise component.broke(f"gave a table '{name}' with two columns of one title.")
    if len(shapes) != 1 or len(shapes.pop()) != 1:
        raise component.broke(
            f"gave a table '{name}' that is no dict of flat columns of one length."
        )
    indexes = [
        values.index
        for _, values in given
        if hasattr(values, "to_frame") and hasattr(values, "index")
    ]
    names = {tuple(each.names) for each in indexes} - {(None,)}
    if len(names) > 1 or not all(each.equals(indexes[0]) for each in indexes):
        raise component.broke(
            f"gave a table '{name}' of Series whose indexes differ in labels or name. "
            "Join them in a data frame."
        )
    named = [each for each in indexes if tuple(each.names) in names] or indexes
    return _row_labels(named[0], columns) | columns if named else columns


def _title(title: object) -> str:
    """pandas titles a column of two levels with a tuple."""
    return "_".join(filter(None, map(str, title))) if isinstance(title, tuple) else str(title)


def _row_labels(index: Any, columns: Columns) -> Columns:
    """After groupby or describe, the index says what a row is."""
    is_unnamed_count = index.names == [None] and index.dtype.kind in "iu"
    if is_unnamed_count and np.array_equal(_column(index), np.arange(len(index))):
        return {}
    labels: dict[str, AnyArray] = {}
    for level, name in enumerate(index.names):
        title = "index" if name is None else _title(name)
        cells = _column(index.get_level_values(level))
        if title in columns and np.array_equal(cells.astype(str), columns[title].astype(str)):
            continue
        while title in columns or title in labels:
            title += "_index"
        labels[title] = cells
    return labels


def _column(values: Any) -> AnyArray:
    """As a result folder would give it back: whole numbers, other numbers, or text."""
    if np.ma.isMaskedArray(values):
        values = values.tolist()  # with None for each masked cell
    cells = values if isinstance(values, np.ndarray) else np.array(values, dtype=object)
    if cells.dtype == object and all(isinstance(x, _NUMBER) or is_blank(x) for x in cells.flat):
        numbers = np.array([np.nan if is_blank(x) else x for x in cells.flat])
        has_long_ids = any(
            isinstance(x, int | np.integer) and abs(int(x)) > 2**53 for x in cells.flat
        )
        if not (has_long_ids and numbers.dtype.kind == "f"):
            cells = numbers.reshape(cells.shape)
    if cells.dtype.kind == "f":
        return cells.astype(float)
    if np.can_cast(cells.dtype, np.int64):
        return cells.astype(np.int64)
    texts = ["" if is_blank(cell) else str(cell) for cell in cells.ravel().tolist()]
    return np.array(texts, dtype=object).reshape(cells.shape)
