"""`tapkit batch`."""

from pathlib import Path
from typing import Annotated, Any

import attrs
import typer
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

from tapkit.batch.jobs import INDEX, TABLE, plan_jobs
from tapkit.batch.run import Batch, Outcome
from tapkit.batch.table import row_of, shown_table, write_table
from tapkit.cli import flags
from tapkit.cli.groups import Given, Group, flag
from tapkit.cli.shell import Exit, show, show_json, stderr, tell, warn, worst_exit
from tapkit.cli.signals import uninterrupted
from tapkit.errors import InputError, TapkitError
from tapkit.readers.options import READING_OPTIONS
from tapkit.reports.terminal.layout import table
from tapkit.solver.method import check_early
from tapkit.storage.refusals import require_writable

_READING = {k: x for k, x in READING_OPTIONS.items() if k not in ("demand_scale", "toll_factor")}


def _sweep(what: str) -> Any:
    help = f"Solve every scenario with each of these {what}, as in 0.9,1,1.1. May repeat."
    return flag("Problem", help, metavar="X,...")


def batch(
    scenarios: Annotated[
        list[Path],
        typer.Argument(
            metavar="SCENARIO", help="Scenario files, or anything else that solve reads."
        ),
    ],
    *,
    out: Annotated[
        Path, flag("Output", "Write batch.csv and a folder for each scenario here.", metavar="DIR")
    ],
    scheduler: Annotated[
        str | None,
        flag(
            "Method",
            "Solve on the workers of this Dask scheduler. Default: on this machine.",
            metavar="ADDRESS",
        ),
    ] = None,
    demand_scale: Annotated[list[str] | None, _sweep("demand scales")] = None,
    toll_factor: Annotated[list[str] | None, _sweep("toll factors")] = None,
    reading: Annotated[Given, Group(_READING)],
    settings: flags.Solving,
    json: flags.Json = False,
    plugins: flags.Plugins,
) -> Exit:
    registry = flags.registry_of(plugins)
    check_early(settings, registry)
    sweeps = {"demand_scale": _numbers(demand_scale), "toll_factor": _numbers(toll_factor)}
    jobs = plan_jobs(scenarios, sweeps, reading)
    require_writable(out, INDEX, [TABLE])

    columns = BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    bar = Progress(*columns, console=stderr, transient=True, disable=not stderr.is_interactive)
    task = bar.add_task("", total=len(jobs))

    def report(outcome: Outcome) -> None:
        bar.advance(task)
        _tell_outcome(outcome, f"[{len(work.outcomes)}/{len(jobs)}]")

    files, disabled = plugins.get("plugin", ()), plugins.get("disable", ())
    work = Batch(jobs, out, settings, registry, files, disabled, report)
    try:
        with bar:
            work.run(scheduler)
    except KeyboardInterrupt:
        tell("Interrupted. Run the same command again to go on.")
    except TapkitError as error:
        if work.has_begun:
            _conclude(work, json, str(error))
        raise
    return _conclude(work, json)


def _tell_outcome(outcome: Outcome, count: str) -> None:
    state = "unchanged, so skipped" if outcome.skipped else outcome.status
    kept = "".join(f" Earlier files are in {path}." for path in outcome.kept)
    tell(f"{state}. {outcome.error}".strip() + kept, f"{count} {outcome.job.name}")
    for note in outcome.summary.notes if outcome.summary else ():
        warn(note)


def _conclude(work: Batch, json: bool, why_unfinished: str = "") -> Exit:
    with uninterrupted():
        rows = [
            row_of(work.outcomes.get(job.name) or Outcome(job, "interrupted", error=why_unfinished))
            for job in work.jobs
        ]
        try:
            written = write_table(rows, work.out, work.inputs)
        finally:
            runs = list(map(attrs.asdict, rows))
            show_json({"runs": runs}) if json else show(table(shown_table(rows)))
        tell(str(attrs.evolve(written, replaced=False)))
    return worst_exit(row.status for row in rows)


def _numbers(lists: list[str] | None) -> list[float]:
    try:
        return [float(word) for text in lists or () for word in text.split(",")]
    except ValueError as error:
        raise InputError(f"A sweep takes numbers, as in 0.9,1,1.1: {error}.") from error
