"""`tapkit check`."""

from pathlib import Path
from typing import Annotated

import typer

from tapkit.cli import flags
from tapkit.cli.groups import Given
from tapkit.cli.live import Display
from tapkit.cli.shell import Exit, show, show_json
from tapkit.imports import import_arrow_lightly, import_igraph_lightly
from tapkit.readers.problem import read_leniently
from tapkit.reports.terminal.pages import check_report
from tapkit.studies import check as checking


def check(
    network: Annotated[
        Path,
        typer.Argument(metavar="NETWORK", help="Anything that solve reads.", show_default=False),
    ],
    demand: flags.Demand = None,
    *,
    settings: Annotated[Given, flags.options_named("objective", "unreachable")],
    json: flags.Json = False,
    plugins: flags.Plugins,
    reading: flags.Reading,
) -> Exit:
    import_igraph_lightly()
    import_arrow_lightly()
    with Display() as display:
        display.announce(f"Reading {network}")
        registry = flags.registry_of(plugins)
        problem, record = read_leniently(network, demand, reading, registry)
        checked = checking.check(problem, record, settings, registry)
    if json:
        show_json(checked.summary)
    else:
        show(check_report(checked))
    return Exit.OK if checked.is_solvable else Exit.BAD_INPUT
