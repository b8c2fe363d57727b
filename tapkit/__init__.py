"""Static traffic assignment, with every method a plugin.

The names below are the public API. Everything in the sub-packages is private.
"""

from tapkit.arrays import BoolArray, FloatArray, IntArray
from tapkit.components.hooks import hookimpl
from tapkit.components.options import option
from tapkit.components.registry import Registry
from tapkit.components.roles import (
    Direction,
    LineSearch,
    Progress,
    Router,
    Runtime,
    Search,
    ShortestPaths,
    Stop,
    StoppingCriterion,
    Trace,
)
from tapkit.errors import InputError, PluginError, TapkitError, UnsuitableError
from tapkit.folders.comparison import read_comparison, write_comparison
from tapkit.folders.result import read_result, write_result
from tapkit.limits import require_memory
from tapkit.model.city import example_city
from tapkit.model.classes import VehicleClass
from tapkit.model.demand import Demand
from tapkit.model.network import Network
from tapkit.model.problem import Problem
from tapkit.model.turns import Turns
from tapkit.program.commodities import Commodity
from tapkit.program.congestion import DelayFunction, DelayLinks
from tapkit.program.graph import Graph
from tapkit.program.points import Move, Point, blend
from tapkit.program.segment import Segment
from tapkit.program.state import State
from tapkit.readers.flows import read_flows
from tapkit.readers.problem import read_problem
from tapkit.results.comparison import Comparison
from tapkit.results.result import Result
from tapkit.results.verdict import Verdict
from tapkit.solver.compare import compare
from tapkit.solver.prepared import Prepared
from tapkit.solver.settings import Settings
from tapkit.solver.solve import Interrupted, solve
from tapkit.solver.verify import verify

__all__ = [
    "BoolArray",
    "Commodity",
    "Comparison",
    "DelayFunction",
    "DelayLinks",
    "Demand",
    "Direction",
    "FloatArray",
    "Graph",
    "InputError",
    "IntArray",
    "Interrupted",
    "LineSearch",
    "Move",
    "Network",
    "PluginError",
    "Point",
    "Prepared",
    "Problem",
    "Progress",
    "Registry",
    "Result",
    "Router",
    "Runtime",
    "Search",
    "Segment",
    "Settings",
    "ShortestPaths",
    "State",
    "Stop",
    "StoppingCriterion",
    "TapkitError",
    "Trace",
    "Turns",
    "UnsuitableError",
    "VehicleClass",
    "Verdict",
    "blend",
    "compare",
    "example_city",
    "hookimpl",
    "option",
    "read_comparison",
    "read_flows",
    "read_problem",
    "read_result",
    "require_memory",
    "solve",
    "verify",
    "write_comparison",
    "write_result",
]
