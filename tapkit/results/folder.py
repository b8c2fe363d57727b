"""The result folder."""

import json
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from tapkit.results.result import Result
from tapkit.results.staging import free_previous, replace_files
from tapkit.results.tables import to_csv

SUMMARY = "summary.json"
RESULT_FILES = ("flows.csv", "convergence.csv", SUMMARY)


def write_result(result: Result, folder: str | PathLike[str]) -> Path | None:
    """Write the result's files. Return the folder where earlier files were kept, if any were.

    An earlier result is replaced, unless it had converged and this one has not. Then it is kept,
    as are files of the same names that tapkit did not write.
    """
    path = Path(folder)
    files = {
        "flows.csv": to_csv(result.links).encode(),
        "convergence.csv": to_csv(result.convergence).encode(),
    }
    # The summary goes in last: where it stands, the files that it lists are whole.
    files[SUMMARY] = to_json({**result.summary, "files": list(files)}).encode()
    earlier = stored_summary(path)
    keep = earlier is None or (earlier.get("status") == "converged" and not result.converged)
    listed = [Path(str(name)).name for name in (earlier or {}).get("files", [])]
    kept = free_previous(path)
    replace_files(path, files, listed, keep=keep)
    return kept if kept.exists() else None


def to_json(summary: Mapping[str, Any]) -> str:
    """Strict JSON, which has no infinity: an infinite option is written as text."""
    return json.dumps(json.loads(json.dumps(summary), parse_constant=str), indent=2) + "\n"


def stored_summary(folder: Path) -> dict[str, Any] | None:
    """The summary of the result in a folder, if it holds one."""
    try:
        summary = json.loads((folder / SUMMARY).read_bytes())
    except (OSError, ValueError):
        return None
    return summary if isinstance(summary, dict) and "format_version" in summary else None
