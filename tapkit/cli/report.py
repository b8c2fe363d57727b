"""`tapkit report`."""

from pathlib import Path
from typing import Annotated

import typer

from tapkit.batch.jobs import INDEX as BATCH_INDEX
from tapkit.cli import flags
from tapkit.cli.shell import Exit, show, show_json, tell, warn
from tapkit.errors import InputError
from tapkit.reports.content.comparison import shared_notes
from tapkit.reports.terminal.pages import comparison_report, result_report
from tapkit.storage.comparison import INDEX, read_comparison
from tapkit.storage.result import REPORT, SUMMARY, read_result


def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder that --out wrote.")],
    json: flags.Json = False,
) -> Exit:
    indexes = [folder / name for name in (SUMMARY, INDEX) if (folder / name).is_file()]
    latest = max(indexes, key=lambda path: path.stat().st_mtime, default=None)
    if not latest and (folder / BATCH_INDEX).is_file():
        raise InputError(f"{folder} holds a batch. Give one of its scenarios' folders.")
    try:
        if latest and latest.name == INDEX:
            comparison = read_comparison(folder)
            summary, notes = comparison.summary, shared_notes(comparison)
            shown = comparison_report(comparison)
        else:
            result = read_result(folder)
            summary, notes, shown = dict(result.summary), result.notes, result_report(result)
    except (KeyError, TypeError) as error:
        raise InputError(f"{latest} is damaged ({error}). Restore it, or solve again.") from error
    for note in notes:
        warn(note)
    show_json(summary) if json else show(shown)
    if (folder / REPORT).exists():
        tell(f"For a browser: {folder / REPORT}")
    return Exit.OK
