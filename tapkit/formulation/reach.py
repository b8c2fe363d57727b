"""Which trips have a path, and whether flows carry them."""

from functools import partial
from typing import Any

import numpy as np

from tapkit.arrays import BoolArray, FloatArray, IntArray
from tapkit.formulation.graph import Graph
from tapkit.model.demand import Demand


def _roads(graph: Graph, links: BoolArray) -> Any:
    import igraph  # slow to import, and not needed to show help

    edges = np.column_stack([graph.tails, graph.heads])[links]
    return igraph.Graph(n=graph.node_count, edges=edges, directed=True)


def connected_parts(graph: Graph, links: BoolArray, mode: str) -> IntArray:
    """For each node the number of its part, "weak" or "strong"."""
    return np.array(_roads(graph, links).connected_components(mode).membership)


def has_path(graph: Graph, allowed: BoolArray, demand: Demand) -> BoolArray:
    """For each pair, whether the allowed links lead from its origin to its destination."""
    roads = _roads(graph, allowed)

    def reached(node: int, mode: str) -> BoolArray:
        mask = np.zeros(graph.node_count, dtype=bool)
        mask[roads.subcomponent(int(node), mode=mode)] = True
        return mask

    # Two searches settle nearly every pair: those that can travel by way of the largest part.
    part = np.array(roads.connected_components("strong").membership)
    hub = int(np.argmax(part == np.bincount(part).argmax()))
    reaches_hub = reached(hub, "in")[graph.origins]
    hub_reaches = reached(hub, "out")[graph.destinations]
    connected: BoolArray = reaches_hub[demand.origins] & hub_reaches[demand.destinations]

    def settle(pairs: BoolArray, near: IntArray, far: IntArray, mode: str) -> None:
        rows = np.flatnonzero(pairs)
        rows = rows[np.argsort(near[rows], kind="stable")]
        for group in np.split(rows, np.flatnonzero(np.diff(near[rows])) + 1):
            if group.size:
                connected[group] = reached(near[group[0]], mode)[far[group]]

    if not connected.all():
        starts, ends = graph.origins[demand.origins], graph.destinations[demand.destinations]
        stranded = ~reaches_hub[demand.origins]
        settle(~connected & ~stranded, ends, starts, "in")
        settle(stranded, starts, ends, "out")
    return connected


def at_nodes(graph: Graph, nodes: IntArray, amounts: FloatArray) -> FloatArray:
    """For each node of the graph, the sum of the amounts that name it."""
    return np.bincount(nodes, amounts, graph.node_count).astype(float)


def imbalance(graph: Graph, demand: Demand, flows: FloatArray) -> FloatArray:
    """At each node, the flow that arrives or starts less the flow that leaves or ends."""
    at = partial(at_nodes, graph)
    starting = at(graph.origins[demand.origins], demand.trips)
    ending = at(graph.destinations[demand.destinations], demand.trips)
    return at(graph.heads, flows) + starting - at(graph.tails, flows) - ending
