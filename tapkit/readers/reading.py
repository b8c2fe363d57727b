"""One reading of a model: its options, and all that the readers have to report."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import attrs

from tapkit.errors import InputError
from tapkit.model.faults import FaultyRowsError, Finding, InputFile
from tapkit.readers.options import Options
from tapkit.tables.text import GUESSED_ENCODING, TextFile, read_text

_DECIMAL_MARKS = {None: None, "point": ".", "comma": ","}


@attrs.define
class Reading:
    options: Options
    files: dict[str, InputFile] = attrs.field(init=False, factory=dict)
    chosen: dict[str, str] = attrs.field(init=False, factory=dict)  # by topic
    notes: list[str] = attrs.field(init=False, factory=list)
    errors: list[Finding] = attrs.field(init=False, factory=list)
    hints: dict[str, str] = attrs.field(init=False, factory=dict)  # further remedies, by kind
    km_per_length: float | None = attrs.field(init=False, default=None)

    def text(self, path: Path) -> TextFile:
        options = self.options
        content = read_text(path, options.encoding, _DECIMAL_MARKS[options.decimal])
        if content.encoding == GUESSED_ENCODING and not options.encoding:
            self.note(
                f"{path} is not Unicode, and is read as {GUESSED_ENCODING}. For another code "
                "page, give --encoding."
            )
        self.files[content.file.path] = content.file
        return content

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    @contextmanager
    def attempt(self, kind: str) -> Iterator[None]:
        """Record an error and go on, so that the user learns of all of them at once."""
        try:
            yield
        except FaultyRowsError as error:
            self.errors += error.findings
        except InputError as error:
            self.errors.append(Finding(kind, 1, (str(error),), ""))
        except OSError as error:  # such as a name that is too long even to look for
            fault = f"{error.filename}: {error.strerror}. Check the path."
            self.errors.append(Finding(kind, 1, (fault,), ""))
