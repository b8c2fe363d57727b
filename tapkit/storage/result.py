"""The folder of one result."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path

import numpy as np

from tapkit.errors import InputError
from tapkit.readers.omx import read_matrices
from tapkit.reports.html.pages import result_page
from tapkit.results.result import CONVERGENCE_COLUMNS, LINK_COLUMNS, Result
from tapkit.storage.csv_files import read_csv, to_csv
from tapkit.storage.exports import exported
from tapkit.storage.index import read_index, write_folder
from tapkit.storage.omx import to_omx

SUMMARY = "summary.json"
REPORT = "report.html"
_TABLES = {
    "links": "flows.csv",
    "convergence": "convergence.csv",
    "nodes": "node_coordinates.csv",
    "turns": "turn_flows.csv",
    "passages": "passage_flows.csv",
    "selected_trips": "select_link.csv",
    "geometry": "link_geometry.csv",
}
SKIMS = "skims.omx"
_NEEDED = {"links": LINK_COLUMNS, "convergence": CONVERGENCE_COLUMNS}
RESULT_FILES = (*_TABLES.values(), SKIMS, REPORT, SUMMARY)


def write_result(
    result: Result, folder: str | PathLike[str], export: Iterable[str] = ()
) -> Path | None:
    """Write the result's files. Return the folder where earlier files were kept, if any were.

    An earlier result is replaced, unless it had converged and this one has not. Then it is kept,
    as are files of the same names that tapkit did not write.
    `export` may hold "tntp" and "geojson".
    """
    tables = {name: getattr(result, field) for field, name in _TABLES.items()}
    files = {name: to_csv(table) for name, table in tables.items() if table}
    if result.skims:
        files[SKIMS] = to_omx(result.skims, result.skim_zones)
    files |= exported(result, export)
    files[REPORT] = result_page(result).encode()
    return write_folder(Path(folder, SUMMARY), result.summary, files)


def read_result(folder: str | PathLike[str]) -> Result:
    """The result that `write_result` or `--out` stored."""
    summary = read_index(Path(folder, SUMMARY))
    files = summary.pop("files", ())
    tables = {
        field: read_csv(Path(folder, name)) for field, name in _TABLES.items() if name in files
    }
    try:
        whole = all(tables[field].keys() >= set(columns) for field, columns in _NEEDED.items())
        whole &= len(tables["links"]["flow"]) == summary["problem"]["links"]
        whole &= len(tables["convergence"]["iteration"]) == summary["iterations"]
    except (KeyError, TypeError):
        whole = False
    if not whole:
        raise InputError(
            f"{folder}: the files do not match {SUMMARY}. Restore them, or solve again."
        )
    skims, zones = read_matrices(Path(folder, SKIMS)) if SKIMS in files else ({}, np.empty(0, int))
    return Result(summary, **tables, skims=skims, skim_zones=zones)
