"""Static traffic assignment, with every method a plugin.

The names below are the public API. Everything in the sub-packages is private.
"""

from tapkit.arrays import FloatArray, IntArray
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
)
from tapkit.errors import InputError, PluginError, TapkitError
from tapkit.folders.comparison import read_comparison, write_comparison
from tapkit.folders.result import read_result, write_result
from tapkit.model.city import example_city
from tapkit.model.demand import Demand
from tapkit.model.network import Network
from tapkit.model.problem import Problem
from tapkit.program.graph import Graph
from tapkit.program.points import Move, Point, blend
from tapkit.program.program import Commodity
from tapkit.program.segment import Segment
from tapkit.program.state import State
from tapkit.readers.flows import read_flows
from tapkit.readers.problem import read_problem
from tapkit.results.comparison import Comparison
from tapkit.results.result import Result
from tapkit.results.verdict import Verdict
from tapkit.solver.compare import compare
from tapkit.solver.solve import Interrupted, solve
from tapkit.solver.verify import verify

__all__ = [
    "Commodity",
    "Comparison",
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
    "Problem",
    "Progress",
    "Registry",
    "Result",
    "Router",
    "Runtime",
    "Search",
    "Segment",
    "ShortestPaths",
    "State",
    "Stop",
    "StoppingCriterion",
    "TapkitError",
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
    "solve",
    "verify",
    "write_comparison",
    "write_result",
]
