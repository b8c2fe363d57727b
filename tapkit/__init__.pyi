from .arrays import BoolArray, FloatArray, IntArray
from .components.hooks import hookimpl
from .components.options import option
from .components.registry import Registry
from .components.roles import (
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
from .errors import InputError, PluginError, TapkitError, UnsuitableError
from .folders.comparison import read_comparison, write_comparison
from .folders.result import read_result, write_result
from .limits import require_memory
from .model.city import example_city
from .model.classes import VehicleClass
from .model.demand import Demand
from .model.network import Network
from .model.problem import Problem
from .model.turns import Turns
from .program.commodities import Commodity
from .program.congestion import DelayFunction, DelayLinks
from .program.graph import Graph
from .program.points import Move, Point, blend
from .program.segment import Segment
from .program.state import Selected, State
from .readers.flows import read_flows
from .readers.problem import read_problem
from .results.comparison import Comparison
from .results.result import Result
from .results.verdict import Verdict
from .solver.compare import compare
from .solver.prepared import Prepared
from .solver.settings import Settings
from .solver.solve import Interrupted, solve
from .solver.verify import verify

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
    "Selected",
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
