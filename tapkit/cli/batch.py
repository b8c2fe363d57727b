"""`tapkit batch`."""

from pathlib import Path
from typing import Annotated, Any

import typer
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

from tapkit.batch.cluster import distributed
from tapkit.batch.jobs import INDEX, TABLE, plan_jobs
from tapkit.batch.run import Batch, Outcome
from tapkit.batch.table import batch_rows, batch_table, write_batch_table
from tapkit.cli import flags
from tapkit.cli.groups import flag
from tapkit.cli.shell import Exit, show, show_json, stderr, tell, uninterrupted, warn, worst_exit
from tapkit.errors import InputError
from tapkit.reports.terminal.layout import table
from tapkit.solver.method import check_early
from tapkit.storage.staging import require_writable


def _sweep() -> Any:
    return flag(
        "Problem", "Solve with each of these, as in 0.9,1,1.1; may repeat.", metavar="X,..."
    )


def batch(
    scenarios: Annotated[
        list[Path], typer.Argument(help="Scenario files, or anything else that solve reads.")
    ],
    *,
    out: Annotated[
        Path, flag("Output", "Gets a folder for each scenario, and batch.csv.", metavar="DIR")
    ],
    scheduler: Annotated[
        str | None,
        flag("Method", "A Dask scheduler.", metavar="ADDRESS"),
    ] = None,
    demand_scale: Annotated[list[str] | None, _sweep()] = None,
    toll_factor: Annotated[list[str] | None, _sweep()] = None,
    settings: flags.Solving,
    json: flags.Json = False,
    plugins: flags.Plugins,
) -> Exit:
    distributed()
    registry = flags.registry_of(plugins)
    check_early(settings, registry)
    jobs = plan_jobs(
        scenarios, {"demand_scale": _numbers(demand_scale), "toll_factor": _numbers(toll_factor)}
    )
    require_writable(out, (TABLE, INDEX))

    columns = BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    bar = Progress(*columns, console=stderr, transient=True, disable=not stderr.is_interactive)
    task = bar.add_task("", total=len(jobs))

    def report(outcome: Outcome) -> None:
        bar.advance(task)
        state = "unchanged, so skipped" if outcome.skipped else outcome.status
        tell(
            f"{state}. {outcome.error}".strip(),
            f"[{len(work.outcomes)}/{len(jobs)}] {outcome.job.name}",
        )
        for note in outcome.summary.get("notes", ()):
            warn(note)

    work = Batch(
        jobs, out, settings, registry, plugins.get("plugin", ()), plugins.get("disable", ()), report
    )
    try:
        with bar:
            work.run(scheduler)
    except KeyboardInterrupt:
        tell("Interrupted. Run the same command again to go on.")
    with uninterrupted():
        outcomes = [work.outcomes.get(job.name, Outcome(job, "interrupted")) for job in jobs]
        write_batch_table(outcomes, out)
        show_json({"runs": batch_rows(outcomes)}) if json else show(table(batch_table(outcomes)))
        tell(f"Wrote {out}.")
    return worst_exit(each.status for each in outcomes)


def _numbers(lists: list[str] | None) -> list[float]:
    try:
        return [float(word) for text in lists or () for word in text.split(",")]
    except ValueError as error:
        raise InputError(f"A sweep takes numbers, as in 0.9,1,1.1: {error}.") from error
