"""The contract of a direction."""

import attrs
import numpy as np

from tapkit.components.registry import Registry
from tapkit.components.roles import Earlier
from tapkit.formulation.points import Point
from tapkit.formulation.program import Program
from tapkit.formulation.reach import imbalance
from tapkit.formulation.state import State
from tapkit.model.problem import Problem
from tapkit.runs.earlier import Kept
from tapkit.runs.run import ignore, run
from tapkit.solver.delays import program_of
from tapkit.solver.engine import Services
from tapkit.solver.loading import Loader
from tapkit.solver.loop import Ending, iterate
from tapkit.solver.method import choose_method
from tapkit.solver.settings import merged
from tapkit.solver.stepper import Stall, Stepper
from tapkit.testing.cases import case_with_a_ban, congested_city, known_cases
from tapkit.testing.contract import require, trying

_GAP = 1e-3
_ITERATIONS = 2_000
_ROUNDING = 1e-9


def check_direction(direction: object, problem: Problem | None = None, gap: float = _GAP) -> None:
    """Test a direction, given as a name, a class or an instance.

    It must descend, stay feasible origin by origin, keep nothing between runs, solve the known
    cases, and reach `gap` on `problem`, also from a warm start if it can resume. Otherwise this
    raises `ContractError`. The default problem is a small, congested city.
    """
    registry, problem = Registry.installed(), problem or congested_city()
    with trying(problem.name):
        first, left = _run_by_origin(direction, problem, gap, registry)
    method = choose_method(merged({"direction": direction, "max_iterations": 3}), registry)
    # A direction that only blends the core's points cannot break a ban.
    with_bans = [case_with_a_ban()] if method.direction.declares("keeps_own_flows") else []
    for case in (*known_cases(), *with_bans):
        with trying(case.name):
            flows = _run_by_origin(direction, case.problem, 1e-6, registry)[0].progress.flows
            close = np.allclose(flows, case.flows, atol=1e-3 * max(case.flows))
            require(close, f"the direction found the flows {flows}, not {case.flows}.")
    with trying(f"a second run of {problem.name}"):
        again, _ = _run_by_origin(direction, problem, gap, registry)
        require(
            np.array_equal(first.progress.flows, again.progress.flows),
            "the flows differ from the first run's, so the direction keeps state between runs. "
            "Keep its history in attrs fields with init=False, and seed any randomness.",
        )
    if method.direction.declares("result_tables"):
        with trying(f"the tables of {problem.name}"):
            run(problem, method)
    if left:
        busier = attrs.evolve(problem, demand_scale=1.2 * problem.demand_scale)
        for earlier in (left, Earlier(left.flows)):
            with trying(f"a warm start of {problem.name} with more trips"):
                _run_by_origin(direction, busier, gap, registry, earlier)


class _WatchedStepper(Stepper):
    def advance(self, state: State) -> State | Stall:
        moved = super().advance(state)
        require(
            not self.fallbacks,
            f"the direction did not descend in iteration {state.iteration}. Where its own target "
            "leads uphill, it should take state.all_or_nothing.",
        )
        return moved

    def _require_point(self, point: object) -> None:
        if isinstance(point, Point):
            _require_feasible_by_origin(self._program, point)
        super()._require_point(point)


def _require_feasible_by_origin(program: Program, point: Point) -> None:
    for commodity, flows in zip(program.commodities, point.by_commodity, strict=True):
        demand = commodity.demand
        zone = demand.zones[demand.origins[0]]
        fault = f"the direction is not feasible by origin: the trips from zone {zone}"
        require(not flows.min() < 0, f"{fault} have a flow of {flows.min():.3g} on a link.")
        lost = np.abs(imbalance(program.graph, demand, flows)).max()
        require(not lost > _ROUNDING * demand.total, f"{fault} are {lost:.3g} out of balance.")


def _run_by_origin(
    direction: object,
    problem: Problem,
    gap: float,
    registry: Registry,
    earlier: Earlier | None = None,
) -> tuple[Ending, Earlier | None]:
    """The ending, and what the direction could resume from.

    With one commodity for each origin, every point carries its flows by origin.
    """
    settings = {"direction": direction, "gap": gap, "max_iterations": _ITERATIONS}
    method = choose_method(merged(settings), registry)
    program = program_of(problem, method)
    by_origin = tuple(
        attrs.evolve(each, demand=each.demand.take(each.demand.origins == origin))
        for each in program.commodities
        for origin in np.unique(each.demand.origins)
    )
    program = attrs.evolve(program, commodities=by_origin)
    services = Services(method, ignore)
    load = Loader(program, services.prepare_engine(program.graph))
    stepper = _WatchedStepper(program, method.direction, method.line_search, services.runtime)
    start = State(load.at_free_flow(), 1, program, load)
    ending = iterate(program, start, earlier, stepper, method.criteria, ignore)
    if ending.status == "interrupted":
        raise KeyboardInterrupt
    require(
        ending.status != "stalled",
        f"the run stalls in iteration {ending.progress.iteration:,}, at a gap of "
        f"{ending.progress.relative_gap:.2g}: {ending.reason}.",
    )
    require(
        ending.status == "converged",
        f"the direction does not converge: after {ending.progress.iteration:,} iterations the gap "
        f"is {ending.progress.relative_gap:.2g}, not {gap:g}.",
    )
    kept = Kept(stepper.direction, program, ending.state.point.flows)
    return ending, kept.earlier_for(program) if method.resumes else None
