"""From drafts and options to a problem.

Faults are recorded, and then papered over, so that the later checks can run too. A problem that
was built with errors on record serves `tapkit check` alone.
"""

from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np

from tapkit.errors import InputError, counted
from tapkit.model.classes import VehicleClass
from tapkit.model.demand import Demand
from tapkit.model.faults import FaultyRowsError
from tapkit.model.ids import MISSING, positions, union
from tapkit.model.network import NUMBERS, Network
from tapkit.model.problem import Problem, refuse_unknown_zones
from tapkit.model.turns import Turns, place_turns
from tapkit.model.uses import DEFAULT_USE, open_to
from tapkit.readers.draft import ClassDraft, Draft
from tapkit.readers.options import ANY_USE
from tapkit.readers.reading import Reading


def assemble(
    draft: Draft,
    classes: Sequence[tuple[ClassDraft, Demand]],
    turns: Turns | None,
    reading: Reading,
) -> Problem:
    options = reading.options
    demands = [demand for _, demand in classes]
    columns = _overridden(draft.columns | draft.zoning(demands), demands, reading)
    use = options.use or DEFAULT_USE
    uses = [each.traits.get("use") or each.name or use for each, _ in classes] or [use]
    network = _sound_network(columns, uses, reading)

    known = [(each, _known_zones_only(network, demand, reading)) for each, demand in classes]
    vehicles = [_vehicle_class(each, demand) for each, demand in known if each.name is not None]
    if vehicles and options.use not in (None, ANY_USE):
        raise InputError("--use is for a plain demand. Give each class its own use instead.")
    toll_factor, distance_factor = (
        getattr(draft, name) if getattr(options, name) is None else getattr(options, name)
        for name in ("toll_factor", "distance_factor")
    )
    problem = Problem(
        network,
        None if vehicles else known[0][1] if known else Demand.from_pairs([], [], []),
        classes=vehicles,
        toll_factor=toll_factor or 0.0,
        distance_factor=distance_factor or 0.0,
        demand_scale=1.0 if options.demand_scale is None else options.demand_scale,
        use=use,
    )
    _note_unused_factors(problem, toll_factor, reading)
    if turns:
        with reading.attempt("Turns"):
            place_turns(turns, network)
            return attrs.evolve(problem, turns=turns)
    return problem


def _overridden(
    columns: dict[str, Any], demands: Sequence[Demand], reading: Reading
) -> dict[str, Any]:
    options = reading.options
    for name in ("delay", "alpha", "beta"):
        if (value := getattr(options, name)) is not None:
            columns[name] = value
            reading.chosen[f"Every {name}"] = str(value)
    if options.use == ANY_USE:
        columns["allowed_uses"] = ""
    if options.centroids == "open":
        columns["closed_nodes"] = ()
    elif options.centroids == "closed" and not columns.get("zone_nodes"):
        declared = np.asarray(columns.get("zones", ()), dtype=int)
        columns["closed_nodes"] = (
            declared if declared.size else union(declared, *(x.zones for x in demands))
        )
    return columns


def _sound_network(columns: dict[str, Any], uses: Sequence[str], reading: Reading) -> Network:
    allowed_uses = columns.pop("allowed_uses", "")
    shut = Network(**columns, allowed_uses="none")  # no figure is required of such links
    cells = np.broadcast_to(np.array(allowed_uses, dtype=object), len(shut))
    try:
        shut.require_figures(np.any([open_to(cells, use) for use in uses], axis=0))
    except FaultyRowsError as error:
        reading.errors += [
            attrs.evolve(x, remedy=f"{x.remedy} {reading.hints.get(x.kind, '')}")
            for x in error.findings
        ]
        for name in NUMBERS:
            values = getattr(shut, name)
            sound = (values < np.inf) & (values > 0 if name == "capacity" else values >= 0)
            columns[name] = np.where(sound, values, 1.0)
    return Network(**columns, allowed_uses=allowed_uses)


def _known_zones_only(network: Network, demand: Demand, reading: Reading) -> Demand:
    with reading.attempt("Demand"):
        refuse_unknown_zones(network, demand)
        return demand
    known = positions(demand.zones, network.possible_zones) != MISSING
    return demand.take(known[demand.origins] & known[demand.destinations])


def _vehicle_class(draft: ClassDraft, demand: Demand) -> VehicleClass:
    try:
        return VehicleClass(str(draft.name), demand, **draft.traits)
    except InputError as error:
        raise InputError(f"{draft.place}: {error}") from error


def _note_unused_factors(problem: Problem, toll_factor: float | None, reading: Reading) -> None:
    priced = [x.name for x in problem.classes if x.toll_factor is not None or x.value_of_time]
    tolled = np.count_nonzero(problem.network.toll > 0)
    if tolled and toll_factor is None and len(priced) < len(problem.vehicles):
        whom = " by the classes with no toll factor" if priced else ""
        reading.note(
            f"The tolls on {counted(tolled, 'link')} are ignored{whom}. Give --toll-factor "
            "to count them."
        )
    if priced and reading.options.toll_factor is not None:
        reading.note(f"These classes keep their own toll factor: {', '.join(priced)}.")
