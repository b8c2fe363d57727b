from .arrays import BoolArray, FloatArray, IntArray
from .changes.adding import add_links
from .changes.editing import change_links
from .components.hooks import hookimpl
from .components.layers import Layer, TableFormat
from .components.options import option
from .components.registry import Registry
from .components.roles import (
    Direction,
    Earlier,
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
from .datasets.city import example_city
from .errors import InputError, PluginError, TapkitError, UnsuitableError
from .formulation.commodities import Commodity
from .formulation.congestion import DelayFunction, DelayLinks
from .formulation.graph import Graph
from .formulation.points import Move, Point, blend
from .formulation.segment import Segment
from .formulation.state import Selected, State
from .limits import require_memory
from .model.classes import VehicleClass
from .model.demand import Demand
from .model.network import Network
from .model.problem import Problem
from .model.questions import Answer, Question, UnansweredError
from .model.turns import Turns
from .readers.problem import read_problem
from .results.comparison import Comparison
from .results.count_fit import CountFit
from .results.difference import Difference
from .results.result import Result
from .results.verdict import Verdict
from .runs.prepared import Prepared
from .solver.settings import Settings
from .storage.comparison import read_comparison, write_comparison
from .storage.demand import write_demand
from .storage.difference import read_difference, write_difference
from .storage.result import read_result, write_result
from .studies.adjust import Adjustment, adjust
from .studies.compare import compare
from .studies.counts import counts
from .studies.diff import diff
from .studies.given_flows import read_flows
from .studies.init.drafting import Draft, init
from .studies.routes import Routes, routes
from .studies.sensitivity import Gradient, Sensitivity, sensitivity
from .studies.solve import Interrupted, solve
from .studies.verify import verify

__all__ = [
    "Adjustment",
    "Answer",
    "BoolArray",
    "Commodity",
    "Comparison",
    "CountFit",
    "DelayFunction",
    "DelayLinks",
    "Demand",
    "Difference",
    "Direction",
    "Draft",
    "Earlier",
    "FloatArray",
    "Gradient",
    "Graph",
    "InputError",
    "IntArray",
    "Interrupted",
    "Layer",
    "LineSearch",
    "Move",
    "Network",
    "PluginError",
    "Point",
    "Prepared",
    "Problem",
    "Progress",
    "Question",
    "Registry",
    "Result",
    "Router",
    "Routes",
    "Runtime",
    "Search",
    "Segment",
    "Selected",
    "Sensitivity",
    "Settings",
    "ShortestPaths",
    "State",
    "Stop",
    "StoppingCriterion",
    "TableFormat",
    "TapkitError",
    "Trace",
    "Turns",
    "UnansweredError",
    "UnsuitableError",
    "VehicleClass",
    "Verdict",
    "add_links",
    "adjust",
    "blend",
    "change_links",
    "compare",
    "counts",
    "diff",
    "example_city",
    "hookimpl",
    "init",
    "option",
    "read_comparison",
    "read_difference",
    "read_flows",
    "read_problem",
    "read_result",
    "require_memory",
    "routes",
    "sensitivity",
    "solve",
    "verify",
    "write_comparison",
    "write_demand",
    "write_difference",
    "write_result",
]
