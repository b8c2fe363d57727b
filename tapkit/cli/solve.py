"""`tapkit solve`."""

from pathlib import Path

from tapkit.cli import flags
from tapkit.cli.inputs import load_problem, require_outputs
from tapkit.cli.live import Display
from tapkit.cli.shell import EXIT_BY_STATUS, Exit, show, show_json, tell, uninterrupted, warn
from tapkit.reports.terminal.pages import result_report
from tapkit.results.result import Result
from tapkit.runs.run import run
from tapkit.solver.method import check_early, choose_method
from tapkit.solver.settings import merged
from tapkit.storage.index import stored_index
from tapkit.storage.result import RESULT_FILES, SUMMARY, write_result
from tapkit.storage.staging import require_writable
from tapkit.studies.stored_start import with_start_read


def solve(
    network: flags.Network = None,
    demand: flags.Demand = None,
    *,
    settings: flags.Solving,
    out: flags.Out = None,
    export: flags.Export = None,
    json: flags.Json = False,
    plugins: flags.Plugins,
    reading: flags.Reading,
) -> Exit:
    registry = flags.registry_of(plugins)
    check_early(settings, registry)
    if out:
        require_writable(out, RESULT_FILES)

    with Display() as display:
        problem = load_problem(network, demand, reading, display)
        require_outputs(problem, merged(problem.settings, settings), out, export or [])
        method = choose_method(merged(problem.settings, settings), registry)
        display.target_gap = method.target_gap
        display.announce("Preparing")
        result = run(
            problem, with_start_read(method), callback=display.update, announce=display.announce
        )

    with uninterrupted():
        for note in result.notes:
            warn(note)
        try:
            # The files come first, so that a closed pipe cannot cost them.
            written = _write(result, out, export or []) if out else None
        finally:
            show_json(result.summary) if json else show(result_report(result))
        if written:
            tell(written)
    return EXIT_BY_STATUS[result.status]


def _write(result: Result, out: Path, export: list[str]) -> str:
    replaces = stored_index(out / SUMMARY) is not None
    if kept := write_result(result, out, export):
        return f"Wrote {out}. The earlier files are in {kept}."
    return f"Wrote {out}{', in place of the earlier result' if replaces else ''}."
