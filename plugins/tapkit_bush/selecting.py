"""Select link on a bush. At every node, all trips are taken to share the incoming links alike."""

from typing import NamedTuple

import numpy as np

from tapkit import BoolArray, FloatArray
from tapkit.kernels import Array, lean_kernel, subroutine
from tapkit_bush.bushes import Bushes, Extras, Roads, load
from tapkit_bush.groves import Grove


class Listed(NamedTuple):
    """Scratch: all the links of one bush, in order."""

    links: Array
    flows: Array
    used: Array  # the share of the flow that has used a marked link


def select(roads: Roads, grove: Grove, marked: BoolArray) -> tuple[FloatArray, FloatArray]:
    """The link flows of the trips that use a marked link, and their share of each pair."""
    # Loading may change the last bits of a bush, which selecting must not.
    bushes = grove.bushes._replace(tree=grove.bushes.tree.copy())
    extras = Extras._make(each.copy() for each in grove.extras)
    nodes, links = len(roads.first_out), len(roads.tails)
    listed = Listed(np.empty(links, np.uint32), np.empty(links), np.empty(links))
    marked_flows, shares = np.zeros(links), np.zeros(len(bushes.trips))
    _trace(roads, bushes, extras, marked.copy(), np.empty((4, nodes)), listed, marked_flows, shares)
    return marked_flows, shares


@lean_kernel
def _trace(
    roads: Roads,
    bushes: Bushes,
    extras: Extras,
    marked: BoolArray,
    by_node: FloatArray,
    listed: Listed,
    marked_flows: FloatArray,
    shares: FloatArray,
) -> None:
    tails, heads, (links, flows, used) = roads.tails, roads.heads, listed
    # Of the flow into a node: all of it, what has used a marked link, and what will.
    inflow, has_used, will_use, passing = by_node[0], by_node[1], by_node[2], by_node[3]
    for bush in range(len(bushes.root)):
        load(roads, bushes, extras, bush, passing)
        size = _list_links(roads, bushes, extras, bush, passing, links, flows)
        for node in range(len(inflow)):
            inflow[node] = has_used[node] = will_use[node] = 0.0
        for place in range(size):
            link, tail = links[place], tails[links[place]]
            used[place] = (
                1.0 if marked[link] else has_used[tail] / inflow[tail] if inflow[tail] else 0.0
            )
            inflow[heads[link]] += flows[place]
            has_used[heads[link]] += flows[place] * used[place]
        for place in range(size - 1, -1, -1):
            link, head = links[place], heads[links[place]]
            if flows[place] > 0:
                later = 1.0 if marked[link] else will_use[head] / inflow[head]
                will_use[tails[link]] += flows[place] * later
                marked_flows[link] += flows[place] * (used[place] + (1 - used[place]) * later)
        for trip in range(bushes.first_trip[bush], bushes.first_trip[bush + 1]):
            node = bushes.trip_node[trip]
            shares[trip] = has_used[node] / inflow[node] if inflow[node] else 0.0


@subroutine
def _list_links(
    roads: Roads,
    bushes: Bushes,
    extras: Extras,
    bush: int,
    passing: FloatArray,
    links: Array,
    flows: FloatArray,
) -> int:
    """Merge the tree and the extras into one list, and return its length."""
    extra, size = extras.first[bush], 0
    for link in bushes.tree[bush, : bushes.size[bush]]:
        head = roads.heads[link]
        links[size], flows[size], size = link, passing[head], size + 1
        while extra < extras.first[bush + 1] and roads.heads[extras.link[extra]] == head:
            links[size], flows[size] = extras.link[extra], extras.flow[extra]
            size, extra = size + 1, extra + 1
    return size
