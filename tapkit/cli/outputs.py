"""What a command writes and prints."""

import itertools
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import attrs
from rich.console import RenderableType

from tapkit.cli.shell import EXIT_BY_STATUS, Exit, show, show_json, tell, warn
from tapkit.components.registry import Registry
from tapkit.errors import InputError
from tapkit.model.problem import Problem
from tapkit.reports.content.result import all_notes
from tapkit.results.result import Result
from tapkit.storage.exports import Export, exports_named
from tapkit.storage.result import require_result_folder, result_names, store_result
from tapkit.storage.writing import Written
from tapkit.tables.omx import hdf5

_Answer = TypeVar("_Answer")


@attrs.frozen
class Outputs:
    """As --out, --export and --json ask for them."""

    folder: Path | None
    exports: list[Export]
    json: bool

    @classmethod
    def for_result(
        cls, out: Path | None, export: list[str] | None, json: bool, registry: Registry
    ) -> "Outputs":
        outputs = cls(out, exports_named(export or [], registry), json)
        if out:
            require_result_folder(out)
        return outputs

    def require_possible(
        self, problem: Problem, settings: Mapping[str, Any], more_names: Iterable[str] = ()
    ) -> None:
        require_outputs(problem, settings, self.folder, self.exports)
        if self.folder:
            names = *result_names(problem, settings, self.exports), *more_names
            require_result_folder(self.folder, names, problem.files)

    def deliver(
        self,
        result: Result,
        report: Callable[[Result], RenderableType],
        more_files: Mapping[str, bytes] | None = None,
    ) -> Exit:
        for note in all_notes(result):
            warn(note)
        self.store_and_show(result, partial(store_result, more=more_files), report, result.summary)
        return EXIT_BY_STATUS[result.status]

    def store_and_show(
        self,
        answer: _Answer,
        store: Callable[[_Answer, Path, Sequence[Export]], Written],
        report: Callable[[_Answer], RenderableType],
        summary: Mapping[str, Any],
    ) -> None:
        """The answer is shown even if it cannot be stored."""
        try:
            written = store(answer, self.folder, self.exports) if self.folder else None
        finally:
            show_json(summary) if self.json else show(report(answer))
        if written:
            tell(str(written))


def require_outputs(
    problem: Problem, settings: Mapping[str, Any], out: Path | None, exports: list[Export]
) -> None:
    """Refuse now what could otherwise be refused only after solving."""
    require_exports([problem], out, exports)
    if settings["skims"] and out:
        hdf5()
    if settings["routes"] and not out:
        warn(
            "Without --out, the routes are not stored, so tapkit routes cannot be asked about them."
        )
    if (settings["skims"] or settings["select_link"]) and not out:
        warn("Without --out, skims and selected links are only summed up, and not written.")


def require_exports(problems: list[Problem], out: Path | None, exports: list[Export]) -> None:
    if exports and not out:
        raise InputError("--export needs a folder to write to. Give --out.")
    for problem, export in itertools.product(problems, exports):
        network = problem.network
        has_places = bool(network.coordinates) or any(network.geometry)
        export.require_possible(network.nodes, len(network), has_places)
