"""The order in which nodes are contracted, and the edges that contraction leaves."""

import heapq

import numpy as np

from tapkit.kernels import Array, kernel
from tapkit_cch.dissection import Adjacency


@kernel
def contract(graph: Adjacency, rounds: Array, most_triangles: float) -> tuple[Array, Array, Array]:
    """Round by round, contract the node with the fewest neighbours, joining those to each other.

    Return each node's turn, and the two ends of every edge. Past `most_triangles` it gives up,
    and some turns stay at -1.
    """
    first, adjacent = graph
    count = len(rounds)
    neighbours = [adjacent[first[node] : first[node + 1]] for node in range(count)]
    queue = [(rounds[node] * count + len(neighbours[node])) * count + node for node in range(count)]
    heapq.heapify(queue)
    turns = np.full(count, -1)
    turn = edges = triangles = 0
    while queue:
        priority, node = divmod(heapq.heappop(queue), count)
        degree = len(neighbours[node])
        if turns[node] >= 0 or priority % count != degree:
            continue  # an entry that a later one has overtaken
        triangles += degree * (degree - 1) // 2
        if triangles > most_triangles:
            return turns, turns, turns
        turns[node] = turn
        turn += 1
        edges += degree
        for other in neighbours[node]:
            neighbours[other] = _merged(neighbours[other], neighbours[node], node, other)
            heapq.heappush(queue, (rounds[other] * count + len(neighbours[other])) * count + other)

    lower, upper = np.empty(edges, np.int64), np.empty(edges, np.int64)
    for node in range(count):
        for other in neighbours[node]:
            edges -= 1
            lower[edges], upper[edges] = node, other
    return turns, lower, upper


@kernel
def _merged(a: Array, b: Array, gone: int, own: int) -> Array:
    """The union of two sorted lists, without two of its nodes."""
    union = np.empty(len(a) + len(b), np.int64)
    i = j = size = 0
    while i < len(a) or j < len(b):
        node = a[i] if j == len(b) or (i < len(a) and a[i] <= b[j]) else b[j]
        i += i < len(a) and a[i] == node
        j += j < len(b) and b[j] == node
        if node != gone and node != own:
            union[size] = node
            size += 1
    return union[:size]


@kernel
def postorder(parents: Array) -> Array:
    """Renumber a forest, whose parents follow their children, so that each subtree is a range.

    Contraction in the new order leaves the same edges, and near nodes get near numbers.
    """
    count = len(parents)
    sizes = np.ones(count + 1, np.int64)  # roots have the parent `count`
    for node in range(count):
        sizes[parents[node]] += sizes[node]
    ranks, free = np.empty(count, np.int64), np.empty(count + 1, np.int64)
    free[count] = count - 1
    for node in range(count - 1, -1, -1):
        ranks[node] = free[parents[node]]
        free[parents[node]] -= sizes[node]
        free[node] = ranks[node] - 1
    return ranks
