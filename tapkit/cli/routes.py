"""`tapkit routes`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from tapkit.cli import flags
from tapkit.cli.groups import Given, flag
from tapkit.cli.outputs import Outputs
from tapkit.cli.shell import Exit, show, show_json, tell, warn
from tapkit.errors import InputError
from tapkit.readers.cordon import read_cordon
from tapkit.readers.options import options_from
from tapkit.readers.reading import Reading
from tapkit.reports.content.routes import selection_summary, subarea_summary
from tapkit.reports.terminal.routes import route_list_report, selection_report, subarea_report
from tapkit.results.route_list import DEFAULT_LIMIT
from tapkit.storage.exports import exports_named
from tapkit.storage.result import as_input, read_result, require_result_folder, store_result
from tapkit.storage.subarea import SCENARIO, store_subarea

if TYPE_CHECKING:
    from tapkit.studies.routes import Routes

_PAIR, _SELECT, _CORDON = "Between two zones", "Select link", "Subarea"


def routes(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="A folder that solve --routes wrote.")
    ],
    *,
    origin: Annotated[
        str | None, flag(_PAIR, "List the routes from this zone.", "--from", metavar="ZONE")
    ] = None,
    destination: Annotated[
        str | None, flag(_PAIR, "And to this one.", "--to", metavar="ZONE")
    ] = None,
    limit: Annotated[
        int, flag(_PAIR, f"How many to list. Default: {DEFAULT_LIMIT}.", metavar="N")
    ] = DEFAULT_LIMIT,
    select_link: Annotated[
        list[str] | None,
        flag(_SELECT, "Trace the trips that use this link. May repeat.", metavar="ID"),
    ] = None,
    any_link: Annotated[
        bool, flag(_SELECT, "Trace those on any of the links, together.", "--any")
    ] = False,
    all_links: Annotated[
        bool, flag(_SELECT, "Trace those that use all of the links.", "--all")
    ] = False,
    cordon: Annotated[
        Path | None,
        flag(_CORDON, "Cut out the nodes in this table's node_id, as a model.", metavar="FILE"),
    ] = None,
    reading: Annotated[Given, flags.options_named("column", "encoding", "threads")],
    out: Annotated[
        Path | None,
        flag("Output", "Write the selected link, or the subarea, here.", metavar="DIR2"),
    ] = None,
    export: flags.Export = None,
    json: flags.Json = False,
    plugins: flags.Plugins,
) -> Exit:
    from tapkit.studies.routes import Routes  # which imports numba

    is_pair = origin is not None or destination is not None
    mistakes = {
        "Ask one question: give --from and --to, or --select-link, or --cordon.": (
            is_pair + bool(select_link) + bool(cordon) != 1
            or (is_pair and None in (origin, destination))
        ),
        "Give --any or --all, not both.": any_link and all_links,
        "--any and --all are for --select-link.": (any_link or all_links) and not select_link,
        "--export is for --select-link with --out.": export and not (select_link and out),
        "A list of routes is only printed. Give --json in place of --out.": is_pair and out,
        "A subarea needs a folder. Give --out.": cordon and not out,
    }
    for message, is_made in mistakes.items():
        if is_made:
            raise InputError(message)
    result = read_result(folder)
    answers = Routes(result, reading.pop("threads", None))
    if out:
        require_result_folder(out, inputs=[as_input(folder)])

    if is_pair:
        found = answers.between(origin, destination, limit)
        show_json(found.summary) if json else show(route_list_report(found, result))
    elif select_link:
        outputs = Outputs(out, exports_named(export or [], flags.registry_of(plugins)), json)
        match: Literal["each", "any", "all"] = "any" if any_link else "all" if all_links else "each"
        selected = answers.select_link(select_link, match)
        outputs.store_and_show(
            selected, store_result, selection_report, selection_summary(selected)
        )
        if not out:
            tell("For all the pairs, the flows and a map, give --out.")
    elif cordon and out:
        record = Reading(options_from(reading), flags.registry_of(plugins))
        _cut_out(answers, cordon, record, out, json)
    return Exit.OK if result.summary["routes"]["reproduce_flows"] else Exit.STOPPED


def _cut_out(answers: "Routes", cordon: Path, reading: Reading, out: Path, json: bool) -> None:
    nodes, source = read_cordon(cordon, reading)
    for note in reading.notes:
        warn(note)
    problem = answers._subarea(nodes, source)
    summary = subarea_summary(problem) | {"reproduce_flows": answers._summary.reproduce_flows}
    inputs = *answers._result.record.inputs, *reading.files.values()
    written = store_subarea(problem, summary, out, inputs)
    show_json(summary) if json else show(subarea_report(summary))
    tell(f"{written} To solve it, run: tapkit solve {out / SCENARIO}")
