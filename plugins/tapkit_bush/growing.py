"""Changing a bush's links, in the scratch: cheaper ways to its nodes, and then a new order."""

from typing import NamedTuple

import numpy as np

from tapkit import FloatArray
from tapkit.kernels import Array, subroutine
from tapkit_bush.bushes import NONE, Chains, Extras, Nodes, Roads, attach

_ONE = np.uint64(1)  # unsigned indices need no check for a negative one


class Lists(NamedTuple):
    """Scratch."""

    links: Array
    waiting: Array  # a stack of nodes
    above: Array  # by place: that of the node's parent in the tree
    keys: Array  # by place: the sum of the tags from the root


@subroutine
def find_offers(roads: Roads, costs: FloatArray, cost: FloatArray, offers: Array) -> np.uint64:
    """List the links that undercut the bush, and return how many."""
    tails, heads, count = roads.tails, roads.heads, np.uint64(0)
    for link in range(len(tails)):
        if cost[tails[link]] + costs[link] < cost[heads[link]]:
            offers[count], count = link, count + _ONE
    return count


@subroutine
def pass_on(
    roads: Roads, costs: FloatArray, nodes: Nodes, offers: Array, count: np.uint64
) -> np.uint64:
    """Let idle nodes take their offers and make new ones. Keep the rest, and return how many.

    So one renewal finds a detour of any length. If the list runs full, the next one goes on.
    """
    tails, heads, cost, first_out = roads.tails, roads.heads, nodes.cost, roads.first_out
    kept = taken = np.uint64(0)
    while taken < count:
        link, taken = offers[taken], taken + _ONE
        head, offer = heads[link], cost[tails[link]] + costs[link]
        if nodes.flow[head] > 0:
            offers[kept], kept = link, kept + _ONE
        elif offer < cost[head]:
            cost[head], nodes.entering[head] = offer, link
            if count + len(tails) < len(offers):
                for at in range(first_out[head], first_out[head + _ONE]):
                    offers[count] = link = roads.leaving[np.uint64(at)]
                    count += np.uint64(offer + costs[link] < cost[heads[link]])
    return kept


@subroutine
def add_shortcuts(
    roads: Roads, costs: FloatArray, offers: Array, nodes: Nodes, chains: Chains
) -> None:
    """Give each node with flow the best of its offers that is new, and cannot close a cycle.

    The greatest cost never falls along a link with flow, so a way on which it rises is safe.
    """
    tails, heads, cost, shortcut = roads.tails, roads.heads, nodes.cost, nodes.shortcut
    for link in offers:
        shortcut[heads[link]] = NONE
    for link in offers:
        start, head = tails[link], heads[link]
        best = shortcut[head]
        if best != NONE and cost[start] + costs[link] >= cost[tails[best]] + costs[best]:
            continue
        while nodes.flow[start] == 0:
            start = tails[nodes.entering[start]]
        known = nodes.chain[head]
        while known != NONE and known != link:
            known = chains.next[known]
        if known == NONE and nodes.greatest[start] < nodes.greatest[head]:
            shortcut[head] = link
    for link in offers:
        if shortcut[heads[link]] == link:
            attach(link, heads[link], 0.0, nodes, chains)
            shortcut[heads[link]] = NONE


@subroutine
def store(
    roads: Roads, nodes: Nodes, chains: Chains, lists: Lists, tree: Array, extras: Extras, end: int
) -> int:
    """Write the bush, keeping to the old order where it can. Its extras start at `end`.

    Return where they end.
    """
    tails, heads, place, entering = roads.tails, roads.heads, nodes.place, nodes.entering
    written, waiting, above, size = lists.links, lists.waiting, lists.above, np.uint32(0)
    for old in tree:
        node, depth = heads[old], 0
        link = entering[node]
        parent = place[tails[link]]
        if parent != NONE and place[node] == NONE and nodes.chain[node] == NONE:  # most often
            written[size], size = link, np.uint32(size + 1)
            place[node], above[size] = size, parent
            continue
        while place[node] == NONE or depth:
            # A node is written once the tails of all its links are.
            link, extra = entering[node], nodes.chain[node]
            needed = tails[link]
            while extra != NONE and place[needed] != NONE:
                needed, extra = tails[extra], chains.next[extra]
            if place[needed] == NONE:
                waiting[depth], node, depth = node, needed, depth + 1
                continue
            written[size], size = link, np.uint32(size + 1)
            place[node], above[size], extra = size, place[tails[link]], nodes.chain[node]
            while extra != NONE:
                extras.link[end], extras.flow[end] = extra, chains.flow[extra]
                extra, end = chains.next[extra], end + 1
            if not depth:
                break
            node, depth = waiting[depth - 1], depth - 1
    for at in range(len(tree)):
        tree[at] = written[at]
    return end
