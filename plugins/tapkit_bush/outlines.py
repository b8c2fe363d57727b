"""The outline of a bush: the part in which flow has a choice, with its links joined into runs.

Each extra link ends one segment of a pair. The tree gives the rest of that segment and all of the
other, back to the fork where they part. An outline is some twenty times smaller than its bush.
"""

from typing import NamedTuple

import numpy as np

from tapkit.kernels import Array, subroutine
from tapkit_bush.bushes import NONE, ZERO, Extras, Nodes, Roads
from tapkit_bush.growing import Lists

_ON_THE_WAY, _JUNCTION = NONE - np.uint32(2), NONE - np.uint32(1)


class Runs(NamedTuple):
    """Links in series, with no junction between them. Each extra is a run of its own."""

    above: Array  # the run that leads to this one
    flow: Array  # the least on its links
    first_link: Array
    links: Array


class Choices(NamedTuple):
    """One for each extra."""

    ends: Array  # [choice, side]: the last run of each segment
    fork: Array  # the run that leads to both
    key: Array  # the sum of the tags on side 0, less those on side 1


@subroutine
def outline(
    roads: Roads,
    tree: Array,
    extras: Extras,
    bush: int,
    nodes: Nodes,
    lists: Lists,
    runs: Runs,
    choices: Choices,
    run: int,
) -> int:
    """Write the bush's runs from `run` on, and its choices, each with its extra on side 0.

    Return where the runs end.
    """
    tails, heads, place, above = roads.tails, roads.heads, nodes.place, lists.above
    first, end, run_at, key_at = extras.first[bush], extras.first[bush + 1], lists.links, lists.keys
    for each in range(len(tree) + 1):
        run_at[each] = NONE
    run_at[0] = _JUNCTION
    for link in extras.link[first:end]:
        _mark_way(place[tails[link]], above, run_at)
        _mark_way(place[heads[link]], above, run_at)

    size = ZERO + runs.first_link[run]
    run_at[0], key_at[0] = run, 0
    run = _end_run(runs, run, run_at[0], 0.0, size)
    for junction in range(1, len(tree) + 1):
        if run_at[junction] == _JUNCTION:
            at, flow, key = np.uint32(junction), np.inf, 0
            while run_at[at] >= _ON_THE_WAY:
                runs.links[size] = link = tree[at - 1]
                flow, key = min(flow, nodes.flow[heads[link]]), key + roads.tags[link]
                at, size = above[at], size + 1
            run_at[junction], key_at[junction] = run, key_at[at] + key
            run = _end_run(runs, run, run_at[at], flow, size)

    for extra in range(first, end):
        runs.links[size] = link = extras.link[extra]
        tail, head, size = place[tails[link]], place[heads[link]], size + 1
        choices.key[extra] = key_at[tail] + roads.tags[link] - key_at[head]
        a, b = run_at[tail], run_at[head]
        choices.ends[extra, 0], choices.ends[extra, 1] = run, b
        run = _end_run(runs, run, a, extras.flow[extra], size)
        while a != b:  # a run comes after the one above it
            a, b = min(a, b), runs.above[max(a, b)]
        choices.fork[extra] = a
    return run


@subroutine
def _mark_way(at: np.uint32, above: Array, run_at: Array) -> None:
    """From a junction toward the root, as far as an earlier way. They meet at a junction too."""
    start = at
    while run_at[at] == NONE:
        run_at[at], at = _ON_THE_WAY, above[at]
    run_at[start] = run_at[at] = _JUNCTION


@subroutine
def _end_run(runs: Runs, run: int, above: np.uint32, flow: float, size: int) -> int:
    runs.above[run], runs.flow[run], runs.first_link[run + 1] = above, flow, size
    return run + 1
