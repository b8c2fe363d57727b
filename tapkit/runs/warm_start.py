"""Starting from a stored result, once its flows are shown to carry this problem's trips."""

import hashlib
from collections.abc import Iterable

import numpy as np

from tapkit.arrays import AnyArray, FloatArray
from tapkit.errors import InputError
from tapkit.formulation.points import Point
from tapkit.formulation.program import Program
from tapkit.results.result import Columns, Result


def fingerprints(program: Program, tables: Iterable[Columns]) -> dict[str, str]:
    """Balance at the nodes cannot show that flows fit a demand. That nothing has changed can."""
    graph, names = program.graph, [each.name for each in program.problem.classes]
    ends = graph.tails, graph.heads, program.junctions.node_ids.astype(str)
    demands = (
        part
        for each in program.commodities
        for part in (
            graph.origins[each.demand.origins],
            graph.destinations[each.demand.destinations],
            each.demand.trips,
        )
    )
    flows = (table[column] for table in tables if table for column in flow_columns(program))
    return {
        "links": _digest(ends),
        "demand": _digest([np.array(names, dtype=str), *demands]),
        "flows": _digest(flows),
    }


def flow_columns(program: Program) -> list[str]:
    """The columns that hold each commodity's flows, in vehicles."""
    return [f"flow_{each.name}" for each in program.problem.classes] or ["flow"]


def _digest(arrays: Iterable[AnyArray]) -> str:
    digest = hashlib.sha256()
    for array in arrays:
        digest.update(len(array).to_bytes(8, "little"))
        digest.update(
            "\0".join(array.tolist()).encode() if array.dtype.kind == "U" else array.tobytes()
        )
    return digest.hexdigest()


def warm_point(program: Program, stored: Result) -> Point:
    tables = [table for table in (stored.links, stored.passages) if table]
    has_columns = all(table.keys() >= set(flow_columns(program)) for table in tables)
    now, then = (
        fingerprints(program, tables if has_columns else []),
        stored.summary.get("fingerprints", {}),
    )
    reasons = {
        "links": "its links, their order, its closed zones or its turns differ from this problem's",
        "demand": "its demand or its classes differ from this problem's",
        "flows": "its flows have been changed since they were written",
    }
    for part, reason in reasons.items():
        if now[part] != then.get(part):
            raise _refusal(reason)

    rows: list[FloatArray] = []
    for column, vehicles, commodity in zip(
        flow_columns(program), program.problem.vehicles, program.commodities, strict=True
    ):
        rows.append(vehicles.pce * np.concatenate([table[column] for table in tables]))
        if (barred := np.flatnonzero((rows[-1] > 0) & ~commodity.allowed)).size:
            link = program.network.describe(barred[0])
            raise _refusal(f"it has '{vehicles.name}' on {link}, which they may no longer use")
    return Point(np.array(rows))


def _refusal(reason: str) -> InputError:
    return InputError(f"Cannot start from the stored result: {reason}. Solve without a warm start.")
