"""Renewing bushes at new costs, and adding up their flows."""

from typing import NamedTuple

from tapkit import FloatArray
from tapkit.kernels import lean_kernel
from tapkit_bush.bushes import ZERO, Bushes, Chains, Extras, Nodes, Roads, label, load
from tapkit_bush.growing import Lists, add_shortcuts, find_offers, pass_on, store
from tapkit_bush.outlines import Choices, Runs, outline


class Scratch(NamedTuple):
    nodes: Nodes
    chains: Chains
    lists: Lists
    extras: Extras  # the new ones


@lean_kernel
def renew(
    roads: Roads,
    bushes: Bushes,
    old: Extras,
    costs: FloatArray,
    scratch: Scratch,
    runs: Runs,
    choices: Choices,
) -> int:
    """Drop the extras without flow, add shortcuts, and outline. Return the number of runs."""
    nodes, chains, lists, new = scratch
    run = ZERO
    for bush in range(len(bushes.root)):
        tree = bushes.tree[bush, : bushes.size[bush]]
        load(roads, bushes, old, bush, nodes.flow)
        label(roads, bushes, old, bush, costs, nodes, chains)
        count = find_offers(roads, costs, nodes.cost, lists.links)
        count = pass_on(roads, costs, nodes, lists.links, count)
        add_shortcuts(roads, costs, lists.links[:count], nodes, chains)
        new.first[bush + 1] = store(roads, nodes, chains, lists, tree, new, new.first[bush])
        run = outline(roads, tree, new, bush, nodes, lists, runs, choices, run)
    return run


@lean_kernel
def add_flows(
    roads: Roads, bushes: Bushes, extras: Extras, passing: FloatArray, totals: FloatArray
) -> None:
    for bush in range(len(bushes.root)):
        load(roads, bushes, extras, bush, passing)
        for link in bushes.tree[bush, : bushes.size[bush]]:
            totals[link] += passing[roads.heads[link]]
    for extra in range(len(extras.link)):
        totals[extras.link[extra]] += extras.flow[extra]
