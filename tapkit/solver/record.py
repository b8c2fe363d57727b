"""What a run leaves behind."""

from collections.abc import Callable
from importlib import metadata
from typing import Any

import attrs
import numpy as np

from tapkit.arrays import AnyArray
from tapkit.components.registry import OWN_DISTRIBUTION
from tapkit.components.roles import Progress
from tapkit.errors import counted
from tapkit.model.ids import as_ids
from tapkit.model.network import Network
from tapkit.model.problem import Problem
from tapkit.program.program import Program
from tapkit.results.result import CONVERGENCE_COLUMNS, FORMAT_VERSION, Result
from tapkit.solver.engine import Engine
from tapkit.solver.loop import Ending
from tapkit.solver.memory import kept_bytes
from tapkit.solver.prepared import Setup
from tapkit.solver.settings import Method
from tapkit.solver.stepper import Stepper


@attrs.define
class Recorder:
    """Keeps each iteration's figures, and passes them on to the user's callback."""

    stepper: Stepper
    callback: Callable[[Progress], None]
    prepare_seconds: float
    rows: dict[int, list[float]] = attrs.field(init=False, factory=dict)
    direction_bytes: int = attrs.field(init=False, default=0)

    def __call__(self, progress: Progress) -> None:
        self.keep(progress)
        if progress.iteration.bit_count() == 1:
            self.weigh_direction()
        self.callback(progress)

    def weigh_direction(self) -> None:
        """Done at every power of two and at the end, since a restart empties a direction."""
        self.direction_bytes = max(self.direction_bytes, kept_bytes(self.stepper.direction))

    def keep(self, progress: Progress) -> None:
        self.rows[progress.iteration] = [getattr(progress, name) for name in CONVERGENCE_COLUMNS]


def gather(
    problem: Problem,
    setup: Setup,
    method: Method,
    recorder: Recorder,
    ending: Ending,
) -> Result:
    program, last = setup.program, ending.progress
    recorder.keep(last)  # an interruption may have come just before it was kept
    recorder.weigh_direction()
    fallbacks = [each for each in recorder.stepper.fallbacks if each < last.iteration]
    summary = {
        "format_version": FORMAT_VERSION,
        "tapkit_version": metadata.version(OWN_DISTRIBUTION),
        "status": ending.status,
        "reason": ending.reason,
        "iterations": last.iteration,
        "relative_gap": last.relative_gap,
        "objective": last.objective,
        "total_cost": last.total_cost,
        "shortest_path_cost": last.shortest_path_cost,
        "solve_seconds": last.seconds,
        "prepare_seconds": recorder.prepare_seconds,
        "threads": method.threads,
        "fallbacks": fallbacks,
        "direction_bytes": recorder.direction_bytes,
        "point_bytes": ending.state.point.by_commodity.nbytes,
        "demand": attrs.asdict(program.trips),
        "problem": _problem_summary(problem),
        "components": _component_summary(method, setup.engine),
        "inputs": [attrs.asdict(file) for file in problem.files],
        "notes": [*problem.notes, *program.notes, *_fallback_notes(fallbacks)],
    }
    columns = map(np.array, zip(*recorder.rows.values(), strict=True))
    convergence = dict(zip(CONVERGENCE_COLUMNS, columns, strict=True))
    return Result(summary, _link_table(program, ending), convergence, _node_table(problem.network))


def _problem_summary(problem: Problem) -> dict[str, Any]:
    return {
        "name": problem.name,
        "links": len(problem.network),
        "nodes": len(problem.network.nodes),
        "zones": len(problem.zones),
        "toll_factor": float(problem.toll_factor),
        "distance_factor": float(problem.distance_factor),
        "demand_scale": float(problem.demand_scale),
    }


def _component_summary(method: Method, engine: Engine) -> dict[str, Any]:
    shortest_path = engine.choice.summary()
    if engine.choice.component != method.shortest_path.component:
        shortest_path["chosen_by"] = method.shortest_path.summary()
    return {
        "direction": method.direction.summary(),
        "line_search": method.line_search.summary(),
        "shortest_path": shortest_path,
        "stop": [each.summary() for each in method.criteria],
    }


def _fallback_notes(fallbacks: list[int]) -> list[str]:
    if not fallbacks:
        return []
    return [
        f"The direction did not descend in {counted(len(fallbacks), 'iteration')}, first in "
        f"iteration {fallbacks[0]}. Each time it fell back to a Frank-Wolfe step and restarted."
    ]


def _link_table(program: Program, ending: Ending) -> dict[str, AnyArray]:
    network, state = program.network, ending.state
    return {
        "link_id": network.link_id,
        "from_node_id": network.from_node_id,
        "to_node_id": network.to_node_id,
        "flow": state.point.flows,
        "time": program.congestion.costs(state.point.flows),
        "cost": state.costs[0],
        "volume_over_capacity": state.point.flows / program.congestion.capacity,
    }


def _node_table(network: Network) -> dict[str, AnyArray]:
    if not network.coordinates:
        return {}
    x, y = np.array(list(network.coordinates.values()), dtype=float).T
    return {"node_id": as_ids(list(network.coordinates)), "x": x, "y": y}
