"""A bush: an acyclic set of links that reaches every node from one origin, with its flows.

It is a tree and a few more links, so it is stored as a list: each node's incoming links together,
and the nodes in topological order. One pass over the list then labels every node.
"""

import heapq
from typing import NamedTuple

import numpy as np

from tapkit import FloatArray
from tapkit.kernels import Array, kernel

NONE = -1
_DUST = 1e-13  # of a node's inflow; rounding leaves this much on links that were emptied


class Roads(NamedTuple):
    tails: Array
    heads: Array
    first_out: Array  # of each node, in `leaving`
    leaving: Array


class Bushes(NamedTuple):
    root: Array  # of each bush
    commodity: Array
    first_trip: Array
    size: Array
    links: Array  # [bush, place]
    flows: Array
    trip_node: Array  # of each pair of zones, by bush
    trips: Array


class Labels(NamedTuple):
    """One thread's scratch. All but the last three go by node."""

    least: Array  # cost from the root
    greatest: Array
    cheapest: Array  # the place of the link that gives `least`
    busiest: Array  # the place of the incoming link with the most flow
    first: Array  # the place of the first incoming link
    end: Array
    passing: Array  # flow
    shortcut: Array  # a link to add
    waiting: Array  # a stack of nodes
    new_links: Array
    new_flows: Array


def new_labels(nodes: int, links: int) -> Labels:
    kinds = {"least": float, "greatest": float, "passing": float}
    by_node = (np.empty(nodes, kinds.get(name, np.int32)) for name in Labels._fields[:-3])
    return Labels._make(
        [*by_node, np.empty(links + 1, np.int32), np.empty(links, np.uint32), np.empty(links)]
    )


@kernel
def plant(roads: Roads, bushes: Bushes, bush: int, costs: FloatArray, labels: Labels) -> None:
    """Start from the origin's shortest-path tree."""
    least, entering, links = labels.least, labels.shortcut, bushes.links[bush]
    least.fill(np.inf)
    least[bushes.root[bush]] = 0.0
    queue, size = [(0.0, np.int64(bushes.root[bush]))], 0
    while queue:
        cost, node = heapq.heappop(queue)
        if cost > least[node]:
            continue
        if node != bushes.root[bush]:
            links[size], bushes.flows[bush, size] = entering[node], 0.0
            size += 1
        for out in range(roads.first_out[node], roads.first_out[node + 1]):
            link = roads.leaving[out]
            head = roads.heads[link]
            if cost + costs[link] < least[head]:
                least[head], entering[head] = cost + costs[link], link
                heapq.heappush(queue, (least[head], np.int64(head)))
    bushes.size[bush] = size
    label(roads, bushes, bush, costs, labels)
    reload(roads, bushes, bush, labels)


@kernel
def label(roads: Roads, bushes: Bushes, bush: int, costs: FloatArray, labels: Labels) -> None:
    links, flows, tails, heads = bushes.links[bush], bushes.flows[bush], roads.tails, roads.heads
    least, cheapest, busiest, first, end = (
        labels.least,
        labels.cheapest,
        labels.busiest,
        labels.first,
        labels.end,
    )
    last = bushes.root[bush]
    least.fill(np.inf)
    least[last], first[last] = 0.0, NONE
    for place in range(bushes.size[bush]):
        link = links[place]
        head, cost = heads[link], least[tails[link]] + costs[link]
        end[head] = place + 1
        if head != last:
            least[head], cheapest[head], busiest[head], first[head], last = (
                cost,
                place,
                place,
                place,
                head,
            )
            continue
        if cost < least[head]:
            least[head], cheapest[head] = cost, place
        if flows[place] > flows[busiest[head]]:
            busiest[head] = place


@kernel
def reload(roads: Roads, bushes: Bushes, bush: int, labels: Labels) -> None:
    """Load the trips afresh, in the shares that the links have now. That clears rounding."""
    links, flows, tails, heads = bushes.links[bush], bushes.flows[bush], roads.tails, roads.heads
    passing, first = labels.passing, labels.first
    passing.fill(0.0)
    for trip in range(bushes.first_trip[bush], bushes.first_trip[bush + 1]):
        passing[bushes.trip_node[trip]] = bushes.trips[trip]
    end = bushes.size[bush]
    while end > 0:
        node = heads[links[end - 1]]
        start, inflow = np.int64(first[node]), 0.0
        if end - start == 1:
            flows[start] = passing[node]
            passing[tails[links[start]]] += passing[node]
        else:
            for place in range(start, end):
                flows[place] *= flows[place] > _DUST * passing[node]
                inflow += flows[place]
            if inflow == 0:
                flows[labels.cheapest[node]] = inflow = 1.0
            for place in range(start, end):
                flows[place] *= passing[node] / inflow
                passing[tails[links[place]]] += flows[place]
        end = start


@kernel
def find_shortcuts(
    roads: Roads, bushes: Bushes, bush: int, costs: FloatArray, labels: Labels
) -> None:
    """For each node the best link that would lower its least cost and cannot close a cycle.

    The greatest cost never falls along a link that stays, so one on which it rises is safe.
    """
    links, flows, tails, heads = bushes.links[bush], bushes.flows[bush], roads.tails, roads.heads
    least, greatest, cheapest, shortcut = (
        labels.least,
        labels.greatest,
        labels.cheapest,
        labels.shortcut,
    )
    greatest.fill(0.0)
    shortcut.fill(NONE)
    for place in range(bushes.size[bush]):
        link = links[place]
        if flows[place] > 0 or cheapest[heads[link]] == place:
            greatest[heads[link]] = max(greatest[heads[link]], greatest[tails[link]] + costs[link])
    offered = labels.passing
    for node in range(len(least)):
        offered[node] = least[node]
    for link in range(len(tails)):
        tail, head = tails[link], heads[link]
        if least[tail] + costs[link] < offered[head] and greatest[tail] < greatest[head]:
            offered[head], shortcut[head] = least[tail] + costs[link], link


@kernel
def regrow(roads: Roads, bushes: Bushes, bush: int, labels: Labels) -> None:
    """Drop the idle links, add the shortcuts that there is room for, and restore the order."""
    links, flows, tails, heads = bushes.links[bush], bushes.flows[bush], roads.tails, roads.heads
    first, end, cheapest, shortcut = labels.first, labels.end, labels.cheapest, labels.shortcut
    waiting, new_links, new_flows = labels.waiting, labels.new_links, labels.new_flows
    size, room = 0, len(links) - bushes.size[bush]
    for start in range(bushes.size[bush]):
        waiting[0], depth = heads[links[start]], 1
        while depth:
            node, before = np.uint32(waiting[depth - 1]), depth
            if first[node] == NONE:  # written already
                depth -= 1
                continue
            # A node is written once the tails of all its links are.
            written = size
            for place in range(first[node], end[node]):
                if flows[place] > 0 or place == cheapest[node]:
                    new_links[written], new_flows[written] = links[place], flows[place]
                    written += 1
            adds = shortcut[node] != NONE and room > 0
            if adds:
                new_links[written], new_flows[written] = shortcut[node], 0.0
                written += 1
            for place in range(size, written):
                if first[tails[new_links[place]]] != NONE:
                    waiting[depth] = tails[new_links[place]]
                    depth += 1
            if depth == before:
                first[node], size, room, depth = NONE, written, room - adds, depth - 1
    for place in range(size):
        links[place], flows[place] = new_links[place], new_flows[place]
    bushes.size[bush] = size


@kernel
def add_flows(bushes: Bushes, some: Array, totals: FloatArray) -> None:
    """Add these bushes' flows to `totals[commodity, link]`."""
    for bush in some:
        links, flows, total = bushes.links[bush], bushes.flows[bush], totals[bushes.commodity[bush]]
        for place in range(bushes.size[bush]):
            total[links[place]] += flows[place]
