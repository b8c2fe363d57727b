"""Which trips have a path, and whether flows carry them."""

from functools import partial
from typing import Any

import numpy as np

from tapkit.arrays import BoolArray, FloatArray, IntArray
from tapkit.formulation.graph import Graph
from tapkit.model.demand import Demand

_MOST_BITS = 2**27


def _directed(node_count: int, links: IntArray) -> Any:
    import igraph  # slow to import, and not needed to show help

    return igraph.Graph(n=node_count, edges=links, directed=True)


def connected_parts(graph: Graph, links: BoolArray, mode: str) -> IntArray:
    """For each node the number of its part, "weak" or "strong"."""
    roads = _directed(graph.node_count, np.column_stack([graph.tails, graph.heads])[links])
    return np.array(roads.connected_components(mode).membership)


def has_path(graph: Graph, allowed: BoolArray, demand: Demand) -> BoolArray:
    """For each pair, whether the allowed links lead from its origin to its destination.

    Nodes that all reach each other count as one part, and the links between parts form no cycle.
    One pass over those links then carries many origins at once, each as a bit of an integer.
    """
    part = connected_parts(graph, allowed, "strong")
    count, connected = int(part.max()) + 1, np.zeros(len(demand), dtype=bool)
    steps = _in_topological_order(part[graph.tails[allowed]], part[graph.heads[allowed]], count)
    starts, ends = part[graph.origins].tolist(), part[graph.destinations].tolist()
    lot = max(_MOST_BITS // max(count, graph.zone_count), 64)
    for first in range(0, graph.zone_count, lot):
        reached_from, origins = [0] * count, starts[first : first + lot]
        for bit, start in enumerate(origins):
            reached_from[start] |= 1 << bit
        for tail, head in steps:
            reached_from[head] |= reached_from[tail]
        width = len(origins) // 8 + 1
        packed = b"".join(reached_from[end].to_bytes(width, "little") for end in ends)
        bits = np.unpackbits(np.frombuffer(packed, np.uint8), bitorder="little").view(bool)
        pairs = slice(*np.searchsorted(demand.origins, [first, first + lot]))
        by_destination = bits.reshape(graph.zone_count, -1)
        connected[pairs] = by_destination[demand.destinations[pairs], demand.origins[pairs] - first]
    return connected


def _in_topological_order(tails: IntArray, heads: IntArray, count: int) -> list[list[int]]:
    """The distinct links between different parts, each after all that lead to its tail."""
    links = np.unique(np.column_stack([tails, heads])[tails != heads], axis=0)
    rank = np.argsort(_directed(count, links).topological_sorting())
    ordered: list[list[int]] = links[np.argsort(rank[links[:, 0]])].tolist()
    return ordered


def at_nodes(graph: Graph, nodes: IntArray, amounts: FloatArray) -> FloatArray:
    """For each node of the graph, the sum of the amounts that name it."""
    return np.bincount(nodes, amounts, graph.node_count).astype(float)


def imbalance(graph: Graph, demand: Demand, flows: FloatArray) -> FloatArray:
    """At each node, the flow that arrives or starts less the flow that leaves or ends."""
    at = partial(at_nodes, graph)
    starting = at(graph.origins[demand.origins], demand.trips)
    ending = at(graph.destinations[demand.destinations], demand.trips)
    return at(graph.heads, flows) + starting - at(graph.tails, flows) - ending
