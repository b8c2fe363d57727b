"""Everything that is wrong or odd about a problem, found without solving it."""

from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np

from tapkit.arrays import padded
from tapkit.components.registry import Registry
from tapkit.errors import counted
from tapkit.formulation.program import Program
from tapkit.formulation.reach import connected_parts
from tapkit.model.columns import columns_named
from tapkit.model.faults import Faults, Finding
from tapkit.model.network import DEFAULT_DELAY
from tapkit.model.problem import Problem
from tapkit.model.units import KM_PER_LENGTH, time_in
from tapkit.readers.reading import Reading
from tapkit.results.checked import Checked
from tapkit.routing.select_link import Selection
from tapkit.runs.summarising import change_summaries, class_summaries, sizes_of
from tapkit.runs.tabulating import attribute_table
from tapkit.runs.warm_start import stored_start
from tapkit.solver.delays import program_of
from tapkit.solver.method import Method, choose_method
from tapkit.solver.settings import merged
from tapkit.storage.result import read_result

_SLOWEST_KMH, _FASTEST_KMH = 1, 200
# Where the units are unknown, only a link's speed beside the typical one can look wrong.
_UNLIKE_THE_REST = 20


def check(
    problem: Problem | None, reading: Reading, given: Mapping[str, Any], registry: Registry
) -> Checked:
    if problem is None or reading.questions:  # any figure would rest on an answer not yet given
        return Checked(
            sizes=sizes_of(problem) if problem else None,
            reading={} if reading.questions else reading.chosen,
            columns=reading.columns,
            errors=reading.errors,
            questions=list(reading.questions.values()),
            notes=reading.notes,
        )
    had_errors = bool(reading.errors)
    lenient = Method(merged({"unreachable": "skip"}), registry)
    program = None
    with reading.attempt("Delay functions"):
        program = program_of(problem, lenient)
    if program is None:
        network = attrs.evolve(problem.network, delay=DEFAULT_DELAY)
        program = program_of(attrs.evolve(problem, network=network), lenient)

    # Figures that were faulty have stand-ins, whose speeds mean nothing.
    warnings = [
        *_unconnected_zones(program),
        *_disconnected_parts(program),
        *([] if any("free_flow_time" in x.kind for x in reading.errors) else _odd_speeds(problem)),
    ]
    with reading.attempt("Settings"):
        method = choose_method(merged(problem.settings, given), registry)
        settings = method.settings
        (warnings if settings["unreachable"] == "skip" else reading.errors).extend(program.stranded)
        columns_named(attribute_table(problem), settings["by"])
        Selection(program, settings["select_link"])
        if settings["warm_start"] and not had_errors:
            stored_start(program, method, read_result(settings["warm_start"]))
    return Checked(
        sizes=sizes_of(problem),
        demand=program.trips,
        classes=list(class_summaries(program)),
        changes=change_summaries(problem),
        reading={"Units": "as in the files"} | reading.chosen,
        columns=reading.columns,
        errors=reading.errors,
        warnings=warnings,
        notes=[*problem.notes, *program.notes[len(program.stranded) :]],
    )


def _unconnected_zones(program: Program) -> list[Finding]:
    graph, zones = program.graph, program.problem.zones
    links = padded(program.problem.usable, graph.link_count, fill=True)
    no_way_out = ~np.isin(graph.origins, graph.tails[links])
    no_way_in = ~np.isin(graph.destinations, graph.heads[links])
    lacking = np.where(no_way_out, np.where(no_way_in, "out or in", "out"), "in")
    faults = Faults(lambda zone: f"Zone {zones[zone]}")
    faults.add(
        "Zones with no connector",
        no_way_out | no_way_in,
        lambda zone: f"has no link {lacking[zone]}",
        "That matters only if the zone has trips that way.",
    )
    return faults.findings


def _disconnected_parts(program: Program) -> list[Finding]:
    graph, network = program.graph, program.network
    links = np.flatnonzero(program.problem.usable)
    # The two halves of a closed node are one place here.
    _, place = np.unique(program.junctions.node_ids, return_inverse=True)
    whole = attrs.evolve(graph, tails=place[graph.tails], heads=place[graph.heads])
    part = connected_parts(whole, np.isin(np.arange(graph.link_count), links), "weak")
    _, first, sizes = np.unique(part[whole.tails[links]], return_index=True, return_counts=True)
    faults = Faults(lambda at: network.describe(links[first[at]]))
    faults.add(
        "Disconnected parts",
        np.arange(len(sizes)) != (sizes.argmax() if sizes.size else 0),
        lambda at: f"lies in a part of {counted(sizes[at], 'link')}, apart from the largest",
        "Look for a missing link, or for two ids of one node.",
    )
    return faults.findings


def _odd_speeds(problem: Problem) -> list[Finding]:
    network = problem.network
    known = problem.usable & (network.length > 0) & (network.free_flow_time > 0)
    if not known.any():
        return []
    speeds = np.divide(
        network.length, network.free_flow_time, where=known, out=np.ones(len(network))
    )
    if network.length_unit and network.time_unit:
        speeds *= time_in(network.time_unit, KM_PER_LENGTH[network.length_unit], "h")
        unit, odd = "km/h", (speeds < _SLOWEST_KMH) | (speeds > _FASTEST_KMH)
    else:
        speeds /= np.median(speeds[known])
        unit, odd = "times the typical speed", np.abs(np.log(speeds)) > np.log(_UNLIKE_THE_REST)
    faults = Faults(network.describe)
    faults.add(
        "Implausible speeds",
        known & odd,
        lambda row: f"runs at {speeds[row]:,.3g} {unit}",
        "Check its length and time, and their units.",
    )
    return faults.findings
