"""`tapkit.solve`."""

from collections.abc import Callable, Iterable

from tapkit.components.registry import Registry
from tapkit.components.roles import Direction, LineSearch, Progress, ShortestPaths
from tapkit.model.problem import Problem
from tapkit.program.program import Unreachable
from tapkit.results.result import Result
from tapkit.solver.run import ignore, run
from tapkit.solver.settings import (
    DEFAULT_DIRECTION,
    DEFAULT_LINE_SEARCH,
    DEFAULT_SHORTEST_PATH,
    Criterion,
    Settings,
    choose_method,
)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended the run. `result` holds the flows of the last whole iteration."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result


def solve(
    problem: Problem,
    *,
    direction: str | Direction = DEFAULT_DIRECTION,
    line_search: str | LineSearch = DEFAULT_LINE_SEARCH,
    shortest_path: str | ShortestPaths = DEFAULT_SHORTEST_PATH,
    stop: Criterion | Iterable[Criterion] = (),
    gap: float | None = None,
    max_iterations: int | None = None,
    max_time: float | None = None,
    unreachable: Unreachable = "error",
    threads: int | None = None,
    registry: Registry | None = None,
    callback: Callable[[Progress], None] | None = None,
) -> Result:
    """Find the equilibrium flows.

    Give each component as `name`, as `name:key=value,key=value`, or as an instance.
    The run ends at a relative gap of 1e-4 unless `gap` or `stop` sets another target,
    and after 50,000 iterations at the latest. `callback` sees every iteration.
    """
    settings = Settings(
        direction=direction,
        line_search=line_search,
        shortest_path=shortest_path,
        stop=stop,
        gap=gap,
        max_iterations=max_iterations,
        max_time=max_time,
        unreachable=unreachable,
        threads=threads,
    )
    result = run(problem, choose_method(settings, registry), callback or ignore)
    if result.status == "interrupted":
        raise Interrupted(result)
    return result
