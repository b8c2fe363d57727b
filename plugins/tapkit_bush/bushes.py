"""A bush: an acyclic set of links that reaches every node from one origin, with its flows.

It is a tree and a few extra links. Only the extras' flows are stored, since the trips then fix
those of the tree. Both lists are sorted by their links' heads, in one topological order.
"""

from typing import NamedTuple, cast

import numpy as np

from tapkit import FloatArray, Graph
from tapkit.kernels import Array, subroutine

NONE = np.uint32(2**32 - 1)
ZERO = cast(int, np.int64(0))  # numba compiles a callee once more for a literal 0
_DUST = 1e-13  # of a node's inflow; rounding leaves this much on an emptied link of the tree


class Roads(NamedTuple):
    tails: Array
    heads: Array
    first_out: Array  # of each node, in `leaving`
    leaving: Array
    tags: Array  # random, so that their sum names a set of links


class Bushes(NamedTuple):
    """Some bushes of one commodity."""

    root: Array  # of each bush
    size: Array  # of its tree
    tree: Array  # [bush, place]: the link that brings each node the most flow
    first_trip: Array  # of each bush
    trip_node: Array  # of each pair of zones
    trips: Array


class Extras(NamedTuple):
    first: Array  # of each bush
    link: Array
    flow: Array


class Nodes(NamedTuple):
    """Scratch for one bush at a time."""

    entering: Array  # the link of the tree
    flow: Array  # on that link; a node with none is idle
    cost: Array  # the least from the root
    greatest: Array  # along links with flow
    place: Array  # in the order, with the root at 0
    chain: Array  # the first of the node's extra links
    shortcut: Array  # an extra link to add; only `add_shortcuts` uses it


class Chains(NamedTuple):
    """Scratch: the extras of one bush, by link."""

    next: Array  # with the same head
    flow: Array


def roads_of(graph: Graph) -> Roads:
    leaving = np.argsort(graph.tails, kind="stable")
    first_out = np.searchsorted(graph.tails[leaving], np.arange(graph.node_count + 1))
    tags = np.random.default_rng(0).integers(-(2**63), 2**63, size=graph.link_count)
    ids = (each.astype(np.uint32) for each in (graph.tails, graph.heads, first_out, leaving))
    return Roads._make([*ids, tags])


def new_nodes(count: int) -> Nodes:
    amounts = ("flow", "cost", "greatest")
    return Nodes._make(np.empty(count, float if x in amounts else np.uint32) for x in Nodes._fields)


@subroutine
def load(roads: Roads, bushes: Bushes, extras: Extras, bush: int, passing: FloatArray) -> None:
    """Carry the trips home. `passing` is left as `Nodes.flow`."""
    tails, heads, tree = roads.tails, roads.heads, bushes.tree[bush]
    for node in range(len(passing)):
        passing[node] = 0.0
    for trip in range(bushes.first_trip[bush], bushes.first_trip[bush + 1]):
        passing[bushes.trip_node[trip]] = bushes.trips[trip]
    first, end = extras.first[bush], extras.first[bush + 1]
    merge = heads[extras.link[end - 1]] if end > first else NONE
    for place in range(bushes.size[bush] - 1, -1, -1):
        link = tree[np.uint64(place)]
        if heads[link] == merge:
            start = end
            while start > first and heads[extras.link[start - 1]] == merge:
                start -= 1
            link, passing[merge] = _share_out(extras, start, end, link, passing[merge])
            tree[place] = link
            for extra in range(start, end):
                passing[tails[extras.link[extra]]] += extras.flow[extra]
            end = start
            merge = heads[extras.link[end - 1]] if end > first else NONE
        passing[tails[link]] += passing[heads[link]]


@subroutine
def _share_out(
    extras: Extras, start: int, end: int, link: np.uint32, inflow: float
) -> tuple[np.uint32, float]:
    """Fit one node's extras to its inflow. The busiest link and its flow then go to the tree."""
    links, flows, taken = extras.link, extras.flow, 0.0
    for extra in range(start, end):
        taken += flows[extra]
    rest, scale = inflow - taken, 1.0
    if taken > 0 and rest <= _DUST * inflow:
        rest, scale = 0.0, inflow / taken
    for extra in range(start, end):
        flows[extra] *= scale
        if flows[extra] > rest:
            link, rest, links[extra], flows[extra] = links[extra], flows[extra], link, rest
    return link, rest


@subroutine
def label(
    roads: Roads,
    bushes: Bushes,
    extras: Extras,
    bush: int,
    costs: FloatArray,
    nodes: Nodes,
    chains: Chains,
) -> None:
    """Put the bush in the scratch, without the extras that have no flow."""
    tails, heads, cost, greatest = roads.tails, roads.heads, nodes.cost, nodes.greatest
    clear(nodes, bushes.root[bush])
    extra, end = extras.first[bush], extras.first[bush + 1]
    merge = heads[extras.link[extra]] if extra < end else NONE
    for link in bushes.tree[bush, : bushes.size[bush]]:
        tail, head = tails[link], heads[link]
        nodes.entering[head] = link
        cost[head], greatest[head] = cost[tail] + costs[link], greatest[tail] + costs[link]
        while head == merge:
            other = extras.link[extra]
            if extras.flow[extra] > 0:
                greatest[head] = max(greatest[head], greatest[tails[other]] + costs[other])
                cost[head] = min(cost[head], cost[tails[other]] + costs[other])
                attach(other, head, extras.flow[extra], nodes, chains)
            extra += 1
            merge = heads[extras.link[extra]] if extra < end else NONE


@subroutine
def clear(nodes: Nodes, root: int) -> None:
    for node in range(len(nodes.cost)):
        nodes.cost[node], nodes.chain[node], nodes.place[node] = np.inf, NONE, NONE
    nodes.cost[root] = nodes.greatest[root] = nodes.place[root] = 0


@subroutine
def attach(link: np.uint32, head: np.uint32, flow: float, nodes: Nodes, chains: Chains) -> None:
    chains.next[link], chains.flow[link], nodes.chain[head] = nodes.chain[head], flow, link
