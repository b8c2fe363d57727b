"""Pairs of segments that part at one node and meet at another.

Many origins have the very same pair. It is then priced once, and any of them may shift its flow.
"""

from typing import NamedTuple

import numpy as np

from tapkit import FloatArray
from tapkit.kernels import Array, kernel
from tapkit_bush.bushes import Bushes, Labels, Roads

# The columns of a member: one bush's hold on a pair. Its places run from START, first those of
# segment 0 and from SPLIT those of segment 1.
KEY, BUSH, START, SPLIT, END = range(5)


class Found(NamedTuple):
    members: Array
    places: Array


class Pairs(NamedTuple):
    first_member: Array  # of each pair
    bounds: Array  # [pair, 3]: where in `links` its segments start, split and end
    fixed_excess: Array  # of segment 0 over segment 1
    links: Array
    members: Array
    places: Array


@kernel
def find_pairs(roads: Roads, bushes: Bushes, bush: int, labels: Labels, tags: Array) -> Found:
    """For each used link that is not its node's cheapest, the segment it ends and the cheapest."""
    links, flows, tails, heads = bushes.links[bush], bushes.flows[bush], roads.tails, roads.heads
    cheapest, busiest, first = labels.cheapest, labels.busiest, labels.first
    segments = np.empty((2, bushes.size[bush]), np.uint32)
    members, places = (
        np.empty((bushes.size[bush], 5), np.int64),
        np.empty(4 * bushes.size[bush], np.uint32),
    )
    count = size = 0
    for place in range(bushes.size[bush]):
        best = cheapest[heads[links[place]]]
        if place == best or flows[place] == 0:
            continue
        # Which segment is 0 must not depend on the costs, or equal pairs would look different.
        dear = np.int64(links[place] > links[best])
        segments[dear, 0], segments[1 - dear, 0] = place, best
        dear_length = cheap_length = 1
        a, b = tails[links[place]], tails[links[best]]
        while a != b:
            if first[a] > first[b]:
                segments[dear, dear_length], a = busiest[a], tails[links[busiest[a]]]
                dear_length += 1
            else:
                segments[1 - dear, cheap_length], b = cheapest[b], tails[links[cheapest[b]]]
                cheap_length += 1
        if size + dear_length + cheap_length > len(places):
            places = np.concatenate((places, places))
        members[count, BUSH], members[count, START], key = bush, size, bushes.commodity[bush]
        for side in range(2):
            for step in range(dear_length if side == dear else cheap_length):
                places[size] = segments[side, step]
                key += tags[links[places[size]]] * (1 + side)
                size += 1
            members[count, SPLIT + side] = size
        members[count, KEY] = key
        count += 1
    return Found(members[:count].copy(), places[:size].copy())


def share_pairs(bushes: Bushes, found: list[Found], fixed_costs: FloatArray) -> Pairs:
    """Members with the same key, a sum of random tags of their links, make one pair."""
    members = np.concatenate([each.members for each in found])
    offsets = np.cumsum([0, *(len(each.places) for each in found)])[:-1]
    members[:, START:] += np.repeat(offsets, [len(each.members) for each in found])[:, None]
    members = members[np.argsort(members[:, KEY], kind="stable")]
    places = np.concatenate([each.places for each in found])
    starts_pair = np.ones(len(members) + 1, dtype=bool)
    starts_pair[1:-1] = members[1:, KEY] != members[:-1, KEY]
    return _describe(bushes, np.flatnonzero(starts_pair), members, places, fixed_costs)


@kernel
def _describe(
    bushes: Bushes, first_member: Array, members: Array, places: Array, fixed_costs: FloatArray
) -> Pairs:
    count, size = len(first_member) - 1, 0
    for member in first_member[:-1]:
        size += members[member, END] - members[member, START]
    bounds, excess, links = (
        np.empty((count, 3), np.int64),
        np.zeros(count),
        np.empty(size, np.uint32),
    )
    size = 0
    for pair in range(count):
        member = members[first_member[pair]]
        bounds[pair, 0] = size
        for side in range(2):
            for at in range(member[START + side], member[SPLIT + side]):
                links[size] = bushes.links[member[BUSH], places[at]]
                excess[pair] += (1 - 2 * side) * fixed_costs[
                    bushes.commodity[member[BUSH]], links[size]
                ]
                size += 1
            bounds[pair, 1 + side] = size
    return Pairs(first_member, bounds, excess, links, members, places)
