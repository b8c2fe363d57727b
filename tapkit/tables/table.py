"""A table of cells under titles, which knows the line of each row."""

import re
from collections.abc import Callable, Collection, Sequence
from typing import Any, SupportsIndex

import attrs
import numpy as np

from tapkit.arrays import AnyArray, BoolArray, FloatArray, IntArray, read_only
from tapkit.errors import InputError
from tapkit.limits import MAX_ID_LENGTH
from tapkit.model.cells import cell_text
from tapkit.model.faults import Source
from tapkit.model.ids import as_ids
from tapkit.tables.arrow import Cells, is_numeric, is_text, pa, pc
from tapkit.tables.ids import to_ids
from tapkit.tables.numbers import NOT_AVAILABLE, as_floats, readings_of
from tapkit.tables.text import shortened

_WHOLE = r"^(0|-?[1-9]\d{0,17})$"
# A leading zero or a plus marks a code, and a float would round many digits.
_FIGURE = r"^-?(0|[1-9]\d{0,14})([.,]\d+)*([eE][-+]?\d{1,2})?$"
_SUSPECT = re.compile(rf"(?im)^({NOT_AVAILABLE.pattern})$|E\+")
_ROUNDED = re.compile(r"\d([.,]\d{1,5})?E\+(09|1\d)")


@attrs.frozen(eq=False)
class Table:
    """Columns go by position. Titles may be blank, or repeat."""

    source: Source
    arrow: Any  # a pyarrow.Table
    separator: str = ""  # where it comes from text
    crs: str = ""
    _distinct: dict[int, tuple[list[str], IntArray]] = attrs.field(init=False, factory=dict)
    _readings: dict[int, dict[str, FloatArray]] = attrs.field(init=False, factory=dict)

    @classmethod
    def of(cls, source: Source, titles: Sequence[str], cells: list[Cells], **more: str) -> "Table":
        return cls(source, pa.table(cells, names=list(titles)), **more)

    def __len__(self) -> int:
        return int(self.arrow.num_rows)

    @property
    def name(self) -> str:
        return self.source.file.path

    @property
    def titles(self) -> list[str]:
        return list(self.arrow.column_names)

    def cells(self, at: int) -> Cells:
        return self.arrow.column(at)

    def take(self, rows: BoolArray) -> "Table":
        if rows.all():
            return self
        return attrs.evolve(self, source=self.source.take(rows), arrow=self.arrow.filter(rows))

    def titled(self, titles: Sequence[str]) -> "Table":
        return attrs.evolve(self, arrow=self.arrow.rename_columns(titles))

    def stacked(self, positions: Sequence[int]) -> "Table":
        """These columns as one, each below the last."""
        columns = [self.cells(at) for at in positions]
        kind = pa.float64() if all(map(is_numeric, columns)) else pa.string()
        chunks = [chunk for cells in columns for chunk in cells.cast(kind, safe=False).chunks]
        source = self.source.take(np.tile(np.arange(len(self)), len(positions)))
        return Table.of(source, [""], [pa.chunked_array(chunks, kind)], separator=self.separator)

    def place(self, row: SupportsIndex) -> str:
        """Such as "links.csv, line 7"."""
        assert self.source.lines is not None
        return f"{self.name}, {self.source.noun} {self.source.lines[row]}"

    def error(self, row: SupportsIndex, at: int, remedy: str) -> InputError:
        cell = self.row(int(row))[at]
        column = f"{self.titles[at]} (column {at + 1})" if self.titles[at] else "a cell"
        return InputError(
            f"{self.place(row)}: {column} is {shortened(cell) if cell else 'blank'}. {remedy}"
        )

    def row(self, row: int) -> list[str]:
        return [cell_text(cells[row].as_py()) for cells in self.arrow.columns]

    def is_blank(self, at: int) -> BoolArray:
        return np.asarray(self.cells(at).is_null())

    def filled_rows(self) -> BoolArray:
        if not all(cells.null_count for cells in self.arrow.columns):
            return np.ones(len(self), bool)
        return np.asarray(np.any([~self.is_blank(at) for at in range(len(self.titles))], axis=0))

    def is_filled(self, at: int) -> bool:
        return bool(self.cells(at).null_count < len(self))

    def starts_with(self, at: int, text: str) -> BoolArray:
        return np.asarray(pc.starts_with(self.cells(at), text).fill_null(False))

    def matches(self, at: int, pattern: str) -> BoolArray:
        if not is_text(self.cells(at)):
            return np.zeros(len(self), bool)
        return np.asarray(pc.match_substring_regex(self.cells(at), pattern).fill_null(False))

    def distinct(self, at: int) -> tuple[list[str], IntArray]:
        """The texts of a column, with "" for a blank, and the place of each row among them."""
        if at not in self._distinct:
            coded = self.cells(at).dictionary_encode(null_encoding="encode").combine_chunks()
            cells = coded.dictionary.to_pylist()
            is_plain = is_text(coded.dictionary) and not coded.dictionary.null_count
            texts = cells if is_plain else list(map(cell_text, cells))
            self._distinct[at] = texts, np.asarray(coded.indices)
        return self._distinct[at]

    def readings(self, at: int) -> dict[str, FloatArray]:
        """The numbers in a column of text, in each spelling that fits every cell."""
        if at not in self._readings:
            self._readings[at] = readings_of(self.cells(at))
        return self._readings[at]

    def sample(self, at: int) -> str:
        texts = [" ".join(x.split())[:20] for x in self.distinct(at)[0][:5] if x]
        return ", ".join(texts[:3]) + (", ..." if len(texts) > 3 else "")

    def mapped(self, at: int, convert: Callable[[str], Any] = str, kind: type = object) -> AnyArray:
        """A value for each row, which is worked out once for each text."""
        texts, places = self.distinct(at)
        return np.fromiter(map(convert, texts), kind, len(texts))[places]

    def refuse(self, at: int, is_faulty: Callable[[str], Any], remedy: str) -> None:
        texts, places = self.distinct(at)
        if (first := next(filter(is_faulty, texts), None)) is not None:
            raise self.error((places == texts.index(first)).argmax(), at, remedy)

    def refuse_failed_cells(self, at: int, blanks: Collection[str] = ()) -> None:
        remedy = "That marks a missing or failed value. Fill it in, or leave the cell empty."
        self.refuse(at, lambda x: NOT_AVAILABLE.fullmatch(x) and x.lower() not in blanks, remedy)

    def ids(self, at: int, *, may_be_blank: bool = False) -> AnyArray:
        if pa.types.is_integer((cells := self.cells(at)).type) and not cells.null_count:
            return as_ids(cells.to_numpy())
        ids, places = self.distinct_ids(at, may_be_blank=may_be_blank)
        return read_only(ids[places])

    def distinct_ids(self, at: int, *, may_be_blank: bool = False) -> tuple[AnyArray, IntArray]:
        """The id that each text of a column is, and the place of each row among them."""
        cells, (texts, places) = self.cells(at), self.distinct(at)
        if cells.null_count and not may_be_blank:
            raise self.error(self.is_blank(at).argmax(), at, "Give an id.")
        is_plain = "".join(texts).isdigit() or not _SUSPECT.search("\n".join(texts))
        if is_numeric(cells) or not is_plain or max(map(len, texts), default=0) > 18:
            self._refuse_damaged_ids(at)
        return to_ids(texts), places

    def _refuse_damaged_ids(self, at: int) -> None:
        is_float = pa.types.is_floating(self.cells(at).type)
        self.refuse_failed_cells(at)
        self.refuse(
            at,
            lambda x: _ROUNDED.fullmatch(x) or (is_float and x and abs(float(x)) >= 2**53),
            "A spreadsheet has rounded this id. Export it as text.",
        )
        remedy = f"Shorten it: tapkit's limit for an id is {MAX_ID_LENGTH:,} characters."
        self.refuse(at, lambda x: len(x) > MAX_ID_LENGTH, remedy)

    def own(self, at: int, *, is_figure: bool) -> AnyArray:
        """A column as the user's own, with the type that loses nothing."""
        cells = self.cells(at)
        if is_numeric(cells):
            return np.asarray(cells.to_numpy())
        # In other formats than text, text is text on purpose.
        if self.separator and self.is_filled(at):
            if not is_figure and self.matches(at, _WHOLE).all():
                return np.asarray(cells.cast(pa.int64()).to_numpy())
            if is_figure or (self.matches(at, _FIGURE) | self.is_blank(at)).all():
                for numbers in self.readings(at).values():
                    # The routes 7.1 and 7.10 are two.
                    if is_figure or len(np.unique(numbers)) == len(cells.unique()):
                        is_whole = ((numbers == numbers.round()) & (np.abs(numbers) < 2**53)).all()
                        return numbers.astype(np.int64) if is_whole else numbers
        return self.mapped(at)

    def floats(self, at: int) -> AnyArray | None:
        """Where the cells are numbers already."""
        return as_floats(self.cells(at)) if is_numeric(self.cells(at)) else None
