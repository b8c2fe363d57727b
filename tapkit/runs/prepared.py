"""Work that several runs can share."""

from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

from tapkit.formulation.graph import Graph
from tapkit.formulation.points import Point
from tapkit.formulation.program import Program
from tapkit.limits import require_memory
from tapkit.model.problem import Problem
from tapkit.routes.select_link import Selection
from tapkit.runs.warm_start import warm_point
from tapkit.solver.audit import require_balance
from tapkit.solver.delays import program_of
from tapkit.solver.engine import Engine, Services
from tapkit.solver.loading import Loader
from tapkit.solver.method import Method

_BYTES_PER_PAIR, _BYTES_PER_LINK = 80, 1_000
_BYTES_PER_SKIM_CELL = 3 * 8 * 2  # three matrices, and the file that is made of them
_SHAPING = ("unreachable", "objective", "warm_start")


@attrs.frozen
class Setup:
    """All that a run needs before its first iteration."""

    program: Program
    selection: Selection | None
    engine: Engine
    load: Loader
    start: Point


class Prepared:
    """Pass one to several calls of `solve`, and they share the work of preparing the network.

    Demand, capacities, times and tolls may change between calls. Other links, zones or turns are
    noticed, and prepared afresh. Use it from one thread at a time.
    """

    def __init__(self) -> None:
        self._engines: list[tuple[Any, Engine]] = []
        self._last: tuple[Any, Setup] | None = None

    def _set_up(self, problem: Problem, method: Method, announce: Callable[[str], None]) -> Setup:
        settings = method.settings
        key = (
            problem,
            method.registry.components,
            settings["select_link"],
            *(settings[name] for name in _SHAPING),
        )
        if self._last and self._last[0] == key:
            earlier = self._last[1]
            program, selection, start = earlier.program, earlier.selection, earlier.start
        else:
            self._last = None
            _require_room(problem, method)
            program = program_of(problem, method)
            links = settings["select_link"]
            selection = Selection(program, links) if links else None
            start = settings["warm_start"] and warm_point(program, settings["warm_start"])
        engine = self._engine(method, program.graph, announce)
        load = Loader(program, engine, selection)
        # Even where the start is known, this brings the engine's first-use costs off the clock.
        cold = load.at_free_flow()
        require_balance(program, cold, engine.choice.component)
        self._last = key, Setup(program, selection, engine, load, start or cold)
        return self._last[1]

    def _engine(self, method: Method, graph: Graph, announce: Callable[[str], None]) -> Engine:
        self._engines = [each for each in self._engines if _same(each[1].graph, graph)]
        # The options as they are now, since the user's instance may be changed later.
        key = method.shortest_path, method.shortest_path.options, method.threads
        for known, engine in self._engines:
            if known == key:
                return engine
        self._engines.append((key, Services(method, announce).prepare_engine(graph)))
        return self._engines[-1][1]


def _require_room(problem: Problem, method: Method) -> None:
    """What the core will allocate. An engine answers for its own share."""
    classes, pairs = len(problem.vehicles), sum(len(each.demand) for each in problem.vehicles)
    needed = _BYTES_PER_PAIR * pairs + _BYTES_PER_LINK * len(problem.network) * classes
    require_memory(
        needed,
        "Solving this problem",
        "Drop the tiniest cells of the demand, or use a larger machine.",
    )
    if method.settings["skims"]:
        needed += _BYTES_PER_SKIM_CELL * len(problem.zones) ** 2 * classes
        require_memory(needed, "Solving with skims", "Leave out --skims, or use a larger machine.")


def _same(a: Graph, b: Graph) -> bool:
    return all(map(np.array_equal, attrs.astuple(a), attrs.astuple(b)))
