"""One run: prepare, iterate, audit, and gather the result."""

import time
from collections.abc import Callable

import numpy as np

from tapkit.components.roles import Progress
from tapkit.model.problem import Problem
from tapkit.program.program import build_program
from tapkit.program.state import State
from tapkit.results.result import Result
from tapkit.solver.audit import require_balance, require_true_gap
from tapkit.solver.engine import prepare_engine
from tapkit.solver.loading import Loader
from tapkit.solver.loop import iterate
from tapkit.solver.record import Recorder, gather
from tapkit.solver.settings import Method
from tapkit.solver.stepper import Stepper


def ignore(_: object) -> None:
    """The default callback."""


# A trial step may overflow a steep link's cost; the loader refuses a point that does.
@np.errstate(over="ignore")
def run(
    problem: Problem,
    method: Method,
    callback: Callable[[Progress], None] = ignore,
    announce: Callable[[str], None] = ignore,
) -> Result:
    began = time.perf_counter()
    announce("Preparing")
    program = build_program(problem, method.settings.unreachable)
    engine = prepare_engine(method, program.graph, announce)
    load = Loader(program, engine)
    start = load.at_free_flow()
    require_balance(program, start, engine.choice.component)
    stepper = Stepper(program, method.direction, method.line_search)
    recorder = Recorder(stepper, callback, prepare_seconds=time.perf_counter() - began)

    ending = iterate(program, State(start, 1, program, load), stepper, method.criteria, recorder)

    require_balance(program, ending.state.all_or_nothing, engine.choice.component)
    require_balance(program, ending.state.point, method.direction.component)
    require_true_gap(ending.state, method.direction.component, engine.choice.component)
    return gather(problem, program, method, engine, recorder, ending)
