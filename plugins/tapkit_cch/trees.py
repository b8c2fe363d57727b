"""The sweeps' trees, as trees of links: a node is entered by the last link of its last arc."""

import numpy as np

from tapkit import FloatArray, Graph, IntArray
from tapkit.kernels import Array, kernel, lean_kernel
from tapkit_cch.arcs import Arcs
from tapkit_cch.hierarchy import Hierarchy
from tapkit_cch.sweeps import NO_ARC, Trees

_NO_LINK = -1
_SURELY_COUNTS = 1e-13  # of the sum of all costs


@lean_kernel
def read_off(
    hierarchy: Hierarchy, up: Arcs, down: Arcs, last_links: Array, trees: Trees, entering: Array
) -> None:
    """Fill `entering[node of the graph, lane]`."""
    for place, node in enumerate(down.nodes):
        row = entering[hierarchy.graph_node[node]]
        for lane in range(len(row)):
            offset, climb = trees.parents[place, lane], trees.up_parents[node, lane]
            if offset != NO_ARC:
                row[lane] = last_links[down.way[down.first[place] + offset]]
            elif trees.climbed[node] and climb != NO_ARC:
                row[lane] = last_links[up.way[climb]]
            else:
                row[lane] = _NO_LINK


def untangle(graph: Graph, costs: FloatArray, zones: IntArray, trees: IntArray) -> None:
    """Links that cost next to nothing may close a cycle, since each node's path is its own."""
    if costs.min() <= _SURELY_COUNTS * costs[costs < np.inf].sum():
        for tree, root in zip(trees, graph.origins[zones].tolist(), strict=True):
            _untangle(graph.tails, graph.heads, costs, root, tree)


@kernel
def _untangle(tails: Array, heads: Array, costs: FloatArray, root: int, tree: IntArray) -> None:
    labels = _labels(tails, costs, root, tree)
    is_loose = (labels == np.inf) & (tree != _NO_LINK)
    has_changed = is_loose.any()
    while has_changed:
        has_changed = False
        for link, head in enumerate(heads):
            offer = labels[tails[link]] + costs[link]
            if is_loose[head] and offer < labels[head]:
                labels[head], tree[head], has_changed = offer, link, True


@kernel
def _labels(tails: Array, costs: FloatArray, root: int, tree: IntArray) -> FloatArray:
    """The cost from the root, which is infinite in a cycle and beyond."""
    labels, is_seen, chain = np.full(len(tree), np.inf), tree == _NO_LINK, np.empty_like(tree)
    labels[root] = 0.0
    for start in range(len(tree)):
        node, length = start, 0
        while not is_seen[node]:
            is_seen[node], chain[length] = True, node
            node, length = tails[tree[node]], length + 1
        for at in range(length - 1, -1, -1):
            link = tree[chain[at]]
            labels[chain[at]] = labels[tails[link]] + costs[link]
    return labels
