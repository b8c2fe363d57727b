"""One reading of a model: its options, what it found, and what it leaves open."""

import hashlib
import itertools
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any, NoReturn

import attrs

from tapkit.components.registry import Registry
from tapkit.errors import InputError
from tapkit.model.faults import FaultyRowsError, Finding, InputFile
from tapkit.model.questions import Answer, Question, UnansweredError
from tapkit.readers.options import Options
from tapkit.results.checked import ColumnUse
from tapkit.tables.names import key_of
from tapkit.tables.text import TextFile, read_text

KEPT, UNREAD = "kept as your own", "not read"

_MOST_NAMES = 30


def answer(text: str, **keywords: Any) -> Answer:
    return Answer(text, keywords)


@attrs.define(slots=False)
class Reading:
    """A reader that has to ask goes on with any one answer, so that all questions come at once."""

    options: Options
    given_registry: Registry | None = None
    periods: list[str] = attrs.field()  # the names of the one that is read
    classes: dict[str, set[str]] = attrs.field(init=False, factory=dict)  # the keys of their names
    files: dict[Path, InputFile] = attrs.field(init=False, factory=dict)
    layers: dict[Path, dict[str, int]] = attrs.field(init=False, factory=dict)  # with their rows
    places: dict[str, Any] = attrs.field(init=False, factory=dict)  # by table, of those opened
    opened: list[Any] = attrs.field(init=False, factory=list)  # the places, of all tables
    unpacked: dict[Path, Path] = attrs.field(init=False, factory=dict)  # by archive
    stand_ins: tuple[str, ...] = attrs.field(init=False, default=())  # tables that may be wrong
    chosen: dict[str, str] = attrs.field(init=False, factory=dict)  # by topic
    converted: dict[str, str] = attrs.field(init=False, factory=dict)  # by figure, how it is now
    uses: dict[tuple[str, int], ColumnUse] = attrs.field(init=False, factory=dict)
    applied: set[tuple[str, str]] = attrs.field(init=False, factory=set)  # options, and their keys
    notes: list[str] = attrs.field(init=False, factory=list)
    errors: list[Finding] = attrs.field(init=False, factory=list)
    questions: dict[tuple[str, str], Question] = attrs.field(init=False, factory=dict)

    @periods.default
    def _named_period(self) -> list[str]:
        return [self.options.period] if self.options.period else []

    @cached_property
    def registry(self) -> Registry:
        return self.given_registry or Registry.installed()

    def name_classes(self, names: Iterable[str]) -> None:
        self.classes = {x: {key_of(x), f"{key_of(x)}s"} for x in names if x}

    def ask(
        self, code: str, topic: str, text: str, answers: Iterable[Answer], **facts: Any
    ) -> None:
        """Once for each topic."""
        question = Question(code, self.shown(text), list(answers), {"topic": topic, **facts})
        if not question.text.startswith(self.stand_ins):
            self.questions.setdefault((code, topic), question)

    def stop(self) -> NoReturn:
        """Where a reader cannot go on until its questions are answered."""
        raise UnansweredError(list(self.questions.values()))

    def finish(self) -> None:
        """Note the columns that are not used, and refuse an option that no table took."""
        for name, uses in itertools.groupby(self.columns, lambda use: use.file):
            fates = [(use.role, use.column) for use in uses]
            for fate, what in ((KEPT, "only kept with the results"), (UNREAD, UNREAD)):
                titles = [title for role, title in fates if role == fate]
                self.note_unused(f"{name}: these columns are {what}", titles)
        for option in () if self.errors or self.questions else ("column", "table", "rows"):
            for key, value in getattr(self.options, option).items():
                if value and (option, key) not in self.applied:
                    fault = f"--{option} {key}={value}: no table has that. Check both names."
                    self.errors.append(Finding("Options", 1, (fault,), ""))

    @property
    def columns(self) -> list[ColumnUse]:
        names = list(dict.fromkeys(name for name, _ in self.uses))
        return [self.uses[x] for x in sorted(self.uses, key=lambda x: (names.index(x[0]), x[1]))]

    def require_certain(self) -> None:
        if self.questions:
            raise UnansweredError(list(self.questions.values()), self.errors)
        if self.errors:
            raise FaultyRowsError(self.errors)

    @contextmanager
    def attempt(self, kind: str) -> Iterator[None]:
        """Record an error and go on, so that the user learns of all of them at once."""
        findings: Sequence[Finding] = ()
        try:
            yield
        except FaultyRowsError as error:
            findings = error.findings
        except InputError as error:
            findings = [Finding(kind, 1, (self.shown(str(error)),), "")]
        except OSError as error:  # such as a name that is too long even to look for
            fault = f"{error.filename}: {error.strerror}. Check the path."
            findings = [Finding(kind, 1, (fault,), "")]
        findings = [x for x in findings if not str(x).startswith(self.stand_ins)]
        self.errors += [each for each in findings if each not in self.errors]

    def note(self, text: str) -> None:
        if (text := self.shown(text)) not in self.notes:
            self.notes.append(text)

    def note_unused(self, what: str, names: Sequence[str]) -> None:
        more = f", and {len(names) - _MOST_NAMES:,} more" if len(names) > _MOST_NAMES else ""
        if names:
            self.note(f"{what}: {', '.join(names[:_MOST_NAMES])}{more}.")

    def text(self, path: Path, encoding: str | None = None) -> TextFile:
        content = read_text(path, encoding or self.options.encoding)
        self.files[path] = InputFile(self.shown(str(path)), content.file.sha256)
        return attrs.evolve(content, file=self.files[path])

    def record(self, path: Path) -> InputFile:
        """A file that a library reads for us."""
        if path not in self.files:
            with path.open("rb") as stream:
                digest = hashlib.file_digest(stream, "sha256").hexdigest()
            self.files[path] = InputFile(self.shown(str(path)), digest)
        return self.files[path]

    def real(self, path: Path) -> Path:
        """Where a file is, if its path leads through an archive."""
        archive = next((x for x in self.unpacked if path.is_relative_to(x)), None)
        return self.unpacked[archive] / path.relative_to(archive) if archive else path

    def shown(self, text: str) -> str:
        """With the archive's name in place of the folder that it was unpacked to."""
        for archive, folder in self.unpacked.items():
            text = text.replace(str(folder), str(archive))
        return text
