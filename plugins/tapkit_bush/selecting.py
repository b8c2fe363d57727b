"""Select link on a bush. At every node, all trips are taken to share the incoming links alike."""

import numpy as np

from tapkit import BoolArray, FloatArray
from tapkit.kernels import Array, kernel
from tapkit_bush.bushes import Bushes, Roads


@kernel
def trace(
    roads: Roads, bushes: Bushes, some: Array, marked: BoolArray, shares: FloatArray
) -> FloatArray:
    """Fill in each pair's share that uses a marked link, and return those trips' link flows."""
    tails, heads, nodes = roads.tails, roads.heads, len(roads.first_out) - 1
    marked_flows = np.zeros(len(tails))
    for bush in some:
        links, flows = bushes.links[bush], bushes.flows[bush]
        # Of the flow into a node: all of it, what has used a marked link, and what will.
        inflow, has_used, will_use = np.zeros(nodes), np.zeros(nodes), np.zeros(nodes)
        used = np.zeros(bushes.size[bush])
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
    return marked_flows
