"""Tables and numbers as people read them."""

import re
from collections.abc import Sequence

import attrs


class Figure(str):
    """A number as people read it, which remembers its exact value for CSV files."""

    value: float

    def __new__(cls, value: float, text: str) -> "Figure":
        figure = super().__new__(cls, text)
        figure.value = value
        return figure


@attrs.frozen
class TextTable:
    """The first `label_columns` hold names, and the rest figures."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    label_columns: int = 1


def gap_label(gap: float) -> str:
    return "1" if gap == 1 else re.sub(r"\.?0*e-0?", "e-", f"{gap:.3e}")


def seconds_label(seconds: float) -> str:
    return f"{seconds:,.3f}" if seconds < 1 else f"{seconds:,.2f}"
