"""`tapkit verify`."""

from pathlib import Path
from typing import Annotated

import attrs

from tapkit.cli import flags
from tapkit.cli.groups import Given, flag
from tapkit.cli.inputs import load_problem
from tapkit.cli.live import Display
from tapkit.cli.shell import Exit, show, show_json, warn
from tapkit.readers.flows import read_flows
from tapkit.reports.terminal.pages import verdict_report
from tapkit.studies import verify as judging


def verify(
    network: flags.Network = None,
    demand: flags.Demand = None,
    *,
    flows: Annotated[Path, flag("Flows", "A TNTP flow file or a CSV file.", metavar="FILE")],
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
        verdict = judging.verify(
            problem,
            read_flows(flows, problem, **reading),
            tolerance=tolerance,
            registry=flags.registry_of(plugins),
            **settings,
        )
    for note in verdict.notes:
        warn(note)
    if json:
        show_json({"feasible": verdict.feasible, **attrs.asdict(verdict)})
    else:
        show(verdict_report(verdict))
    return Exit.OK if verdict.feasible else Exit.FAILED
