"""The folder of a comparison: a result folder for each run, and tables and plots to publish."""

import re
import warnings
from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from tapkit.errors import InputError
from tapkit.reports.content import comparison as about_comparison
from tapkit.reports.html.pages import comparison_page
from tapkit.reports.publication import plots
from tapkit.reports.publication.markup import to_latex, to_markdown
from tapkit.results.comparison import Comparison, Run
from tapkit.results.summary import FORMAT_VERSION
from tapkit.storage.csv_files import rows_to_csv
from tapkit.storage.index import read_index, write_folder
from tapkit.storage.result import REPORT, read_result, write_result
from tapkit.storage.staging import PREVIOUS

INDEX = "comparison.json"
_LONGEST_NAME = 80


def write_comparison(
    comparison: Comparison, folder: str | PathLike[str], export: Sequence[str] = ()
) -> list[Path]:
    """Write it all. Return the folders where earlier files were kept, as `write_result` does."""
    names = run_folders([run.label for run in comparison.runs])
    kept = [
        write_result(result, Path(folder, names[label]), export)
        for label, result in comparison.results.items()
    ]
    converged = all(run.status == "converged" for run in comparison.runs)
    index = {
        "format_version": FORMAT_VERSION,
        "status": "converged" if converged else "stopped",
        **comparison.summary,
        "folders": {label: names[label] for label in comparison.results},
    }
    files = {REPORT: comparison_page(comparison).encode()}
    if comparison.results:
        files |= _publications(comparison)
    kept.append(write_folder(Path(folder, INDEX), index, files))
    return [path for path in kept if path]


def read_comparison(folder: str | PathLike[str]) -> Comparison:
    """The comparison that `write_comparison` or `--out` stored."""
    index = read_index(Path(folder, INDEX))
    try:
        names = {label: Path(name).name for label, name in index["folders"].items()}
        results = {label: read_result(Path(folder, name)) for label, name in names.items()}
        runs = (
            Run(
                run["label"],
                run["direction"],
                run["status"],
                results.get(run["label"]),
                run.get("error"),
            )
            for run in index["runs"]
        )
        return Comparison(tuple(runs), index["target_gap"])
    except (KeyError, TypeError, AttributeError) as error:
        raise InputError(
            f"{Path(folder, INDEX)} is damaged. Restore it, or compare again."
        ) from error


def run_folders(labels: list[str]) -> dict[str, str]:
    """A folder name for each label, distinct even on a disk that ignores case."""
    names: dict[str, str] = {}
    for number, label in enumerate(labels, start=1):
        name = re.sub(r"[^\w.]+", "-", label).strip("-.").lower()[:_LONGEST_NAME] or "run"
        while name in (PREVIOUS, *names.values()):
            name += f"-{number}"
        names[label] = name
    return names


def _publications(comparison: Comparison) -> dict[str, bytes]:
    files = {}
    for name, table in about_comparison.tables(comparison).items():
        files[f"{name}.csv"] = rows_to_csv([table.header, *table.rows])
        files[f"{name}.md"] = to_markdown(table).encode()
        files[f"{name}.tex"] = to_latex(table).encode()
    if not plots.available():
        warnings.warn(plots.MISSING, stacklevel=3)
        return files
    for axis, curves in about_comparison.curves(comparison).items():
        for kind, content in plots.gap_figure(curves, axis).items():
            files[f"gap-{axis}.{kind}"] = content
    return files
