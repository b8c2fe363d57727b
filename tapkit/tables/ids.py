"""Ids from the text of cells."""

import re
from collections.abc import Sequence

import numpy as np

from tapkit.arrays import AnyArray
from tapkit.model.ids import as_ids, require_short_ids

_WHOLE = re.compile(r"(-?(?:0|[1-9]\d*))(?:[.,]00?|\.0{4,})?")
_PLAIN_LIST = re.compile(r"(?:[1-9][0-9]{0,17},)*+[1-9][0-9]{0,17}")
_EXPONENT = re.compile(r"\d(?:\.\d+)?[eE]\+\d\d")
_GUARDED = re.compile(r"'+\s*[=+\-@]")


def to_ids(cells: Sequence[str]) -> AnyArray:
    """Ids as the user means them: 19.0 is 19, but 007 is text."""
    if _PLAIN_LIST.fullmatch(joined := ",".join(cells)) and joined.count(",") == len(cells) - 1:
        return as_ids(np.fromstring(joined, np.int64, sep=","))
    distinct = list(dict.fromkeys(cells))
    require_short_ids(distinct, len(cells))
    wholes = [
        _WHOLE.fullmatch(f"{float(x):.1f}" if _EXPONENT.fullmatch(x) else x) for x in distinct
    ]
    plain = [
        whole[1] if whole else cell[1:] if _GUARDED.match(cell) else cell
        for cell, whole in zip(distinct, wholes, strict=True)
    ]
    numeric = all(whole and len(whole[1]) < 19 for whole in wholes)
    ids = np.array(plain, dtype=np.int64 if numeric else str)
    position = {cell: at for at, cell in enumerate(distinct)}
    return as_ids(ids[np.fromiter(map(position.__getitem__, cells), int, len(cells))])
