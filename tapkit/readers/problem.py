"""Reading a whole problem."""

import re
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import attrs

from tapkit.components.registry import Registry
from tapkit.datasets.city import example_city
from tapkit.model.demand import Demand
from tapkit.model.faults import FaultyRowsError
from tapkit.model.problem import Problem
from tapkit.readers import accounting
from tapkit.readers.assembly import assemble
from tapkit.readers.bases import scenario_of
from tapkit.readers.counts import with_named_counts
from tapkit.readers.demand import doubt_shared_matrices, read_demand
from tapkit.readers.draft import ClassDraft, Draft
from tapkit.readers.find import entries_matching, find_demand, find_network, model_name
from tapkit.readers.gmns.movements import read_movements
from tapkit.readers.gmns.taplite import mode_types
from tapkit.readers.links.reader import read_links
from tapkit.readers.model_files import ModelFiles, open_model
from tapkit.readers.options import READING_OPTIONS, options_from
from tapkit.readers.reading import Reading
from tapkit.readers.scenario import Scenario
from tapkit.readers.schemes import with_schemes
from tapkit.readers.sources import USUAL_NAMES, as_reference, split_layer, table_name
from tapkit.readers.turns import read_named_turns
from tapkit.readers.zones import zoning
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

    Read the problem's `notes`: they say what was guessed, and what was left unread.
    """
    problem, reading = read_leniently(network, demand, options, registry)
    if problem is None or reading.errors:
        raise FaultyRowsError(reading.errors)
    return problem


def read_example(options: Mapping[str, Any], registry: Registry | None = None) -> Problem:
    """The example city, changed by the same options as a file would be."""
    city, reading = example_city(), Reading(options_from(options), registry)
    for name in (
        x for x in options if READING_OPTIONS[x].group == "Links" or x in ("nodes", "crs")
    ):
        reading.warn(f"--{name.replace('_', '-')} is for a network's own files, and is ignored.")
    draft = Draft(attrs.asdict(city.network, recurse=False))
    classes = [(ClassDraft(None, None), city.vehicles[0].demand)]
    problem = assemble(draft, classes, read_named_turns(draft.columns, reading), reading)
    problem = with_named_counts(with_schemes(problem, [], reading), reading)
    accounting.account_for_columns(reading, is_finished=True)
    if reading.errors:
        raise FaultyRowsError(reading.errors)
    return attrs.evolve(_with_report(problem, reading), name=city.name)


def read_leniently(
    network: Any, demand: Any, options: Mapping[str, Any], registry: Registry | None = None
) -> tuple[Problem | None, Reading]:
    """As much of the problem as can be read, and the reading, which lists the errors."""
    reading, problem = Reading(options_from(options), registry), None
    with ExitStack() as unpacking:
        with reading.attempt("Network"):
            scenario = scenario_of(as_reference(network, "network"), reading)
            reading.options = options_from(scenario.options, options)
            if demand is not None:
                scenario = _with_demand(scenario, demand, reading)
            if isinstance(scenario.network, Path) and holds_model(scenario.network):
                unpacking.enter_context(_unpacked(scenario.network, reading))
            problem = _read(scenario, reading)
        is_finished = problem is not None
        reading.columns[:0] = accounting.account_for_columns(reading, is_finished=is_finished)
    if is_finished and not reading.errors:
        with reading.attempt("Columns"):
            accounting.require_chosen_columns(reading)
    if problem is None:
        return None, reading
    return _with_report(problem, reading), reading


def _with_report(problem: Problem, reading: Reading) -> Problem:
    """With the reading's notes, its choices and its files."""
    inside = tuple(map(str, reading.unpacked.values()))
    return attrs.evolve(
        problem,
        notes=reading.all_notes(problem.notes),
        routine_notes=map(reading.shown, dict.fromkeys([*reading.notes, *reading.routine])),
        reading=reading.chosen,
        period=reading.period_in_settings or reading.options.period or None,
        files=[file for path, file in reading.files.items() if not str(path).startswith(inside)],
    )


def _with_demand(scenario: Scenario, demand: Any, reading: Reading) -> Scenario:
    table = demand if isinstance(demand, Demand) else as_reference(demand, "demand")
    if any(each.name for each in scenario.classes):
        reading.warn("The scenario's classes are ignored, since another demand is given.")
    return attrs.evolve(scenario, classes=[ClassDraft(None, table)])


@contextmanager
def _unpacked(archive: Path, reading: Reading) -> Iterator[None]:
    reading.record(archive)
    with tempfile.TemporaryDirectory() as scratch:
        unpack_model(archive, folder := Path(scratch, archive.stem))
        reading.unpacked[archive] = folder
        yield


def _read(scenario: Scenario, reading: Reading) -> Problem:
    network = scenario.network
    if isinstance(network, Path):
        network = reading.real(network)
    if is_folder := isinstance(network, Path) and network.is_dir():
        network = find_network(_innermost(network) if reading.unpacked else network, reading)
    model = open_model(network, scenario.classes, reading)

    wanted, classes, turns = scenario.classes, [], None
    with reading.attempt("Demand"):
        wanted = wanted or _classes_beside(model, reading)
    wanted = _with_modes_named(wanted, model, reading)
    draft = read_links(model, wanted, reading)
    for each in wanted:
        with reading.attempt("Demand"):
            classes.append(
                (each, read_demand(each.demand, reading, each.name, each.sharers(wanted)))
            )
    doubt_shared_matrices(reading)
    draft.columns |= zoning(model, draft.columns, [demand for _, demand in classes], reading)
    with reading.attempt("Turns"):
        turns = read_named_turns(draft.columns, reading)
        if turns is None:
            turns = read_movements(model.path, draft.columns, reading)
    problem = with_schemes(assemble(draft, classes, turns, reading), scenario.schemes, reading)
    reading.period_in_settings = model.settings.period.name
    problem = with_named_counts(problem, reading)
    folder = split_layer(model.path)[0].parent if model.path else None
    accounting.account_for_files(
        folder, reading, is_model_folder=is_folder or model.dialect.is_gmns
    )
    name = scenario.name or model_name(network)
    return attrs.evolve(problem, name=name, settings=scenario.settings)


def _innermost(folder: Path) -> Path:
    """A zip may hold nothing but the folder of the model."""
    while len(inside := entries_matching(folder, ".*")) == 1 and inside[0].is_dir():
        folder = inside[0]
    return folder


def _classes_beside(model: ModelFiles, reading: Reading) -> list[ClassDraft]:
    classes = mode_types(model.path, reading) if model.dialect.is_gmns else []
    if not (classes := classes or (model.plan.classes if model.plan else [])):
        period = model.settings.period.name
        demand = find_demand(model.path, reading, period)
        # A plain name may hold all periods, and the demand's reader looks for the user's.
        is_plain = re.fullmatch(USUAL_NAMES["demand"], name := table_name(demand))
        if period.lower() not in name and not (is_plain and reading.options.period):
            reading.warn(
                f"{demand} is not named for {period}. Check that it has that period's trips."
            )
        return [ClassDraft(None, demand)]
    names = ", ".join(str(each.name) for each in classes)
    reading.chosen["Classes"] = (
        f"{names}; a toll costs toll / vot × 60 minutes (name a DEMAND instead)"
    )
    return classes


def _with_modes_named(
    classes: list[ClassDraft], model: ModelFiles, reading: Reading
) -> list[ClassDraft]:
    """A use that is a mode's letter becomes its name, since uses have no case and letters do."""
    names = model.settings.mode_names if model.dialect.letters_are_modes else {}
    if reading.options.use in names:
        reading.options = attrs.evolve(reading.options, use=names[reading.options.use])
    return [
        attrs.evolve(each, traits=each.traits | {"use": names[each.use]})
        if each.use in names
        else each
        for each in classes
    ]
