"""One reading of a model: its options, and all that the readers have to report."""

import hashlib
import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

import attrs

from tapkit.components.registry import Registry
from tapkit.errors import InputError
from tapkit.model.faults import FaultyRowsError, Finding, InputFile
from tapkit.readers.options import Options
from tapkit.results.checked import ColumnUse
from tapkit.tables.layout import Layout
from tapkit.tables.sheets import Heading, Sheet, read_table
from tapkit.tables.table import Table
from tapkit.tables.text import GUESSED_ENCODING, TextFile, read_text

_DECIMAL_MARKS = {None: None, "point": ".", "comma": ","}


@attrs.frozen
class Opened:
    """A table whose columns are to be accounted for. `inert` ones are known to change no flow."""

    table: Table
    layout: Layout
    inert: Collection[str] = ()


@attrs.define(slots=False)
class Reading:
    """Readers open every file and table through this, so that what they leave unread is known."""

    options: Options
    given_registry: Registry | None = None
    files: dict[Path, InputFile] = attrs.field(init=False, factory=dict)
    opened: list[Opened] = attrs.field(init=False, factory=list)
    layers: dict[Path, dict[str, int]] = attrs.field(init=False, factory=dict)  # with their rows
    unread_layers: dict[Path, list[str]] = attrs.field(init=False, factory=dict)
    passed_over: list[tuple[Path, Path]] = attrs.field(init=False, factory=list)  # and what won
    matrices: dict[str, str] = attrs.field(init=False, factory=dict)  # their places, by class
    unpacked: dict[Path, Path] = attrs.field(init=False, factory=dict)  # by archive
    chosen: dict[str, str] = attrs.field(init=False, factory=dict)  # by topic
    warnings: list[str] = attrs.field(init=False, factory=list)
    notes: list[str] = attrs.field(init=False, factory=list)
    routine: list[str] = attrs.field(init=False, factory=list)  # lists of what is not read
    columns: list[ColumnUse] = attrs.field(init=False, factory=list)
    errors: list[Finding] = attrs.field(init=False, factory=list)
    hints: dict[str, str] = attrs.field(init=False, factory=dict)  # further remedies, by kind
    converted: dict[str, str] = attrs.field(init=False, factory=dict)  # what a figure now means
    period_hours: float | None = attrs.field(init=False, default=None)  # the model's, once known
    period_in_settings: str = attrs.field(init=False, default="")  # its name there, once known
    km_per_length: float | None = attrs.field(init=False, default=None)

    @cached_property
    def registry(self) -> Registry:
        return self.given_registry or Registry.installed()

    @property
    def decimal(self) -> str | None:
        return _DECIMAL_MARKS[self.options.decimal]

    @property
    def period_name(self) -> str:
        """Blank for a number, which in a title may as well be a year or a scale."""
        period = self.period_in_settings or self.options.period or ""
        return "" if re.fullmatch(r"[\d.]+", period) else period

    @property
    def period_words(self) -> list[str]:
        """By which a row may name the period: the user's, and the settings'."""
        return list(filter(None, [self.options.period, self.period_in_settings]))

    def text(self, path: Path) -> TextFile:
        content = read_text(path, self.options.encoding, self.decimal)
        if content.encoding == GUESSED_ENCODING and not self.options.encoding:
            self.warn(
                f"{path} is not Unicode, and is read as {GUESSED_ENCODING}. For another code "
                "page, give --encoding."
            )
        return attrs.evolve(content, file=self._record(path, content.file.sha256))

    def record(self, path: Path) -> InputFile:
        """A file that a library reads for us."""
        with path.open("rb") as stream:
            return self._record(path, hashlib.file_digest(stream, "sha256").hexdigest())

    def _record(self, path: Path, sha256: str) -> InputFile:
        self.files[path] = InputFile(self.shown(str(path)), sha256)
        return self.files[path]

    def with_choices(self, layout: Layout) -> Layout:
        return attrs.evolve(layout, chosen=self.options.columns, period=self.period_name)

    def table(
        self,
        sheet: Sheet,
        layout: Layout,
        heading: Heading | None = None,
        inert: Collection[str] = (),
    ) -> Table:
        layout = self.with_choices(layout)
        return self.watch(read_table(sheet, layout, heading), layout, inert)

    def watch(self, table: Table, layout: Layout, inert: Collection[str] = ()) -> Table:
        self.opened.append(Opened(table, layout, inert))
        return table

    def pass_over(self, timed: Collection[Path], read: Path) -> None:
        """The `timed` tables are named for the period."""
        if read not in timed:
            self.passed_over += [(other, read) for other in timed]

    def warn(self, text: str) -> None:
        """Of something that may change the flows. These come before the other notes."""
        if text not in self.warnings:
            self.warnings.append(text)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def all_notes(self, of_the_problem: Iterable[str] = ()) -> list[str]:
        """The weightiest first."""
        notes = *self.warnings, *self.notes, *of_the_problem, *dict.fromkeys(self.routine)
        return list(map(self.shown, notes))

    def real(self, path: Path) -> Path:
        """Where a file is, if its path leads through an archive."""
        inside = (x for x in self.unpacked if path.is_relative_to(x))
        archive = next(inside, None)
        return self.unpacked[archive] / path.relative_to(archive) if archive else path

    def shown(self, text: str) -> str:
        """With the archive's name in place of the folder that it was unpacked to."""
        for archive, folder in self.unpacked.items():
            text = text.replace(str(folder), str(archive))
        return text

    @contextmanager
    def attempt(self, kind: str) -> Iterator[None]:
        """Record an error and go on, so that the user learns of all of them at once."""
        try:
            yield
        except FaultyRowsError as error:
            self.fail(*error.findings)
        except InputError as error:
            self.fail(Finding(kind, 1, (self.shown(str(error)),), ""))
        except OSError as error:  # such as a name that is too long even to look for
            fault = f"{error.filename}: {error.strerror}. Check the path."
            self.fail(Finding(kind, 1, (fault,), ""))

    def fail(self, *findings: Finding) -> None:
        """Classes that share a table find the same faults in it."""
        self.errors += [each for each in findings if each not in self.errors]
