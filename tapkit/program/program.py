"""From the user's problem to the program that the loop solves."""

from functools import cached_property
from typing import Literal

import attrs
import numpy as np

from tapkit.arrays import AnyArray, BoolArray, FloatArray, read_only
from tapkit.errors import counted
from tapkit.model.demand import Demand, on_zones
from tapkit.model.faults import Faults
from tapkit.model.network import Network
from tapkit.model.problem import Problem
from tapkit.program.congestion import Congestion
from tapkit.program.graph import Graph, build_graph
from tapkit.program.reach import has_path

Unreachable = Literal["error", "skip"]


@attrs.frozen(eq=False)
class Commodity:
    """Trips that are routed together, and the links of the graph as they see them.

    Every pair of `demand` has a path over the `allowed` links, and none is intrazonal.
    """

    demand: Demand
    fixed_costs: FloatArray = attrs.field(converter=read_only)
    allowed: BoolArray = attrs.field(converter=read_only)


@attrs.frozen
class TripCount:
    """Where the trips went: `total` is the sum of the other three."""

    total: float
    assigned: float
    intrazonal: float
    unreachable: float


@attrs.frozen(eq=False)
class Program:
    """Minimise the congestion's objective plus the fixed costs, over flows that carry the trips."""

    network: Network
    graph: Graph
    node_ids: AnyArray
    congestion: Congestion
    commodities: tuple[Commodity, ...]
    trips: TripCount
    notes: tuple[str, ...]

    @cached_property
    def fixed_costs(self) -> FloatArray:
        """One row for each commodity."""
        return read_only(np.array([each.fixed_costs for each in self.commodities]))


def build_program(problem: Problem, unreachable: Unreachable = "error") -> Program:
    network = problem.network
    graph, node_ids = build_graph(problem)
    allowed = np.ones(graph.link_count, dtype=bool)
    demand = on_zones(problem.demand.scaled(problem.demand_scale), problem.zones)
    intrazonal = demand.origins == demand.destinations
    stranded = ~intrazonal & ~has_path(graph, allowed, demand)
    routed = demand.take(~intrazonal & ~stranded)

    notes = []
    if stranded.any():
        notes.append(_report_stranded(demand.take(stranded), unreachable))
    if not routed.total:
        notes.append("There are no trips to assign, so every flow is zero.")
    fixed_costs = problem.toll_factor * network.toll + problem.distance_factor * network.length
    trips = TripCount(
        total=demand.total,
        assigned=routed.total,
        intrazonal=float(demand.trips[intrazonal].sum()),
        unreachable=float(demand.trips[stranded].sum()),
    )
    commodities = (Commodity(routed, fixed_costs, allowed),)
    return Program(network, graph, node_ids, Congestion(network), commodities, trips, tuple(notes))


def _report_stranded(stranded: Demand, unreachable: Unreachable) -> str:
    amount = f"{stranded.total:,.10g} trips in {counted(len(stranded), 'pair')}"
    if unreachable == "error":
        faults = Faults(stranded.describe)
        faults.add(
            "Trips with no path",
            np.ones(len(stranded), dtype=bool),
            lambda pair: f"has no path for its {stranded.trips[pair]:,.10g} trips",
            f"Connect the zones, or leave out these {amount} with --unreachable skip.",
        )
        faults.raise_any()
    return f"{amount} have no path and are left out. The first is {stranded.describe(0)}."
