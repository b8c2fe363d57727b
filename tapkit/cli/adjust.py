"""`tapkit adjust`."""

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

from tapkit.adjusting.plan import PLAN_OPTIONS, Plan
from tapkit.cli import flags
from tapkit.cli.groups import Given, Group, flag
from tapkit.cli.inputs import load_problem
from tapkit.cli.live import Display
from tapkit.cli.outputs import Outputs
from tapkit.cli.shell import Exit
from tapkit.cli.signals import uninterrupted
from tapkit.reports.terminal.studies import adjustment_report
from tapkit.solver.method import check_early
from tapkit.solver.settings import TIGHT
from tapkit.storage.demand import demand_files, demand_names
from tapkit.studies.adjust import ADJUST_SETTINGS, adjusted, method_for
from tapkit.tables.omx import hdf5

_STEM = "adjusted_demand"


def adjust(
    network: flags.Network = None,
    demand: flags.Demand = None,
    *,
    plan: Annotated[Given, Group(PLAN_OPTIONS)],
    settings: Annotated[Given, flags.settings_with(TIGHT, ADJUST_SETTINGS)],
    out: Annotated[
        Path, flag("Output", "Write the adjusted demand and its result here.", metavar="DIR")
    ],
    export: Annotated[
        list[str] | None,
        flag(
            "Output",
            "Also write the demand as omx, or the flows as solve does. May repeat.",
            metavar="NAME",
        ),
    ] = None,
    json: flags.Json = False,
    plugins: flags.Plugins,
    reading: flags.Reading,
) -> Exit:
    registry, wanted = flags.registry_of(plugins), Plan(**plan)
    check_early(settings, registry)
    outputs = Outputs.for_result(out, [x for x in export or () if x != "omx"], json, registry)
    suffixes = [".csv"]
    if "omx" in (export or ()):
        hdf5()  # which fails now if its library is missing
        suffixes.append(".omx")

    with ExitStack() as finishing:
        with Display() as display:
            problem = load_problem(network, demand, reading, registry, display)
            method = method_for(problem, settings, registry)
            names = [name for each in suffixes for name in demand_names(problem, _STEM, each)]
            outputs.require_possible(problem, method.settings, names)
            found = adjusted(problem, wanted, settings, registry, display.watchers)
            finishing.enter_context(uninterrupted())
        files: dict[str, bytes] = {}
        for suffix in suffixes:
            files |= demand_files(found.problem, _STEM, suffix)
        return outputs.deliver(found.result, adjustment_report, files)
