"""From a network's columns and its demands to a problem.

Faults are recorded, and then papered over, so that the later checks can run too. A problem that
was built with errors or questions on record serves `tapkit check` alone.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from tapkit.arrays import FloatArray
from tapkit.errors import InputError, counted
from tapkit.model.classes import VehicleClass
from tapkit.model.demand import Demand
from tapkit.model.faults import placed
from tapkit.model.ids import MISSING, positions
from tapkit.model.network import LINK_IDS, NUMBERS, Network
from tapkit.model.problem import Problem, refuse_unknown_zones
from tapkit.model.units import KM_PER_LENGTH
from tapkit.model.uses import open_to
from tapkit.readers.draft import ClassDraft
from tapkit.readers.options import ANY_USE
from tapkit.readers.reading import Reading, answer

_CHECKED = (*LINK_IDS, "delay", "source", *NUMBERS)


def assemble(
    columns: dict[str, Any],
    classes: Sequence[ClassDraft],
    demands: Sequence[Demand],
    tolls: Mapping[str, FloatArray],
    stated: Mapping[str, float],
    reading: Reading,
) -> Problem:
    """Each class has its `use` among its traits. `stated` are the factors that the files give."""
    options, columns = reading.options, dict(columns)
    for name in ("delay", "alpha", "beta"):
        if (value := getattr(options, name)) is not None:
            columns[name] = value
            reading.chosen[f"Every {name}"] = str(value)
    network = _sound_network(columns, [each.traits["use"] for each in classes], reading)
    demands = [_known_zones_only(network, demand, reading) for demand in demands]
    given = {x: getattr(options, x) for x in ("toll_factor", "distance_factor", "demand_scale")}
    factors: dict[str, Any] = {**stated} | {name: x for name, x in given.items() if x is not None}
    if not classes[0].name:
        return Problem(network, demands[0], use=classes[0].traits["use"], **factors)
    if options.use not in (None, ANY_USE):
        raise InputError("--use is for a plain demand. Give each class its own use instead.")
    vehicles = []
    for each, demand in zip(classes, demands, strict=True):
        traits = {**each.traits, "toll": tolls.get(each.name)}
        if each.cost_per_mile:
            miles = KM_PER_LENGTH[network.length_unit or "mile"] / KM_PER_LENGTH["mile"]
            traits["distance_factor"] = each.cost_per_mile * miles + (options.distance_factor or 0)
        with placed(each.place):
            vehicles.append(VehicleClass(each.name, demand, **traits))
    return Problem(network, classes=vehicles, use=options.plain_use, **factors)


def ask_about_tolls(problem: Problem, has_factor: bool, reading: Reading) -> None:
    own = [x.toll_factor is not None or bool(x.value_of_time) for x in problem.classes] or [False]
    is_tolled = np.zeros(len(problem.network), bool)
    for each, tolls, is_priced in zip(problem.vehicles, problem.tolls, own, strict=True):
        if tolls.any() and not (is_priced or has_factor):
            is_tolled |= (tolls != 0) & problem.network.open_to(str(each.use))
    if is_tolled.any():
        text = (
            f"{problem.network.describe(int(is_tolled.argmax()))} has a toll "
            f"({counted(is_tolled.sum(), 'link')} in all). Give --toll-factor, the time that one "
            "unit of toll is worth, or give each class a value_of_time."
        )
        answers = [
            answer("drivers pay no heed to tolls", toll_factor=0),
            answer("the tolls are given as times", toll_factor=1),
        ]
        reading.ask("tolls", "factor", text, answers)


def _sound_network(columns: dict[str, Any], uses: Sequence[str], reading: Reading) -> Network:
    # No figure is required of links that nobody may use.
    shut = Network(**{x: columns[x] for x in _CHECKED if x in columns}, allowed_uses="none")
    is_usable = np.any([open_to(columns["allowed_uses"], use) for use in uses], axis=0)
    errors = len(reading.errors)
    with reading.attempt("Links"):
        shut.require_figures(is_usable | (columns["allowed_uses"] == ""))
    for name in NUMBERS if len(reading.errors) > errors else ():
        values = getattr(shut, name)
        is_in_range = values > 0 if name == "capacity" else (values >= 0) | (name == "toll")
        columns[name] = np.where(np.isfinite(values) & is_in_range, values, 1.0)
    return Network(**columns)


def _known_zones_only(network: Network, demand: Demand, reading: Reading) -> Demand:
    if not any(code == "zones" for code, _ in reading.questions):
        with reading.attempt("Demand"):
            refuse_unknown_zones(network, demand)
    known = positions(demand.zones, network.possible_zones) != MISSING
    return (
        demand if known.all() else demand.take(known[demand.origins] & known[demand.destinations])
    )
