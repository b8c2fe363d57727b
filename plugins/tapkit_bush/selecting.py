"""Select link on a bush. At every node, all trips are taken to share the incoming links alike."""

import numpy as np

from tapkit import BoolArray, FloatArray
from tapkit.kernels import Array, kernel, subroutine
from tapkit_bush.bushes import Bushes, Extras, Roads, load
from tapkit_bush.groves import Grove


def select(roads: Roads, grove: Grove, marked: BoolArray) -> tuple[FloatArray, FloatArray]:
    """The link flows of the trips that use a marked link, and their share of each pair."""
    # Loading may change the last bits of a bush, which selecting must not.
    bushes = grove.bushes._replace(tree=grove.bushes.tree.copy())
    extras = Extras._make(each.copy() for each in grove.extras)
    return _trace(roads, bushes, extras, marked.copy())


@kernel
def _trace(
    roads: Roads, bushes: Bushes, extras: Extras, marked: BoolArray
) -> tuple[FloatArray, FloatArray]:
    tails, heads, nodes = roads.tails, roads.heads, len(roads.first_out)
    marked_flows, shares = np.zeros(len(tails)), np.zeros(len(bushes.trips))
    links, flows, passing = np.zeros(len(tails), np.uint32), np.zeros(len(tails)), np.zeros(nodes)
    for bush in range(len(bushes.root)):
        load(roads, bushes, extras, bush, passing)
        used = np.zeros(_list_links(roads, bushes, extras, bush, passing, links, flows))
        # Of the flow into a node: all of it, what has used a marked link, and what will.
        inflow, has_used, will_use = np.zeros(nodes), np.zeros(nodes), np.zeros(nodes)
        for place in range(len(used)):
            link, tail = links[place], tails[links[place]]
            used[place] = (
                1.0 if marked[link] else has_used[tail] / inflow[tail] if inflow[tail] else 0.0
            )
            inflow[heads[link]] += flows[place]
            has_used[heads[link]] += flows[place] * used[place]
        for place in range(len(used) - 1, -1, -1):
            link, head = links[place], heads[links[place]]
            if flows[place] > 0:
                later = 1.0 if marked[link] else will_use[head] / inflow[head]
                will_use[tails[link]] += flows[place] * later
                marked_flows[link] += flows[place] * (used[place] + (1 - used[place]) * later)
        for trip in range(bushes.first_trip[bush], bushes.first_trip[bush + 1]):
            node = bushes.trip_node[trip]
            shares[trip] = has_used[node] / inflow[node] if inflow[node] else 0.0
    return marked_flows, shares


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
