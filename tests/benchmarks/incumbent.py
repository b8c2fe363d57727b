"""AequilibraE, driven on a tapkit problem."""

import logging
import os
import warnings

import numpy as np

os.environ["AEQ_SHOW_PROGRESS"] = "FALSE"

import pandas as pd
from aequilibrae.matrix import AequilibraeMatrix
from aequilibrae.paths import Graph, TrafficAssignment, TrafficClass
from aequilibrae.paths.linear_approximation import LinearApproximation  # noqa: F401

logging.getLogger("aequilibrae").setLevel(logging.CRITICAL)
warnings.simplefilter("ignore")


def traffic_class(name, problem, demand, fixed_costs, pce=1.0):
    network, zones = problem.network, problem.zones
    graph = Graph()
    graph.network = pd.DataFrame(
        {
            "link_id": np.arange(1, len(network) + 1),
            "a_node": network.from_node_id,
            "b_node": network.to_node_id,
            "direction": 1,
            # It refuses times of zero, and powers below 1 even where alpha is 0.
            "time": np.maximum(network.free_flow_time, 1e-9),
            "beta": np.where(network.alpha > 0, network.beta, 1.0),
            "alpha": network.alpha,
            "capacity": network.capacity,
            "fixed": fixed_costs,
        }
    )
    graph.prepare_graph(zones.copy())
    graph.set_graph("time")
    graph.set_skimming([])
    graph.set_blocked_centroid_flows(bool(network.closed_nodes.size))

    matrix = AequilibraeMatrix()
    matrix.create_empty(zones=len(zones), matrix_names=[name], memory_only=True)
    matrix.index[:] = zones
    matrix.matrices[:] = 0
    place = np.searchsorted(zones, demand.zones)
    matrix.matrices[place[demand.origins], place[demand.destinations], 0] = demand.trips
    np.fill_diagonal(matrix.matrices[:, :, 0], 0)
    matrix.computational_view([name])

    vehicles = TrafficClass(name, graph, matrix)
    vehicles.set_pce(pce)
    if fixed_costs.any():
        vehicles.set_fixed_cost("fixed")
    return vehicles


def assign(classes, iterations, gap=1e-15, threads=2):
    assignment = TrafficAssignment()
    assignment.set_classes(classes)
    assignment.set_vdf("BPR")
    assignment.set_vdf_parameters({"alpha": "alpha", "beta": "beta"})
    assignment.set_capacity_field("capacity")
    assignment.set_time_field("time")
    assignment.set_algorithm("bfw")
    assignment.set_cores(threads)
    assignment.max_iter, assignment.rgap_target = iterations, gap
    assignment.execute()
    return assignment


def one_class(problem):
    network = problem.network
    fixed = problem.toll_factor * network.toll + problem.distance_factor * network.length
    return [traffic_class("car", problem, problem.demand, fixed)]


def seconds_per_iteration(problem, iterations=12):
    """The median, past the first three iterations, which are not yet biconjugate."""
    report = assign(one_class(problem), iterations).assignment.convergence_report
    return float(np.median(np.diff(report["time"])[2:]))


def flows_of(vehicles):
    """In vehicles, in the order of the network's links."""
    loads = vehicles.results.get_load_results()
    links = np.arange(1, len(vehicles.graph.network) + 1)
    return loads.filter(like="_ab").iloc[:, 0].reindex(links).fillna(0).to_numpy()
