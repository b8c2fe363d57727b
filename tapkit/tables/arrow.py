"""A column of cells, as an Arrow array of text, numbers or bytes. A blank is always a null."""

from typing import Any

import numpy as np

from tapkit.imports import OnDemand
from tapkit.model.cells import cell_text

pa, pc = OnDemand("pyarrow"), OnDemand("pyarrow.compute")

Cells = Any


def cells_of(values: Any) -> Cells:
    """From a list, an array or a column of a data frame."""
    if isinstance(values, list | tuple) or getattr(values, "dtype", None) == np.dtype(object):
        values = [None if isinstance(x, str) and not x else x for x in values]
    try:
        is_arrow = isinstance(values, pa.Array | pa.ChunkedArray)
        return _plain(values if is_arrow else pa.array(values, from_pandas=True))
    except (pa.ArrowException, OverflowError, TypeError, ValueError):
        cells = values.to_pylist() if hasattr(values, "to_pylist") else values
        return trimmed(pa.array(list(map(_text_of, cells)), pa.string()))


def trimmed(texts: Cells) -> Cells:
    texts = pc.utf8_trim_whitespace(texts)
    return pc.if_else(pc.equal(texts, ""), None, texts)


def is_text(cells: Cells) -> bool:
    return bool(pa.types.is_string(cells.type))


def is_numeric(cells: Cells) -> bool:
    return bool(pa.types.is_integer(cells.type) or pa.types.is_floating(cells.type))


def _plain(cells: Cells) -> Cells:
    kind, types = cells.type, pa.types
    cells = cells.combine_chunks() if isinstance(cells, pa.ChunkedArray) else cells
    if isinstance(kind, pa.BaseExtensionType):
        return _plain(cells.storage)
    if types.is_dictionary(kind):
        return _plain(cells.dictionary_decode())
    if types.is_binary(kind) or types.is_large_binary(kind):
        return cells
    if types.is_integer(kind):
        return cells.cast(pa.int64())
    if types.is_floating(kind):
        # By way of text, a single-precision 0.1 stays 0.1.
        exact = cells if kind == pa.float64() else cells.cast(pa.string()).cast(pa.float64())
        return pc.if_else(pc.is_nan(exact), None, exact)
    if types.is_decimal(kind):
        texts = pc.replace_substring_regex(cells.cast(pa.string()), r"\.0*$", "")
        is_whole = not pc.any(pc.match_substring_regex(texts, r"[.E]")).as_py()
        return texts.cast(pa.int64() if is_whole else pa.float64())
    if types.is_boolean(kind):
        return pc.if_else(cells, "True", "False")
    return trimmed(cells.cast(pa.string()))


def _text_of(cell: Any) -> str:
    if isinstance(cell, list | tuple | set | np.ndarray):
        return ";".join(map(cell_text, cell))
    text = cell_text(cell)
    # Among text, the number 1.234 must not pass for a thousand and more.
    return f"{text}0" if isinstance(cell, float) and text[-4:-3] == "." else text
