"""The `search` service that directions call."""

import math

from tapkit.components.choice import Choice
from tapkit.formulation.points import Move, Point
from tapkit.formulation.program import Program
from tapkit.formulation.segment import Segment


class Searcher:
    """Minimises between two points with the chosen line search."""

    def __init__(self, program: Program, choice: Choice) -> None:
        self._program = program
        self._component = choice.component
        self._line_search = choice.build()

    def __call__(self, iteration: int, start: Point, target: Point, limit: float = 1.0) -> Point:
        if not 0 <= limit < math.inf:
            raise ValueError(f"the limit of a search must be finite and not negative, not {limit}")
        move = target - start
        if limit != 1:
            move = Move(limit * move.by_commodity)
        segment = Segment(iteration, self._program, start, move)
        if not segment.slope(0.0) < 0:
            return start.toward(target, 0.0)
        with self._component.blamed():
            step = float(self._line_search.step(segment))
        if not 0 <= step <= 1:
            raise self._component.broke(f"returned the step {step}, which is not from 0 to 1.")
        return start.toward(target, step * limit)
