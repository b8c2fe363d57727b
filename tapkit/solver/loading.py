"""All-or-nothing loading of every commodity."""

import numpy as np

from tapkit.arrays import FloatArray
from tapkit.errors import InputError
from tapkit.program.points import Point
from tapkit.program.program import Program
from tapkit.solver.engine import Engine


class Loader:
    """Turns link costs into a point. Commodities that see the same links share one search."""

    def __init__(self, program: Program, engine: Engine) -> None:
        self._program = program
        self._engine = engine
        groups: dict[bytes, list[int]] = {}
        for row, each in enumerate(program.commodities):
            groups.setdefault(each.fixed_costs.tobytes() + each.allowed.tobytes(), []).append(row)
        self._groups = list(groups.values())

    def __call__(self, costs: FloatArray) -> Point:
        if not costs.max() < np.inf:
            link = int(np.argmin(np.isfinite(costs).all(axis=0)))
            raise InputError(
                f"{self._program.network.describe(link)} has a cost too large to compute. "
                "Check its capacity and its delay parameters."
            )
        commodities = self._program.commodities
        flows = np.empty_like(costs)
        for rows in self._groups:
            seen = np.where(commodities[rows[0]].allowed, costs[rows[0]], np.inf)
            flows[rows] = self._engine.load(seen, [commodities[row].demand for row in rows])
        return Point(flows)

    def at_free_flow(self) -> Point:
        program = self._program
        empty = np.zeros(program.graph.link_count)
        return self(program.congestion.costs(empty) + program.fixed_costs)
