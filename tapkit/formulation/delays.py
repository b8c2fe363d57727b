"""Giving each link its delay function."""

from collections.abc import Callable
from functools import partial

import numpy as np

from tapkit.arrays import BoolArray, IntArray
from tapkit.errors import InputError
from tapkit.formulation.congestion import CheckedDelay, DelayGroup, DelayLinks
from tapkit.model.faults import Faults
from tapkit.model.network import Network

# From a function's name, and how to describe each of its links.
FindDelay = Callable[[str, Callable[[int], str]], CheckedDelay]


def delay_groups(network: Network, usable: BoolArray, find: FindDelay) -> list[DelayGroup]:
    faults, groups = Faults(network.describe), []
    for name in sorted(set(network.delay[usable])):
        using = usable & (network.delay == name)
        rows = np.flatnonzero(using)
        try:
            function = find(name, partial(_describe, network, rows))
        except InputError as error:
            faults.add("Unknown delay functions", using, f"has the delay '{name}'", str(error))
            continue
        links = _links(network, rows)
        for need, met in function.requirements(links).items():
            faults.add(
                "Parameters outside a delay function's domain",
                np.isin(np.arange(len(network)), rows[~met]),
                lambda row: f"has alpha {network.alpha[row]:g} and beta {network.beta[row]:g}",
                f"The delay function '{name}' needs {need}.",
            )
        # A slice spares every evaluation a gather and a scatter.
        groups.append(DelayGroup(function, slice(len(rows)) if using.all() else rows, links))
    faults.raise_any()
    return groups


def _describe(network: Network, rows: IntArray, at: int) -> str:
    return network.describe(rows[at])


def _links(network: Network, rows: IntArray) -> DelayLinks:
    # A link of constant time may give 0 for the capacity that it does not need.
    capacity = np.where(network.capacity > 0, network.capacity, 1.0)
    columns = network.free_flow_time, capacity, network.alpha, network.beta
    return DelayLinks(*(column[rows] for column in columns))
