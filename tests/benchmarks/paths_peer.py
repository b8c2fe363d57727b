"""pytraf, which keeps path flows, driven on a tapkit problem."""

import time

import numpy as np
import pytraf

import tapkit


def seconds_to_gap(problem, gap):
    """From arrays in memory. The gap that it claims is checked."""
    start, network, demand = time.perf_counter(), problem.network, problem.demand
    count = int(network.nodes.max()) + 1
    roads = pytraf.Network(
        count,
        *(x.copy() for x in (network.from_node_id, network.to_node_id, network.free_flow_time)),
        network.capacity.copy(),
        network.alpha.copy(),
        np.where(network.alpha > 0, network.beta, 1.0),  # it refuses 0, even where alpha is 0
        is_centroid=np.isin(np.arange(count), network.closed_nodes),
    )
    ends = demand.zones[demand.origins], demand.zones[demand.destinations]
    fixed = problem.toll_factor * network.toll + problem.distance_factor * network.length
    cars = pytraf.TrafficClass(pytraf.Demand(count, *ends, demand.trips.copy()), 1.0, fixed)
    flows = roads.assign(cars, gap=gap, max_iter=5_000, threads=2).links.flow
    seconds = time.perf_counter() - start
    assert tapkit.verify(problem, flows).relative_gap <= 2 * gap
    return seconds
