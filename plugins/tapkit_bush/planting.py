"""Completing bushes by Dijkstra's search: from nothing, or from what is left of earlier ones."""

import numpy as np

from tapkit import FloatArray
from tapkit.kernels import Array, lean_kernel, subroutine
from tapkit_bush.bushes import NONE, ZERO, Bushes, Extras, Nodes, Roads, attach, clear
from tapkit_bush.growing import find_offers, store
from tapkit_bush.heap import Heap, pop, push
from tapkit_bush.renewing import Scratch

_FAVOUR = 0.99  # so an earlier tree's link wins a near tie, and keeps its flow


@lean_kernel
def complete(
    roads: Roads, bushes: Bushes, old: Extras, costs: FloatArray, scratch: Scratch, heap: Heap
) -> None:
    """Make each bush reach all that it can, and only by links that are open.

    On entry, its links may be any at all, or NONE.
    """
    tails, heads, (nodes, chains, lists, new) = roads.tails, roads.heads, scratch
    for bush in range(len(bushes.root)):
        tree = bushes.tree[bush]
        clear(nodes, bushes.root[bush])
        size = _keep(roads, costs, tree[: bushes.size[bush]], nodes)
        size = bushes.size[bush] = _search(roads, costs, tree, size, nodes, heap, lists.links)
        for extra in range(old.first[bush], old.first[bush + 1]):
            link = old.link[extra]
            if link != NONE and costs[link] < np.inf:
                head = heads[link]
                in_order = nodes.place[tails[link]] < nodes.place[head]
                if in_order and link != nodes.entering[head]:
                    attach(link, head, old.flow[extra], nodes, chains)
        for link in tree[:size]:
            nodes.place[heads[link]] = NONE
        new.first[bush + 1] = store(roads, nodes, chains, lists, tree[:size], new, new.first[bush])


@subroutine
def _keep(roads: Roads, costs: FloatArray, tree: Array, nodes: Nodes) -> int:
    """Move to the front the links that still hang on the root, and return how many."""
    size = 0
    for node in range(len(nodes.entering)):
        nodes.entering[node] = NONE
    for link in tree:
        if link == NONE or nodes.place[roads.heads[link]] != NONE:
            continue
        head, cost = roads.heads[link], nodes.cost[roads.tails[link]] + costs[link]
        nodes.entering[head] = link
        if cost < np.inf:
            tree[size], size = link, size + 1
            nodes.cost[head], nodes.place[head] = cost, size
    return size


@subroutine
def _search(
    roads: Roads, costs: FloatArray, tree: Array, size: int, nodes: Nodes, heap: Heap, offers: Array
) -> int:
    """Add the other nodes by their cheapest ways, and return the tree's new size."""
    tails, heads, cost, place = roads.tails, roads.heads, nodes.cost, nodes.place
    links, waiting = offers[: find_offers(roads, costs, cost, offers)], ZERO
    while True:
        for link in links:
            head = heads[link]
            favour = _FAVOUR if link == nodes.entering[head] else 1.0
            offer = cost[tails[link]] + favour * costs[link]
            if offer < cost[head] and place[head] == NONE:
                cost[head], waiting = offer, push(heap, waiting, offer, link)
        while waiting and place[heads[heap.links[0]]] != NONE:
            waiting = pop(heap, waiting)
        if not waiting:
            return size
        link, waiting = heap.links[0], pop(heap, waiting)
        head, tree[size], size = heads[link], link, size + 1
        nodes.entering[head], place[head] = link, size
        links = roads.leaving[roads.first_out[head] : roads.first_out[head + 1]]
