"""`tapkit compare`."""

from typing import Annotated

import attrs

from tapkit.cli import flags
from tapkit.cli.groups import Given, Group
from tapkit.cli.inputs import load_problem, require_outputs
from tapkit.cli.live import Display
from tapkit.cli.shell import Exit, show, show_json, tell, uninterrupted, warn, worst_exit
from tapkit.reports.content.comparison import shared_notes
from tapkit.reports.publication import plots
from tapkit.reports.terminal.pages import comparison_report
from tapkit.solver.settings import SETTINGS, merged
from tapkit.storage.comparison import INDEX, run_folders, write_comparison
from tapkit.storage.result import REPORT, RESULT_FILES
from tapkit.storage.staging import require_writable
from tapkit.studies.compare import DEFAULT_DIRECTIONS, VARIED, plan, run_all, target_gap

_REPEATED = {name: attrs.evolve(SETTINGS[name], repeats=True) for name in VARIED}
_REPEATED["direction"] = attrs.evolve(_REPEATED["direction"], default=", ".join(DEFAULT_DIRECTIONS))


def compare(
    network: flags.Network = None,
    demand: flags.Demand = None,
    *,
    settings: Annotated[Given, Group(SETTINGS | _REPEATED)],
    out: flags.Out = None,
    export: flags.Export = None,
    json: flags.Json = False,
    plugins: flags.Plugins,
    reading: flags.Reading,
) -> Exit:
    registry = flags.registry_of(plugins)
    varied = [settings.pop(name, ()) for name in VARIED]
    labels = [entry.label for entry in plan(varied, {}, settings, registry)]
    if out:
        require_writable(out, (INDEX, REPORT))
        for name in run_folders(labels).values():
            require_writable(out / name, RESULT_FILES)
        if not plots.available():
            warn(plots.MISSING)

    with Display() as display:
        problem = load_problem(network, demand, reading, display)
        require_outputs(problem, merged(problem.settings, settings), out, export or [])
        entries = plan(varied, problem.settings, settings, registry)
        display.target_gap = target_gap(entries)
        comparison = run_all(problem, entries, display.update, display.announce, display.begin)

    with uninterrupted():
        for note in shared_notes(comparison):
            warn(note)
        for run in comparison.runs:
            if run.status in ("failed", "refused"):
                tell(f"{run.label}: {run.error}", "Error", "bold red")
        try:
            kept = write_comparison(comparison, out, export or []) if out else []
        finally:
            show_json(comparison.summary) if json else show(comparison_report(comparison))
        if out:
            tell(f"Wrote {out}." + "".join(f" Earlier files are in {path}." for path in kept))
    return worst_exit(run.status for run in comparison.runs)
