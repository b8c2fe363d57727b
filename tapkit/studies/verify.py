"""`tapkit.verify`: judging link flows, whoever produced them."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from tapkit.arrays import FloatArray
from tapkit.components.registry import Registry
from tapkit.errors import InputError, counted
from tapkit.formulation.points import Point
from tapkit.formulation.program import Program
from tapkit.formulation.reach import at_nodes, imbalance
from tapkit.formulation.state import State
from tapkit.formulation.turning_flows import joined_by_passages, with_passages
from tapkit.model.demand import Demand
from tapkit.model.faults import require_amount
from tapkit.model.problem import Problem
from tapkit.results.verdict import Verdict
from tapkit.runs.prepared import Prepared
from tapkit.runs.run import ignore
from tapkit.solver.method import Method
from tapkit.solver.settings import Settings, merged

# Many tools keep their flows in single precision.
_PRECISION = 1e-7
_PLAIN = {"select_link": (), "warm_start": False}
_TURNS_NOTE = (
    "Link flows do not say who turns where. The gap and the objective are those of the cheapest "
    "turning flows that fit them."
)


@np.errstate(over="ignore")
def verify(
    problem: Problem,
    flows: ArrayLike,
    *,
    tolerance: float | None = None,
    registry: Registry | None = None,
    **settings: Unpack[Settings],
) -> Verdict:
    """Test whether link flows can carry the demand, and find their true gap and objective.

    With classes, `flows` has a row for each, in vehicles.
    `tolerance` is how far rounding may have moved each flow. It defaults to half a unit of the
    last decimal that the flows use, and to 0.005 at most.
    """
    method = Method(merged(problem.settings, settings, _PLAIN), registry or Registry.installed())
    setup = Prepared()._set_up(problem, method, ignore)
    program, vehicles = setup.program, np.array(flows, dtype=float, ndmin=2)
    if (
        vehicles.shape != (len(problem.vehicles), len(problem.network))
        or not np.isfinite(vehicles).all()
    ):
        raise InputError(
            f"Give a finite flow for each of the {len(problem.network):,} links, "
            f"in {counted(len(problem.vehicles), 'row')}: one for each class, in vehicles."
        )
    tolerance = _rounding_of(vehicles) if tolerance is None else tolerance
    require_amount("tolerance", tolerance)
    pce = np.array([[each.pce] for each in problem.vehicles])
    given = np.array(
        [
            with_passages(program, *each)
            for each in zip(program.commodities, pce * vehicles, strict=True)
        ]
    )
    slack = pce * tolerance + _PRECISION * np.abs(given)

    faults = list(_impossible_flows(program, given, slack))
    state = State(Point(np.maximum(given, 0)), 1, program, setup.load)
    figures = {
        name: math.nan if faults else getattr(state, name)
        for name in ("relative_gap", "objective", "total_cost", "shortest_path_cost")
    }
    largest = 0.0
    for commodity, row, row_slack in zip(program.commodities, given, slack, strict=True):
        off = imbalance(program.graph, commodity.demand, row)
        largest = max(largest, float(np.abs(off).max()))
        faults += _unbalanced_nodes(program, commodity.demand, row, row_slack, off)
    if figures["shortest_path_cost"] - figures["total_cost"] > (slack * state.costs).sum():
        faults.append("The gap is negative: these flows cost less than any that carry the demand.")
    notes = (*problem.notes, *program.notes, *([_TURNS_NOTE] if len(problem.turns) else []))
    return Verdict(
        faults=tuple(faults), largest_imbalance=largest, tolerance=tolerance, notes=notes, **figures
    )


def _rounding_of(flows: FloatArray) -> float:
    decimals = next((d for d in range(2, 9) if np.array_equal(flows.round(d), flows)), 9)
    return 0.5 / 10.0**decimals


def _impossible_flows(program: Program, flows: FloatArray, slack: FloatArray) -> Iterator[str]:
    barred = ~np.array([each.allowed for each in program.commodities])
    tests = {
        "Flows are negative": flows < -slack,
        "A class drives where it may not": barred & (flows > slack),
    }
    for fault, found in tests.items():
        if (links := np.flatnonzero(found.any(axis=0))).size:
            yield (
                f"{fault} on {counted(links.size, 'link')}, first on "
                f"{program.network.describe(links[0])}."
            )


def _unbalanced_nodes(
    program: Program, demand: Demand, flows: FloatArray, slack: FloatArray, off: FloatArray
) -> Iterator[str]:
    graph, ids = program.graph, program.junctions.node_ids
    at = partial(at_nodes, graph)

    # The nodes of a junction share its rounding, wherever the turning flows happen to leave it.
    junction = joined_by_passages(program)
    links = slice(len(program.network))
    ends = np.append(junction[graph.tails[links]], junction[graph.heads[links]])
    allowed = at(ends, np.tile(slack[links], 2))[junction]
    # Balance alone would pass empty roads wherever as many trips arrive as leave.
    short = at(graph.origins[demand.origins], demand.trips) - at(graph.tails, flows)
    tests = {"Flows do not balance": np.abs(off), "Less flow leaves than trips start": short}
    for fault, amounts in tests.items():
        if (nodes := np.flatnonzero(amounts > allowed)).size:
            worst = nodes[amounts[nodes].argmax()]
            yield (
                f"{fault} at {counted(np.unique(ids[nodes]).size, 'node')}. "
                f"The worst is node {ids[worst]}, by {amounts[worst]:,.6g}."
            )
