"""What each kind of component must do."""

from collections.abc import Callable, Sequence
from typing import Protocol

import attrs

from tapkit.arrays import FloatArray, IntArray
from tapkit.formulation.graph import Graph
from tapkit.formulation.points import Point
from tapkit.formulation.segment import Segment
from tapkit.formulation.state import State
from tapkit.model.demand import Demand


class Search(Protocol):
    def __call__(self, start: Point, target: Point, limit: float = 1.0) -> Point:
        """The best point `start + step · (target − start)`, for a step from 0 to `limit`."""


class Direction(Protocol):
    """Two class attributes, if true, make the core refuse pairings that cannot work.

    `needs_exact_steps` refuses fixed-step line searches, and `keeps_own_flows` a warm start.
    An optional `prepare(runtime)` is called first, off the clock, for imports and compiling.
    """

    def advance(self, state: State, search: Search) -> Point:
        """The next point."""


class LineSearch(Protocol):
    """Chooses how far to move along a segment. The core takes it to seek the minimum.

    Set the class attribute `inexact_steps = True` if it settles for a sufficient decrease, as
    Armijo's rule does, or `fixed_steps = True` if it does not look at the objective at all.
    """

    def step(self, segment: Segment) -> float:
        """A step from 0 to 1."""


class Router(Protocol):
    """Shortest paths on one graph. Costs are never negative; an infinite one closes its link."""

    def load(self, costs: FloatArray, demands: Sequence[Demand]) -> FloatArray:
        """Link flows with every trip on a cheapest path, in one row for each demand.

        Every pair has a path, and none is intrazonal. The same demands come again and again.
        """

    def skim(self, costs: FloatArray, attributes: FloatArray) -> FloatArray:
        """Each row of link `attributes`, summed along the paths that `load` would take.

        The result is [attribute, origin, destination], and infinite where there is no path.
        """


@attrs.frozen
class Trace:
    """A load, with the trips whose paths use marked links set apart.

    A router may offer `trace(costs, demands, marks)`, where `marks` is a boolean [mark, link].
    Without it the core gets the same from `skim` and `load`, at the price of more searches.
    """

    flows: FloatArray  # [demand, link]
    marked_flows: FloatArray  # [mark, link], summed over the demands
    pairs: Sequence[Sequence[IntArray]]  # [mark][demand]: positions among the demand's pairs


@attrs.frozen
class Runtime:
    """What the core offers an engine or a direction.

    `announce` tells the user about slow work, and `note` adds a remark to the result.
    `delegate` prepares another engine, by name;
    where `prepare` returns that very router, the result names it as the one that ran.
    """

    threads: int
    announce: Callable[[str], None]
    note: Callable[[str], None]
    delegate: Callable[[str, Graph], Router]


class ShortestPaths(Protocol):
    def prepare(self, graph: Graph, runtime: Runtime) -> Router:
        """Do the work that does not depend on costs."""


@attrs.frozen(eq=False, kw_only=True)
class Progress:
    """One iteration, as stopping criteria and callbacks see it. All figures describe `flows`."""

    iteration: int
    seconds: float
    relative_gap: float
    objective: float
    total_cost: float
    shortest_path_cost: float
    step: float
    assigned_trips: float
    flows: FloatArray = attrs.field(repr=False)


@attrs.frozen
class Stop:
    """Why a run ends, and whether that means it has converged."""

    reason: str
    converged: bool


class StoppingCriterion(Protocol):
    """Set the class attribute `is_limit = True` if it never reports convergence."""

    def check(self, progress: Progress) -> Stop | None:
        """A `Stop` to end the run, or None to go on."""


@attrs.frozen
class Role:
    name: str
    hook: str
    method: str

    def __str__(self) -> str:
        return self.name.replace("-", " ")


DIRECTION = Role("direction", "tapkit_directions", "advance")
LINE_SEARCH = Role("line-search", "tapkit_line_searches", "step")
SHORTEST_PATH = Role("shortest-path", "tapkit_shortest_paths", "prepare")
STOPPING_CRITERION = Role("stopping-criterion", "tapkit_stopping_criteria", "check")
DELAY_FUNCTION = Role("delay-function", "tapkit_delay_functions", "time")
ROLES = (DIRECTION, LINE_SEARCH, SHORTEST_PATH, STOPPING_CRITERION, DELAY_FUNCTION)
