"""Array types, and the few array operations that the whole core shares."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]
AnyArray = NDArray[Any]

_A = TypeVar("_A", bound=AnyArray)


def read_only(array: _A) -> _A:
    array.flags.writeable = False
    return array


def dot(a: FloatArray, b: FloatArray) -> float:
    """The sum of a·b, without BLAS, whose threads fight the engine's and reorder the sum."""
    return float(np.add.reduce(a * b, axis=None))
