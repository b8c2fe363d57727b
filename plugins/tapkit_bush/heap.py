"""Links by the cost at their heads, the least first."""

from typing import NamedTuple

import numpy as np

from tapkit.kernels import Array, subroutine

_WAYS = 4


class Heap(NamedTuple):
    costs: Array
    links: Array


def new_heap(room: int) -> Heap:
    return Heap(np.empty(room + _WAYS), np.empty(room + _WAYS, np.uint32))


@subroutine
def push(heap: Heap, size: int, cost: float, link: np.uint32) -> int:
    """Return the new size."""
    costs, links, at = heap.costs, heap.links, size
    while at > 0:
        above = (at - 1) // _WAYS
        if costs[above] <= cost:
            break
        costs[at], links[at], at = costs[above], links[above], above
    costs[at], links[at] = cost, link
    return size + 1


@subroutine
def pop(heap: Heap, size: int) -> int:
    """Remove the first. Return the new size."""
    costs, links, size = heap.costs, heap.links, size - 1
    cost, link, at = costs[size], links[size], 0
    for spare in range(size, size + _WAYS):
        costs[np.uint64(spare)] = np.inf
    while _WAYS * at + 1 < size:
        first = _WAYS * at + 1
        # Sums in place of branches, which the processor could not predict.
        a, b, c, d = costs[first], costs[first + 1], costs[first + 2], costs[first + 3]
        left, right = first + (b < a), first + 2 + (d < c)
        least = left + (right - left) * (min(c, d) < min(a, b))
        if costs[np.uint64(least)] >= cost:
            break
        costs[at], links[at], at = costs[least], links[least], least
    costs[at], links[at] = cost, link
    return size
