"""The problem that a command's arguments name."""

from pathlib import Path

from tapkit.cli.groups import Given
from tapkit.cli.live import Display
from tapkit.cli.shell import tell, warn
from tapkit.components.registry import Registry
from tapkit.errors import InputError
from tapkit.imports import import_arrow_lightly, import_igraph_lightly
from tapkit.model.problem import Problem
from tapkit.readers.problem import read_example, read_problem


def load_problem(
    network: Path | None,
    demand: Path | None,
    reading: Given,
    registry: Registry,
    display: Display,
    *,
    is_one_of_several: bool = False,
) -> Problem:
    import_igraph_lightly()
    if network is None:
        if demand:
            raise InputError(f"The example city has its own trips. Give a network for {demand}.")
        return read_example(reading, registry)
    display.announce(f"Reading {network}")
    import_arrow_lightly()
    problem = read_problem(network, demand, registry=registry, **reading)
    for topic, choice in problem.reading.items():
        tell(choice, f"  {topic}", "dim")
    for note in problem.notes:
        warn(note, about=problem.name if is_one_of_several else "")
    return problem
