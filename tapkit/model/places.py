"""Coordinates."""

import numpy as np

from tapkit.arrays import FloatArray


def is_longitude_latitude(x: FloatArray, y: FloatArray) -> bool:
    """As far as the range of the numbers can tell."""
    return bool(np.abs(x).max() <= 180 and np.abs(y).max() <= 90)
