"""Work that several runs can share."""

from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

from tapkit.model.problem import Problem
from tapkit.program.graph import Graph
from tapkit.program.points import Point
from tapkit.program.program import Program, build_program
from tapkit.solver.audit import require_balance
from tapkit.solver.engine import Engine, prepare_engine
from tapkit.solver.loading import Loader
from tapkit.solver.settings import Method


@attrs.frozen
class Setup:
    """All that a run needs before its first iteration."""

    program: Program
    engine: Engine
    load: Loader
    start: Point


class Prepared:
    """Keeps engines for as long as the graph stays the same, and the start for the same problem."""

    def __init__(self) -> None:
        self._engines: list[tuple[Any, Engine]] = []
        self._last: tuple[Any, Setup] | None = None

    def _set_up(self, problem: Problem, method: Method, announce: Callable[[str], None]) -> Setup:
        unreachable = method.settings["unreachable"]
        key = problem, unreachable
        earlier = self._last[1] if self._last and self._last[0] == key else None
        program = earlier.program if earlier else build_program(problem, unreachable)
        engine = self._engine(method, program.graph, announce)
        load = Loader(program, engine)
        # Even where the start is known, this brings the engine's first-use costs off the clock.
        start = load.at_free_flow()
        require_balance(program, start, engine.choice.component)
        setup = Setup(program, engine, load, earlier.start if earlier else start)
        self._last = key, setup
        return setup

    def _engine(self, method: Method, graph: Graph, announce: Callable[[str], None]) -> Engine:
        self._engines = [each for each in self._engines if _same(each[1].graph, graph)]
        key = method.shortest_path, method.threads
        for known, engine in self._engines:
            if known == key:
                return engine
        self._engines.append((key, prepare_engine(method, graph, announce)))
        return self._engines[-1][1]


def _same(a: Graph, b: Graph) -> bool:
    return all(map(np.array_equal, attrs.astuple(a), attrs.astuple(b)))
