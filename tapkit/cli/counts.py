"""`tapkit counts`."""

from pathlib import Path
from typing import Annotated

import attrs
import typer

from tapkit.cli import flags
from tapkit.cli.groups import Given, Group, flag
from tapkit.cli.outputs import Outputs
from tapkit.cli.shell import Exit, warn
from tapkit.readers.options import READING_OPTIONS
from tapkit.reports.content.result import status_notes
from tapkit.reports.terminal.studies import counts_report
from tapkit.storage.result import as_input, require_result_folder, store_result
from tapkit.studies import counts as study

_OPTIONS = {name: attrs.evolve(READING_OPTIONS[name], group="Counts") for name in study.OPTIONS}
_OPTIONS["period_hours"] = attrs.evolve(_OPTIONS["period_hours"], help="The same as --count-hours.")
_OPTIONS["period"] = attrs.evolve(
    _OPTIONS["period"], help="Take the counts of this period. Default: the result's."
)


def counts(
    result: Annotated[Path, typer.Argument(metavar="RESULT", help="A folder that solve wrote.")],
    counts: Annotated[
        Path,
        typer.Argument(
            metavar="COUNTS",
            help="A table with count, and link_id, both node ids or a station.",
        ),
    ],
    *,
    options: Annotated[Given, Group(_OPTIONS)],
    settings: Annotated[Given, flags.options_named("by")],
    out: Annotated[
        Path | None,
        flag("Output", "Write the result with the counts, and its report, here.", metavar="DIR"),
    ] = None,
    json: flags.Json = False,
    plugins: flags.Plugins,
) -> Exit:
    if out:
        require_result_folder(out, inputs=[as_input(result)])
    fit = study.counts(result, counts, registry=flags.registry_of(plugins), **settings, **options)
    for note in (*status_notes(fit.result), *fit.summary["notes"]):
        warn(note)
    Outputs(out, [], json).store_and_show(fit.result, store_result, counts_report, fit.summary)
    return Exit.OK
