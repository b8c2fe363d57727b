"""`tapkit verify`."""

from pathlib import Path
from typing import Annotated

import attrs

from tapkit.cli import flags
from tapkit.cli.groups import Given, flag
from tapkit.cli.inputs import load_problem
from tapkit.cli.live import Display
from tapkit.cli.shell import Exit, show, show_json, warn
from tapkit.errors import InputError
from tapkit.readers.flows import read_flows
from tapkit.reports.terminal.pages import verdict_report
from tapkit.results.result import Result
from tapkit.solver.method import Method
from tapkit.solver.settings import merged
from tapkit.storage.result import FLOWS, read_result
from tapkit.storage.swap import current_path
from tapkit.studies.verify import judge


def verify(
    network: flags.Network = None,
    demand: flags.Demand = None,
    *,
    flows: Annotated[
        Path,
        flag(
            "Flows", "The flows: a TNTP flow file, a CSV file or a result folder.", metavar="FILE"
        ),
    ],
    tolerance: Annotated[
        float | None,
        flag(
            "Flows",
            "How far rounding may have moved a flow. Give 0.5 for whole numbers. "
            "Default: half the file's last decimal, and at most 0.005.",
            metavar="X",
        ),
    ] = None,
    settings: Annotated[Given, flags.settings_named("objective", "unreachable", "shortest_path")],
    json: flags.Json = False,
    plugins: flags.Plugins,
    reading: flags.Reading,
) -> Exit:
    with Display() as display:
        problem = load_problem(network, demand, reading, display)
        display.announce(f"Checking {flows}")
        file = current_path(flows / FLOWS) if flows.is_dir() else flows
        method = Method(merged(problem.settings, settings), flags.registry_of(plugins))
        origin = _result_in(flows if flows.is_dir() else flows.parent) if problem.turns else None
        verdict = judge(problem, read_flows(file, problem, **reading), origin, tolerance, method)
    for note in verdict.notes:
        warn(note)
    if json:
        show_json({"feasible": verdict.feasible, **attrs.asdict(verdict)})
    else:
        show(verdict_report(verdict))
    return Exit.OK if verdict.feasible else Exit.FAILED


def _result_in(folder: Path) -> Result | None:
    try:
        return read_result(folder)
    except InputError:
        return None
