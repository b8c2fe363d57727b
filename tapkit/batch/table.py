"""The table that compares a batch's scenarios."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import attrs

from tapkit.batch.jobs import INDEX, TABLE
from tapkit.batch.run import Outcome
from tapkit.model.faults import InputFile
from tapkit.reports.content.text import TextTable
from tapkit.results.summary import FORMAT_VERSION
from tapkit.storage.csv_files import rows_to_csv
from tapkit.storage.writing import FileSet, Written, write_folder


@attrs.frozen(kw_only=True)
class Row:
    """The columns of batch.csv. A scenario with no result has no figures."""

    scenario: str
    status: str
    demand_scale: float | None = None
    toll_factor: float | None = None
    trips: float | None = None
    iterations: int | None = None
    relative_gap: float | None = None
    objective: float | None = None
    total_cost: float | None = None
    total_time: float | None = None
    solve_seconds: float | None = None
    skipped: bool
    error: str
    vehicle_time: float | None = None


def row_of(outcome: Outcome) -> Row:
    row = Row(
        scenario=outcome.job.name,
        status=outcome.status,
        skipped=outcome.skipped,
        error=outcome.error,
    )
    if (summary := outcome.summary) is None:
        return row
    return attrs.evolve(
        row,
        demand_scale=summary.problem.demand_scale,
        toll_factor=summary.problem.toll_factor,
        trips=summary.demand.assigned,
        iterations=summary.iterations,
        relative_gap=summary.relative_gap,
        objective=summary.objective,
        total_cost=summary.total_cost,
        total_time=summary.total_time,
        solve_seconds=summary.solve_seconds,
        vehicle_time=summary.vehicle_time,
    )


def write_table(rows: Sequence[Row], out: Path, inputs: Iterable[InputFile]) -> Written:
    table = rows_to_csv([attrs.fields_dict(Row), *map(attrs.astuple, rows)])
    runs = list(map(attrs.asdict, rows))
    content = {"format_version": FORMAT_VERSION, "status": "listed", "runs": runs}
    return write_folder(out, [FileSet(INDEX, content, {TABLE: table})], inputs)


def shown_table(rows: Sequence[Row]) -> TextTable:
    def cells(row: Row) -> tuple[str, ...]:
        figures = row.iterations, row.relative_gap, row.trips, row.vehicle_time
        styled = zip(figures, (",", ".1e", ",.0f", ",.0f"), strict=True)
        return row.scenario, row.status, *("" if x is None else format(x, f) for x, f in styled)

    header = "Scenario", "Status", "Iterations", "Gap", "Trips", "Vehicle time"
    return TextTable("Scenarios", header, list(map(cells, rows)), 2)
