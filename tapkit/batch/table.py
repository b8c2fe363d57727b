"""The table that compares a batch's scenarios."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from tapkit.batch.jobs import INDEX, TABLE
from tapkit.batch.run import Outcome
from tapkit.reports.content.text import TextTable
from tapkit.results.summary import FORMAT_VERSION
from tapkit.storage.csv_files import rows_to_csv
from tapkit.storage.index import write_folder

_FIGURES = ("iterations", "relative_gap", "objective", "total_cost", "total_time", "solve_seconds")


def batch_rows(outcomes: Sequence[Outcome]) -> list[dict[str, Any]]:
    return [
        {
            "scenario": each.job.name,
            "status": each.status,
            **{
                key: each.summary.get("problem", {}).get(key)
                for key in ("demand_scale", "toll_factor")
            },
            "trips": each.summary.get("demand", {}).get("assigned"),
            **{key: each.summary.get(key) for key in _FIGURES},
            "skipped": each.skipped,
            "error": each.error,
        }
        for each in outcomes
    ]


def write_batch_table(outcomes: Sequence[Outcome], out: Path) -> None:
    rows = batch_rows(outcomes)
    content = rows_to_csv([list(rows[0]), *(row.values() for row in rows)])
    # The results are in their own folders, so replacing an earlier table loses nothing.
    write_folder(
        out / INDEX,
        {"format_version": FORMAT_VERSION, "status": "listed", "runs": rows},
        {TABLE: content},
    )


def batch_table(outcomes: Sequence[Outcome]) -> TextTable:
    formats = {"iterations": ",", "relative_gap": ".1e", "trips": ",.0f", "total_time": ",.0f"}
    rows = [
        (
            row["scenario"],
            row["status"],
            *("" if row[k] is None else format(row[k], f) for k, f in formats.items()),
        )
        for row in batch_rows(outcomes)
    ]
    return TextTable(
        "Scenarios", ("Scenario", "Status", "Iterations", "Gap", "Trips", "Total time"), rows, 2
    )
