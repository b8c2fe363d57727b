"""Reading a whole problem."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import attrs

from tapkit.datasets.city import example_city
from tapkit.model.faults import FaultyRowsError
from tapkit.model.problem import Problem
from tapkit.readers.assembly import assemble
from tapkit.readers.demand import read_demand
from tapkit.readers.draft import ClassDraft, Draft
from tapkit.readers.fetched import fetched_scenario
from tapkit.readers.find import find_network, model_name
from tapkit.readers.network import draft_network
from tapkit.readers.options import options_from
from tapkit.readers.plain import read_turns
from tapkit.readers.reading import Reading
from tapkit.readers.scenario import Scenario, read_scenario

AnyPath = str | PathLike[str]


def read_problem(network: AnyPath, demand: AnyPath | None = None, **options: Any) -> Problem:
    """Read a TNTP file, a link CSV, a folder, a scenario, or a fetched network by its name.

    Without `demand`, the trips are found beside the network. The options are the command's
    flags for reading, such as `toll_factor`, `demand_scale` and `decimal`.
    """
    problem, reading = read_leniently(network, demand, options)
    if problem is None or reading.errors:
        raise FaultyRowsError(reading.errors)
    return problem


def read_example(options: Mapping[str, Any]) -> Problem:
    """The example city, changed by the same options as a file would be."""
    city, reading = example_city(), Reading(options_from(options))
    draft = Draft(attrs.asdict(city.network, recurse=False), list)
    turns = read_turns(Path(reading.options.turns), reading) if reading.options.turns else None
    problem = assemble(draft, [(ClassDraft(None, Path()), city.vehicles[0].demand)], turns, reading)
    if reading.errors:
        raise FaultyRowsError(reading.errors)
    return attrs.evolve(problem, name=city.name)


def read_leniently(
    network: AnyPath, demand: AnyPath | None, options: Mapping[str, Any]
) -> tuple[Problem | None, Reading]:
    """As much of the problem as can be read, and the reading, which lists the errors."""
    reading = Reading(options_from(options))
    with reading.attempt("Network"):
        scenario = _scenario(Path(network), reading)
        reading.options = options_from(scenario.options, options)
        if demand is not None:
            if any(each.name for each in scenario.classes):
                reading.note(f"The scenario's classes are ignored, since the demand is {demand}.")
            scenario = attrs.evolve(scenario, classes=[ClassDraft(None, Path(demand))])
        return _read(scenario, reading), reading
    return None, reading


def _scenario(path: Path, reading: Reading) -> Scenario:
    if path.suffix.lower() != ".toml":
        return fetched_scenario(path, reading) or Scenario(path)
    scenario = read_scenario(path, reading)
    bare_name = scenario.network.parent == path.parent and not scenario.network.exists()
    if bare_name and (public := fetched_scenario(Path(scenario.network.name), reading)):
        return attrs.evolve(
            scenario, network=public.network, options=public.options | scenario.options
        )
    return scenario


def _read(scenario: Scenario, reading: Reading) -> Problem:
    path = scenario.network
    path = find_network(path) if path.is_dir() else path
    draft = draft_network(path, reading)

    wanted, classes, turns = scenario.classes, [], None
    with reading.attempt("Demand"):
        wanted = wanted or draft.find_demand()
    for each in wanted:
        with reading.attempt("Demand"):
            classes.append((each, read_demand(each.demand, reading)))
    with reading.attempt("Turns"):
        named = reading.options.turns
        turns = read_turns(Path(named), reading) if named else draft.turns()
    problem = assemble(draft, classes, turns, reading)
    draft.finish()
    return attrs.evolve(
        problem,
        name=scenario.name or model_name(path),
        notes=tuple(reading.notes),
        reading=reading.chosen,
        files=tuple(reading.files.values()),
        settings=scenario.settings,
    )
