"""One run: prepare, iterate, audit, and build the result."""

import time
from collections.abc import Callable

import attrs
import numpy as np

from tapkit.components.roles import Progress
from tapkit.formulation.state import State
from tapkit.model.problem import Problem
from tapkit.results.result import Result
from tapkit.routes.skims import skim_all
from tapkit.runs.prepared import Prepared
from tapkit.runs.recorder import Recorder
from tapkit.runs.summarising import build_result
from tapkit.solver.audit import require_balance, require_true_gap
from tapkit.solver.engine import Services
from tapkit.solver.loop import iterate
from tapkit.solver.method import Method
from tapkit.solver.stepper import Stepper


def ignore(_: object) -> None:
    """The default callback."""


# A trial step may overflow a steep link's cost; the loader refuses a point that does.
@np.errstate(over="ignore")
def run(
    problem: Problem,
    method: Method,
    prepared: Prepared | None = None,
    callback: Callable[[Progress], None] = ignore,
    announce: Callable[[str], None] = ignore,
) -> Result:
    began = time.perf_counter()
    setup = (prepared or Prepared())._set_up(problem, method, announce)
    program, engine = setup.program, setup.engine.choice.component
    if method.settings["skims"]:
        setup.engine.require_skims()
    services = Services(method, announce)
    stepper = Stepper(program, method.direction, method.line_search, services.runtime)
    recorder = Recorder(stepper, callback, prepare_seconds=time.perf_counter() - began)

    start = State(setup.start, 1, program, setup.load)
    ending = iterate(program, start, stepper, method.criteria, recorder)
    recorder.finish(ending.progress)

    require_balance(program, ending.state.all_or_nothing, engine)
    require_balance(program, ending.state.point, method.direction.component)
    require_true_gap(ending.state, method.direction.component, engine)
    skims = {}
    if method.settings["skims"]:
        try:
            announce("Skimming")
            skims = skim_all(program, setup.engine, ending.state)
        except KeyboardInterrupt:
            ending = attrs.evolve(
                ending, status="interrupted", reason="by the user, before the skims"
            )
    return build_result(setup, method, recorder, ending, skims, services.notes)
