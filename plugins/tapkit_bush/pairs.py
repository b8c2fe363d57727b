"""Pairs of segments that part at one node and meet at another.

Many bushes have a choice between the very same two. They are then priced and shifted once, as one
pair, and those choices are its members.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tapkit import FloatArray
from tapkit.kernels import Array, Team, lean_kernel
from tapkit_bush.bushes import NONE
from tapkit_bush.groves import Outlines
from tapkit_bush.outlines import Runs


class Members(NamedTuple):
    """The choices of all bushes, and the runs that they are made of."""

    ends: Array  # [member, side]
    fork: Array
    next: Array  # of the same pair, in a ring
    above: Array  # of each run
    flow: Array


class Pairs(NamedTuple):
    """Pair p has the segments 2p and 2p + 1. A shift takes flow from the first to the second."""

    first_link: Array  # of each segment
    links: Array
    holder: Array  # of each segment: the member that last had flow to give
    fixed_excess: Array  # by how much the fixed costs of the first segment exceed the second's


def pair_up(
    outlines: Sequence[Outlines], fixed_costs: FloatArray, team: Team
) -> tuple[Pairs, Members, Array]:
    """The pairs, shortest first; their members; and the run of each extra."""
    runs, ends, fork, key, commodity = _joined(outlines, team)
    extra_runs, turned = ends[:, 0].copy(), key < 0
    ends[:, 0] = np.where(turned, ends[:, 1], extra_runs)
    ends[:, 1] = np.where(turned, extra_runs, ends[:, 1])
    members = Members(ends, fork, np.empty_like(fork), runs.above, runs.flow)
    table = np.full(2 << len(key).bit_length(), NONE)
    _make_rings(np.abs(key) + commodity, table, members.next)
    leaders = np.sort(table[table != NONE])

    sizes = np.empty(2 * len(leaders), int)
    _describe(runs, members, leaders, sizes, runs.links[:0])
    leaders = leaders[np.argsort(sizes[::2] + sizes[1::2], kind="stable")]
    links = np.empty(sizes.sum(), np.uint32)
    _describe(runs, members, leaders, sizes, links)
    first_link = np.append(0, np.cumsum(sizes))
    fixed = np.add.reduceat(
        fixed_costs[commodity[leaders].repeat(2).repeat(sizes), links], first_link[:-1]
    )
    pairs = Pairs(first_link.astype(np.uint32), links, leaders.repeat(2), fixed[::2] - fixed[1::2])
    return pairs, members, extra_runs


def link_changes(pairs: Pairs, shifts: FloatArray, link_count: int) -> FloatArray:
    sizes = np.diff(pairs.first_link)
    amounts = np.column_stack([-shifts, shifts]).repeat(sizes)
    return np.asarray(np.bincount(pairs.links, amounts, link_count), float)


def _joined(outlines: Sequence[Outlines], team: Team) -> tuple[Runs, Array, Array, Array, Array]:
    """All the runs, and each choice's ends, fork, key and commodity. This spoils the outlines."""
    first_run = first_link = 0
    for _, runs, choices in outlines:
        for ids in (runs.above, choices.ends, choices.fork):
            np.add(ids, first_run, out=ids)
        np.add(runs.first_link, first_link, out=runs.first_link)
        first_run, first_link = first_run + len(runs.above), first_link + len(runs.links)
    commodities, runs_of, choices_of = zip(*outlines, strict=True)
    columns = [list(each) for each in (*zip(*runs_of, strict=True), *zip(*choices_of, strict=True))]
    columns[2][:-1] = [each[:-1] for each in columns[2][:-1]]  # a grove starts where the last ends
    *joined, ends, fork, key = team.run(np.concatenate, columns)
    return Runs(*joined), ends, fork, key, np.repeat(commodities, [len(x.key) for x in choices_of])


@lean_kernel
def _make_rings(keys: Array, table: Array, following: Array) -> None:
    """Join the members of equal keys, and leave one of each ring in the hash table."""
    mask = len(table) - 1
    for member in range(len(keys)):
        slot = keys[member] & mask
        while table[slot] != NONE and keys[table[slot]] != keys[member]:
            slot = (slot + 1) & mask
        last, table[slot], following[member] = table[slot], member, member
        if last != NONE:
            following[member], following[last] = following[last], member


@lean_kernel
def _describe(runs: Runs, members: Members, leaders: Array, sizes: Array, links: Array) -> None:
    """Count the links of each segment, and list them if there is room."""
    size = 0
    for segment in range(len(sizes)):
        member, start = leaders[segment >> 1], size
        run = members.ends[member, segment & 1]
        while run != members.fork[member]:
            for at in range(runs.first_link[run], runs.first_link[run + 1]):
                if size < len(links):
                    links[size] = runs.links[at]
                size += 1
            run = runs.above[run]
        sizes[segment] = size - start
