"""The hierarchy: the graph's nodes by rank, its edges and shortcuts, and their triangles."""

from typing import NamedTuple

import numpy as np

from tapkit import Graph, IntArray
from tapkit_cch.compiling import Array, kernel
from tapkit_cch.ordering import contract_by_degree, postorder

UP, DOWN = 0, 1


class Hierarchy(NamedTuple):
    """Nodes are ranks. An edge joins a node to a higher one, and can be travelled UP or DOWN.

    The lowest `dead_ends` nodes lack a way in or a way out. No path passes through them, so they
    need no shortcuts. Of any other node, every two edges form a triangle with a third, its top.
    """

    dead_ends: int
    first_edge: Array  # of each node; its edges are sorted by their upper end
    upper: Array  # of each edge
    first_triangle: Array  # of each node
    top: Array  # of each triangle
    way: Array  # of each link: 2 · edge + UP or DOWN, or -1 for a self-loop
    origins: Array  # of each zone
    destinations: Array


def build_hierarchy(graph: Graph) -> Hierarchy:
    count = graph.node_count
    proper = graph.tails != graph.heads
    tails, heads = graph.tails[proper], graph.heads[proper]
    passable = (np.bincount(tails, minlength=count) > 0) & (np.bincount(heads, minlength=count) > 0)
    ranks, shortcuts = _contract(passable, tails, heads)

    links = _keys(ranks[tails], ranks[heads], count)
    edges = np.union1d(links, shortcuts)
    lower, upper = np.divmod(edges, count)
    way = np.full(graph.link_count, -1)
    way[proper] = 2 * np.searchsorted(edges, links) + np.where(
        ranks[tails] < ranks[heads], UP, DOWN
    )

    dead_ends = count - int(passable.sum())
    first_edge = np.searchsorted(lower, np.arange(count + 1))
    degrees = np.diff(first_edge)
    degrees[:dead_ends] = 0
    first_triangle = np.append(0, np.cumsum(degrees * (degrees - 1) // 2))
    hierarchy = Hierarchy(
        dead_ends,
        first_edge,
        upper.astype(np.uint32),
        first_triangle,
        np.empty(first_triangle[-1], np.uint32),
        way,
        ranks[graph.origins],
        ranks[graph.destinations],
    )
    _find_tops(hierarchy)
    return hierarchy


def _keys(a: IntArray, b: IntArray, count: int) -> IntArray:
    """One number for each edge, which sorts by the lower end and then the upper."""
    return np.where(a < b, a * count + b, b * count + a)


def _contract(passable: Array, tails: IntArray, heads: IntArray) -> tuple[IntArray, IntArray]:
    """Every node's rank, and the keys of the edges among the passable nodes."""
    count, inner_count = len(passable), int(passable.sum())
    inner = np.cumsum(passable) - 1
    between = passable[tails] & passable[heads]
    a, b = inner[tails[between]], inner[heads[between]]
    node, adjacent = np.divmod(np.union1d(a * count + b, b * count + a), count)
    first = np.searchsorted(node, np.arange(inner_count + 1))
    turns, lower, upper = contract_by_degree(first, adjacent)

    parents = np.full(inner_count, inner_count)
    np.minimum.at(parents, turns[lower], turns[upper])
    inner_ranks = postorder(parents)[turns] + count - inner_count
    ranks = np.cumsum(~passable) - 1
    ranks[passable] = inner_ranks
    return ranks, _keys(inner_ranks[lower], inner_ranks[upper], count)


@kernel
def _find_tops(hierarchy: Hierarchy) -> None:
    first_edge, upper, tops = hierarchy.first_edge, hierarchy.upper, hierarchy.top
    triangle = 0
    for node in range(hierarchy.dead_ends, len(first_edge) - 1):
        for near in range(first_edge[node], first_edge[node + 1]):
            top = first_edge[upper[near]]
            for far in range(near + 1, first_edge[node + 1]):
                while upper[top] != upper[far]:
                    top += 1
                tops[triangle] = top
                triangle += 1
