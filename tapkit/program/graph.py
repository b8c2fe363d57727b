"""The plain graph that engines see."""

import attrs
import numpy as np

from tapkit.arrays import AnyArray, IntArray, read_only
from tapkit.model.ids import MISSING, positions, union
from tapkit.model.problem import Problem


@attrs.frozen(eq=False)
class Graph:
    """Directed links between nodes numbered from 0. A path may pass through any node.

    Zone z's trips leave from node `origins[z]` and arrive at node `destinations[z]`.
    Parallel links, self-loops and isolated nodes all occur.
    """

    node_count: int
    tails: IntArray = attrs.field(converter=read_only)
    heads: IntArray = attrs.field(converter=read_only)
    origins: IntArray = attrs.field(converter=read_only)
    destinations: IntArray = attrs.field(converter=read_only)

    @property
    def link_count(self) -> int:
        return len(self.tails)

    @property
    def zone_count(self) -> int:
        return len(self.origins)


def build_graph(problem: Problem) -> tuple[Graph, AnyArray]:
    """The graph, and the user's id of each of its nodes.

    A node is closed by giving its incoming links a dead end of their own.
    """
    network = problem.network
    nodes = union(network.nodes, problem.zones)
    closed = np.setdiff1d(positions(network.closed_nodes, nodes), [MISSING])
    arrival = np.arange(len(nodes))
    arrival[closed] = len(nodes) + np.arange(len(closed))
    zones = positions(problem.zones, nodes)
    graph = Graph(
        node_count=len(nodes) + len(closed),
        tails=positions(network.from_node_id, nodes),
        heads=arrival[positions(network.to_node_id, nodes)],
        origins=zones,
        destinations=arrival[zones],
    )
    return graph, np.concatenate([nodes, nodes[closed]])
