"""Putting a finished run's result together."""

from collections.abc import Iterator
from typing import Any

import attrs
import numpy as np

from tapkit.arrays import FloatArray, dot
from tapkit.components.registry import own_version
from tapkit.components.roles import DELAY_FUNCTION
from tapkit.errors import counted
from tapkit.formulation.program import Program
from tapkit.results.result import FORMAT_VERSION, Result
from tapkit.routes.skims import pairs_without_path
from tapkit.runs import tabulating
from tapkit.runs.prepared import Setup
from tapkit.runs.recorder import Recorder
from tapkit.runs.warm_start import fingerprints
from tapkit.solver.loop import Ending
from tapkit.solver.method import Method


def build_result(
    setup: Setup,
    method: Method,
    recorder: Recorder,
    ending: Ending,
    skims: dict[str, FloatArray],
    notes: list[str],
) -> Result:
    program, state = setup.program, ending.state
    links, selected = tabulating.link_table(program, state), {}
    if selection := setup.selection:
        if (traced := state.point._traced) is None:
            raise method.direction.component.broke(
                "handed back link flows alone, from which links cannot be selected."
            )
        links |= tabulating.selected_flows(program, selection, traced)
        selected = tabulating.selected_trips(program, selection, traced)
    passages = tabulating.passage_table(program, state)

    summary = _summary(setup, method, recorder, ending)
    summary["notes"] += notes
    summary["fingerprints"] = fingerprints(program, (links, passages))
    summary["selected_links"] = selection.names if selection else []
    summary["pairs_without_path"] = pairs_without_path(skims)
    return Result(
        summary,
        links,
        recorder.convergence(),
        nodes=tabulating.node_table(program.network),
        turns=tabulating.turn_table(program, state),
        passages=passages,
        selected_trips=selected,
        geometry=tabulating.geometry_table(program.network),
        skims=skims,
        skim_zones=program.problem.zones[: None if skims else 0],
    )


def _summary(setup: Setup, method: Method, recorder: Recorder, ending: Ending) -> dict[str, Any]:
    program, last, point = setup.program, ending.progress, ending.state.point
    problem = program.problem
    fallbacks = [each for each in recorder.stepper.fallbacks if each < last.iteration]
    return {
        "format_version": FORMAT_VERSION,
        "tapkit_version": own_version(),
        "status": ending.status,
        "reason": ending.reason,
        "iterations": last.iteration,
        "relative_gap": last.relative_gap,
        "objective": last.objective,
        "total_cost": last.total_cost,
        "shortest_path_cost": last.shortest_path_cost,
        "total_time": dot(point.flows, program.congestion.times(point.flows)),
        "solve_seconds": last.seconds,
        "prepare_seconds": recorder.prepare_seconds,
        "threads": method.threads,
        "warm_start": bool(method.settings["warm_start"]),
        "fallbacks": fallbacks,
        "direction_bytes": recorder.direction_bytes,
        "point_bytes": point.by_commodity.nbytes,
        "demand": attrs.asdict(program.trips),
        "problem": problem_summary(program) | {"objective": method.settings["objective"]},
        "classes": list(class_summaries(program)),
        "components": _component_summary(setup, method),
        "inputs": [attrs.asdict(file) for file in problem.files],
        "reading": dict(problem.reading),
        "notes": [
            *problem.notes,
            *program.notes,
            *setup.engine.notes,
            *_fallback_notes(fallbacks),
        ],
    }


def problem_summary(program: Program) -> dict[str, Any]:
    problem = program.problem
    return {
        "name": problem.name,
        "links": len(problem.network),
        "nodes": len(problem.network.nodes),
        "zones": len(problem.zones),
        "crs": problem.network.crs,
        "turns": len(problem.turns),
        "preloaded_links": int((problem.network.preload > 0).sum()),
        "toll_factor": float(problem.toll_factor),
        "distance_factor": float(problem.distance_factor),
        "demand_scale": float(problem.demand_scale),
    }


def class_summaries(program: Program) -> Iterator[dict[str, Any]]:
    if not program.problem.classes:
        return
    parts = program.problem.vehicles, program.commodities, program.trips_by_class
    for vehicles, commodity, trips in zip(*parts, strict=True):
        yield {
            "name": vehicles.name,
            "use": vehicles.use,
            **{
                key: float(getattr(vehicles, key))
                for key in ("pce", "toll_factor", "distance_factor")
            },
            "barred_links": int(np.count_nonzero(~commodity.allowed)),
            "demand": attrs.asdict(trips),
        }


def _component_summary(setup: Setup, method: Method) -> dict[str, Any]:
    engine, problem = setup.engine.choice, setup.program.problem
    shortest_path = engine.summary()
    if engine.component != method.shortest_path.component:
        shortest_path["chosen_by"] = method.shortest_path.summary()
    delays = sorted(set(problem.network.delay[problem.usable]))
    return {
        "direction": method.direction.summary(),
        "line_search": method.line_search.summary(),
        "shortest_path": shortest_path,
        "stop": [each.summary() for each in method.criteria],
        "delay": [method.registry.choose(DELAY_FUNCTION, name).summary() for name in delays],
    }


def _fallback_notes(fallbacks: list[int]) -> Iterator[str]:
    if fallbacks:
        yield (
            f"The direction did not descend in {counted(len(fallbacks), 'iteration')}, first in "
            f"iteration {fallbacks[0]}. Each time it fell back to a Frank-Wolfe step and restarted."
        )
