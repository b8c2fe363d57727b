"""The problem that a command's arguments name."""

from pathlib import Path

import attrs

from tapkit.cli.flags import Changes
from tapkit.cli.groups import given
from tapkit.cli.live import Display
from tapkit.cli.shell import import_igraph_lightly, warn
from tapkit.model.city import example_city
from tapkit.model.problem import Problem
from tapkit.readers.problem import read_problem


def load_problem(
    network: Path | None, demand: Path | None, changes: Changes, display: Display
) -> Problem:
    import_igraph_lightly()
    if network is None:
        return attrs.evolve(example_city(), **given(changes))
    display.announce(f"Reading {network}")
    problem = read_problem(network, demand, **given(changes))
    for note in problem.notes:
        warn(note)
    return problem
