"""What every plot of the gap shares."""

import math
from collections.abc import Sequence

import numpy as np

from tapkit.arrays import FloatArray

# Okabe and Ito's colours, which stay apart for colour-blind readers.
PALETTE = ("#0072b2", "#e69f00", "#cc79a7", "#009e73", "#d55e00", "#56b4e9", "#777777", "#000000")


# By name: positions along the x axis, and the gaps there.
Curves = dict[str, tuple[FloatArray, FloatArray]]


def log_gaps(gaps: FloatArray) -> FloatArray:
    """A gap of zero is drawn one power of ten below the least other."""
    floor = gaps[gaps > 0].min(initial=1.0) / 10
    return np.asarray(np.log10(np.maximum(gaps, floor)))


def log_range(logs: Sequence[FloatArray]) -> tuple[int, int]:
    """The powers of ten at the bottom and the top of a plot."""
    bottom = math.floor(min(each.min() for each in logs))
    return bottom, max(math.ceil(max(each.max() for each in logs)), bottom + 1)
