"""Reading a whole problem."""

import tempfile
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from tapkit.components.registry import Registry
from tapkit.datasets.city import example_city
from tapkit.errors import InputError
from tapkit.model.demand import Demand
from tapkit.model.problem import Problem
from tapkit.model.turns import Turns, place_turns
from tapkit.readers.assembly import ask_about_tolls, assemble
from tapkit.readers.counts import read_counts
from tapkit.readers.demand import DemandReader
from tapkit.readers.draft import ClassDraft
from tapkit.readers.find import Finder, entries, model_name
from tapkit.readers.links.reader import read_links
from tapkit.readers.model import open_model
from tapkit.readers.options import ANY_USE, READING_OPTIONS, options_from
from tapkit.readers.places import Place, place_of
from tapkit.readers.reading import Reading
from tapkit.readers.scenario import Scenario, scenario_of
from tapkit.readers.schemes import Scheme, with_schemes
from tapkit.readers.turns import read_turns
from tapkit.readers.zones import ask_about_centroids, zoning
from tapkit.tables.unpacking import holds_model, unpack_model


def read_problem(
    network: Any, demand: Any = None, *, registry: Registry | None = None, **options: Any
) -> Problem:
    """Read a network and its trips, from files or from data frames.

        read_problem("model.gpkg:roads", "trips.xlsx", columns={"capacity": "CAP_AM"})

    `network` is a table of links, a TNTP file, a folder, a zip, a scenario, or the name of a
    fetched network. Without `demand`, the trips are found beside it. The options are the command's
    flags for reading, such as `toll_factor`, `length_unit` and `turns`. Wherever a table's path
    is taken, so is a data frame or a GeoDataFrame. `registry` holds the table formats.

    Where the files can be read in several ways, this raises an `UnansweredError`.
    """
    problem, reading = read_leniently(network, demand, options, registry)
    reading.require_certain()
    assert problem
    return problem


def read_example(options: Mapping[str, Any], registry: Registry | None = None) -> Problem:
    """The example city, changed by the same options as a file would be."""
    city, reading = example_city(), Reading(options_from(options), registry)
    for name in options.keys() - {"period"}:
        if READING_OPTIONS[name].group == "Links" or name in ("nodes", "crs"):
            raise InputError(
                f"--{name.replace('_', '-')} is for a network's own files. Leave it out."
            )
    columns, given = attrs.asdict(city.network, recurse=False), reading.options
    if given.centroids:
        columns["closed_nodes"] = city.zones if given.centroids == "closed" else ()
    if given.use == ANY_USE:
        columns["allowed_uses"] = np.full(len(city.network), "", object)
    classes = [ClassDraft("", None, {"use": given.plain_use})]
    problem = assemble(columns, classes, [city.vehicles[0].demand], {}, {}, reading)
    problem = _with_turns(problem, read_turns(Finder(reading), columns, None, "ignore"), reading)
    problem = _finished(problem, [], given.toll_factor is not None, reading)
    reading.finish()
    reading.require_certain()
    return attrs.evolve(_with_report(problem, reading), name=city.name)


def read_leniently(
    network: Any, demand: Any, options: Mapping[str, Any], registry: Registry | None = None
) -> tuple[Problem | None, Reading]:
    """As much of the problem as can be read, and the reading, with its errors and questions."""
    reading, problem = Reading(options_from(options), registry), None
    with ExitStack() as scratch, reading.attempt("Network"):
        place = place_of(network, "network")
        scenario = scenario_of(_unpacked(place, reading, scratch), reading)
        reading.options = options_from(*scenario.options, options)
        reading.periods = [reading.options.period] if reading.options.period else []
        if demand is not None:
            table = demand if isinstance(demand, Demand) else place_of(demand, "demand")
            reading.note_unused(
                "Another demand is given, in place of the classes",
                [x.name for x in scenario.classes if x.name],
            )
            scenario = attrs.evolve(scenario, classes=[ClassDraft("", table)])
        assert scenario.network
        problem = _read(scenario, _unpacked(scenario.network, reading, scratch), reading)
    reading.finish()
    return problem and _with_report(problem, reading), reading


def _unpacked(place: Place, reading: Reading, scratch: ExitStack) -> Place:
    """A zip may hold the folder of the model, with perhaps a README beside it."""
    if not (place.file and holds_model(archive := place.file)):
        return place
    reading.record(archive)
    folder = Path(scratch.enter_context(tempfile.TemporaryDirectory()), archive.stem)
    unpack_model(archive, folder)
    reading.unpacked[archive] = folder
    while not Finder(reading, folder).known("links"):
        if (
            len(inner := [x for x in entries(folder) if x.is_dir()]) != 1
            or inner[0].name == "matrices"
        ):
            break
        folder = inner[0]
    return attrs.evolve(place, file=folder)


def _read(scenario: Scenario, network: Place, reading: Reading) -> Problem | None:
    finder = Finder(reading)
    if is_folder := bool(network.file and network.file.is_dir()):
        finder.folder = network.file
        found = finder.network_in_folder()
        finder.network = attrs.evolve(network, file=found.file, layer=found.layer)
    else:
        finder.network = finder.named(network, "links")
    finder.folder = finder.network.file and finder.network.file.parent
    model = open_model(finder, scenario.classes)
    if model.settings.classes:
        names = ", ".join(each.name for each in model.classes)
        reading.chosen["Classes"] = f"{names}; a toll costs toll / vot × 60 minutes (name a DEMAND)"
    draft, reader = None, DemandReader(finder, model.hours)
    with reading.attempt("Network"):
        draft = read_links(model)
    demands = reader.demands(model.classes)
    if not (draft and draft.has_ends):
        return None
    if scenario.borrowed_ids and "link_id" not in model.links:
        raise InputError(
            f"{scenario.borrowed_ids}: the change names links of another network, and "
            f"{model.links.name} only numbers its rows. Give it a link_id, or move the change."
        )
    zoned, turns = zoning(model, draft.columns, demands, reader.is_numbered), None
    with reading.attempt("Turns"):
        beside = "ignore" if scenario.names_its_tables else "apply" if is_folder else "ask"
        turns = read_turns(finder, draft.columns, model, beside)
    classes = [attrs.evolve(x, traits=x.traits | {"use": model.use_of(x)}) for x in model.classes]
    factors, tolls = model.settings.factors, draft.class_tolls
    problem = assemble(
        draft.columns | zoned.columns, classes, zoned.demands, tolls, factors, reading
    )
    if not zoned.is_settled:
        ask_about_centroids(problem, reading)
    has_factor = reading.options.toll_factor is not None or "toll_factor" in factors
    problem = _finished(_with_turns(problem, turns, reading), scenario.schemes, has_factor, reading)
    finder.note_unread(with_files=is_folder or model.dialect.is_gmns)
    name = scenario.name or model_name(finder.network)
    return attrs.evolve(problem, name=name, settings=scenario.settings)


def _with_turns(problem: Problem, turns: Turns | None, reading: Reading) -> Problem:
    if turns and not any(code in ("direction", "rows") for code, _ in reading.questions):
        with reading.attempt("Turns"):
            place_turns(turns, problem.network)
            return attrs.evolve(problem, turns=turns)
    return problem


def _finished(
    problem: Problem, schemes: list[Scheme], has_factor: bool, reading: Reading
) -> Problem:
    """With its changes and its counts."""
    problem = with_schemes(problem, schemes, reading)
    ask_about_tolls(problem, has_factor, reading)
    if (named := reading.options.counts) is not None and not (isinstance(named, str) and not named):
        with reading.attempt("Counts"):
            counts = read_counts(named, reading, problem.network.period_hours, is_alone=False)
            counted = attrs.evolve(problem, counts=counts)
            counted.require_counted_links()
            return counted
    return problem


def _with_report(problem: Problem, reading: Reading) -> Problem:
    """With the reading's notes, its choices and its files."""
    inside = tuple(map(str, reading.unpacked.values()))
    return attrs.evolve(
        problem,
        notes=[*problem.notes, *reading.notes],
        routine_notes=reading.notes,
        reading=reading.chosen,
        period=next(iter(reading.periods), None),
        files=[file for path, file in reading.files.items() if not str(path).startswith(inside)],
    )
