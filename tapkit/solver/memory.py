"""How much a direction keeps, measured by walking all that it can reach."""

import array
import gc
from concurrent.futures import Executor
from types import BuiltinFunctionType, FunctionType, ModuleType

import numpy as np

from tapkit.formulation.commodities import Commodity
from tapkit.formulation.graph import Graph
from tapkit.formulation.program import Program
from tapkit.model.demand import Demand
from tapkit.solver.loading import Loader
from tapkit.solver.search import Searcher

# The problem and the code exist whichever direction runs.
_SHARED = (Executor, Program, Graph, Commodity, Demand, Loader, Searcher)
_CODE = (type, ModuleType, FunctionType, BuiltinFunctionType)
_NUMBER_BYTES = 8


def kept_bytes(direction: object) -> int:
    """The bytes of its arrays and numbers, each array counted once, without Python's overhead."""
    total, seen, waiting = 0, set(), [direction]
    while waiting:
        item = waiting.pop()
        if isinstance(item, int | float | np.number):
            total += _NUMBER_BYTES
        elif id(item) in seen or isinstance(item, _SHARED + _CODE) or hasattr(item, "py_func"):
            continue
        elif isinstance(item, np.ndarray) and isinstance(item.base, np.ndarray):
            waiting.append(item.base)
        elif isinstance(item, np.ndarray):
            total += item.nbytes
        elif isinstance(item, bytes | bytearray | array.array):
            total += memoryview(item).nbytes
        else:
            waiting += gc.get_referents(item)
        seen.add(id(item))
    return total
