"""The summary of a finished run."""

from collections.abc import Iterator

import attrs
import numpy as np

from tapkit.arrays import dot
from tapkit.components.choice import Choice
from tapkit.components.registry import own_version
from tapkit.errors import counted
from tapkit.formulation.program import Program
from tapkit.model.columns import columns_named
from tapkit.model.network import Network
from tapkit.model.problem import Problem
from tapkit.results.result import Result
from tapkit.results.summary import (
    FORMAT_VERSION,
    ChangeSummary,
    ClassSummary,
    Components,
    ComponentSummary,
    ProblemSummary,
    Sizes,
    Summary,
    flow_columns,
)
from tapkit.results.totals import Travel, Units
from tapkit.routing.skims import pairs_without_path
from tapkit.runs.fingerprinting import fingerprints
from tapkit.runs.prepared import Setup
from tapkit.runs.recorder import Recorder
from tapkit.solver.delays import delays_of
from tapkit.solver.loop import Ending
from tapkit.solver.method import Method


def summarise(
    setup: Setup, method: Method, recorder: Recorder, ending: Ending, result: Result
) -> Summary:
    """Of a result that so far has only its tables."""
    program, last, point = setup.program, ending.progress, ending.state.point
    problem, times = program.problem, program.congestion.times(point.flows)
    fallbacks = [each for each in recorder.stepper.fallbacks if each < last.iteration]
    network, names = problem.network, [each.name for each in problem.classes]
    tables = result.links, result.link_attributes, result.turns
    travel = Travel.of(*tables, flow_columns(names), problem.tolls)
    groups = columns_named(result.link_attributes, method.settings["by"])
    routine = [*map(str, setup.engine.notes), *_fallback_notes(fallbacks)]
    return Summary(
        format_version=FORMAT_VERSION,
        tapkit_version=own_version(),
        status=ending.status,
        reason=ending.reason,
        iterations=last.iteration,
        relative_gap=last.relative_gap,
        objective=last.objective,
        total_cost=last.total_cost,
        shortest_path_cost=last.shortest_path_cost,
        total_time=dot(point.flows, times),
        vehicle_time=dot(point.by_commodity / [[each.pce] for each in problem.vehicles], times),
        solve_seconds=last.seconds,
        prepare_seconds=recorder.prepare_seconds,
        threads=method.threads,
        warm_start=bool(method.settings["warm_start"]) or recorder.stepper.resumed,
        fallbacks=fallbacks,
        direction_bytes=recorder.direction_bytes,
        point_bytes=point.by_commodity.nbytes,
        demand=program.trips,
        problem=_problem_summary(problem, method),
        classes=list(class_summaries(program)),
        components=_components(setup, method),
        inputs=list(problem.files),
        reading={str(topic): str(choice) for topic, choice in problem.reading.items()},
        notes=[*map(str, problem.notes), *program.notes, *routine, *map(str, recorder.notes)],
        fingerprints=fingerprints(program, (result.links, result.passages)),
        selected_links=[],
        pairs_without_path=pairs_without_path(result.skims),
        changes=change_summaries(problem),
        units=units_of(network),
        totals=travel.in_all(),
        totals_by_class=travel.by_class(names),
        totals_by={title: travel.by(column) for title, column in groups.items()},
        routine_notes=[*problem.routine_notes, *routine],
    )


def units_of(network: Network) -> Units:
    hours = float(network.period_hours) if network.period_hours else None
    return Units(time=network.time_unit, length=network.length_unit, period_hours=hours)


def change_summaries(problem: Problem) -> list[ChangeSummary]:
    return [
        ChangeSummary(
            action=each.action,
            description=each.description,
            place=each.place,
            links=list(dict.fromkeys(each.links.tolist())),
        )
        for each in problem.changes
    ]


def sizes_of(problem: Problem) -> Sizes:
    network = problem.network
    return Sizes(
        links=len(network),
        nodes=len(network.nodes),
        zones=len(problem.zones),
        turns=len(problem.turns),
    )


def _problem_summary(problem: Problem, method: Method) -> ProblemSummary:
    return ProblemSummary(
        **attrs.asdict(sizes_of(problem)),
        name=str(problem.name),
        crs=problem.network.crs,
        preloaded_links=int((problem.network.preload > 0).sum()),
        toll_factor=float(problem.toll_factor),
        distance_factor=float(problem.distance_factor),
        demand_scale=float(problem.demand_scale),
        objective=method.settings["objective"],
        period=problem.period,
    )


def class_summaries(program: Program) -> Iterator[ClassSummary]:
    if not program.problem.classes:
        return
    parts = program.problem.vehicles, program.commodities, program.trips_by_class
    for vehicles, commodity, trips in zip(*parts, strict=True):
        yield ClassSummary(
            name=vehicles.name,
            use=str(vehicles.use),
            pce=float(vehicles.pce),
            toll_factor=float(vehicles.toll_factor or 0),
            distance_factor=float(vehicles.distance_factor or 0),
            barred_links=int(np.count_nonzero(~commodity.allowed)),
            demand=trips,
        )


def component_summary(choice: Choice, chosen_by: Choice | None = None) -> ComponentSummary:
    return ComponentSummary(
        name=choice.component.name,
        options=choice.options,
        distribution=choice.component.distribution,
        version=choice.component.version,
        chosen_by=component_summary(chosen_by) if chosen_by else None,
    )


def _components(setup: Setup, method: Method) -> Components:
    engine, asked_for = setup.engine.choice, method.shortest_path
    delegated = engine.component != asked_for.component
    return Components(
        direction=component_summary(method.direction),
        line_search=component_summary(method.line_search),
        shortest_path=component_summary(engine, asked_for if delegated else None),
        stop=[component_summary(each) for each in method.criteria],
        delay=[component_summary(each) for each in delays_of(setup.program.problem, method)],
    )


def _fallback_notes(fallbacks: list[int]) -> Iterator[str]:
    if fallbacks:
        yield (
            f"The direction did not descend in {counted(len(fallbacks), 'iteration')}, first in "
            f"iteration {fallbacks[0]}. Each time it fell back to a Frank-Wolfe step and "
            "restarted. A line search that overshoots can cause this too."
        )
