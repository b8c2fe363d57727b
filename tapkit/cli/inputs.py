"""The problem that a command's arguments name."""

from pathlib import Path
from typing import Any

import attrs

from tapkit.cli.shell import import_igraph_lightly, warn
from tapkit.model.city import example_city
from tapkit.model.problem import Problem
from tapkit.readers.problem import read_problem


def load_problem(network: Path | None, demand: Path | None, changes: dict[str, Any]) -> Problem:
    import_igraph_lightly()
    if network is None:
        return attrs.evolve(example_city(), **changes)
    problem = read_problem(network, demand, **changes)
    for note in problem.notes:
        warn(note)
    return problem
