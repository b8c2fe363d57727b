"""Numbers as people write them: with a decimal point or comma, and with marks between thousands."""

import re
from collections.abc import Mapping

import numpy as np

from tapkit.arrays import BoolArray, FloatArray
from tapkit.tables.arrow import Cells, is_text, pa, pc

# What spreadsheets and statistics programs write where a value is missing or has failed.
NOT_AVAILABLE = re.compile(r"n/?a|null|nan|<na>|#(n/a|[a-z/_0 ]+[!?])", re.IGNORECASE)

_MARKS = {"point": (".", ","), "comma": (",", ".")}  # before decimals, and between thousands
_SPACES = " '\xa0\u2019\u202f\u2009"
_SAMPLE = 1_000


def _pattern(point: str, group: str) -> str:
    whole = rf"([1-9]\d{{0,2}}([{group}{_SPACES}]\d{{3}})+|\d+)"
    return rf"(?i)^[-+]?(({whole}([{point}]\d*)?|[{point}]\d+)(e[-+]?\d+)?|inf(inity)?)$"


_PATTERNS = {spelling: _pattern(*marks) for spelling, marks in _MARKS.items()}


def is_number(cell: str) -> bool:
    return any(re.match(pattern, cell) for pattern in _PATTERNS.values())


def readings_of(texts: Cells) -> dict[str, FloatArray]:
    """The numbers, with NaN for blanks, in each spelling that fits every cell."""
    found = {}
    if (plain := _plain(texts)) is not None:
        found["point"] = plain
        if not any(pc.any(pc.match_substring(x, ".")).as_py() for x in (texts[:_SAMPLE], texts)):
            found["comma"] = plain
    for spelling in (x for x in _MARKS if x not in found):
        if fitting(texts[:_SAMPLE], spelling).all() and fitting(texts, spelling).all():
            found[spelling] = _respelled(texts, spelling)
    return found


def fitting(texts: Cells, spelling: str) -> BoolArray:
    return np.asarray(pc.match_substring_regex(texts, _PATTERNS[spelling]).fill_null(True))


def replaced(texts: Cells, words: Mapping[str, str]) -> Cells:
    """With other text, or with a blank, in place of some words in any letter case."""
    for word, text in words.items():
        texts = pc.if_else(pc.equal(pc.utf8_lower(texts), word), text or None, texts)
    return texts


def where_plain(texts: Cells, words: Mapping[str, str]) -> FloatArray:
    """For a column that no flow depends on. A cell that is no number becomes NaN."""
    if not is_text(texts):
        return np.full(len(texts), np.nan)
    if (plain := _plain(texts := replaced(texts, words))) is not None:
        return plain
    spelling = max(_MARKS, key=lambda each: fitting(texts, each).sum())
    return _respelled(pc.if_else(fitting(texts, spelling), texts, None), spelling)


def as_floats(numbers: Cells) -> FloatArray:
    return np.asarray(numbers.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False))


def _plain(texts: Cells) -> FloatArray | None:
    try:
        numbers = as_floats(texts)
    except pa.ArrowInvalid:
        return None
    return numbers if np.count_nonzero(np.isnan(numbers)) == texts.null_count else None


def _respelled(texts: Cells, spelling: str) -> FloatArray:
    point, group = _MARKS[spelling]
    bare = pc.replace_substring_regex(texts, f"[{group}{_SPACES}]", "")
    return as_floats(pc.replace_substring(bare, point, "."))
