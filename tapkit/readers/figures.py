"""The numbers of a table, all in one spelling."""

from collections.abc import Mapping, Sequence

import attrs
import numpy as np

from tapkit.arrays import FloatArray
from tapkit.errors import InputError
from tapkit.readers.reading import Reading, answer
from tapkit.tables.arrow import Cells, is_text
from tapkit.tables.numbers import NOT_AVAILABLE, fitting, readings_of, replaced, where_plain
from tapkit.tables.table import Table


@attrs.frozen
class Figures:
    table: Table
    positions: Sequence[int]  # of all its columns of numbers
    decimal: str | None
    reading: Reading

    def read(self, at: int, words: Mapping[str, str] = {}) -> FloatArray:
        """NaN for blanks. `words` has the text that each of some words stands for."""
        if (numbers := self.table.floats(at)) is not None:
            return numbers
        if not is_text(texts := self.table.cells(at)):
            raise self.table.error(0, at, "Give a number.")
        if not (readings := self.table.readings(at)) and words:
            readings = readings_of(texts := replaced(texts, words))
        if not readings:
            raise self._error(at, texts, words)
        first, *others = readings.values()
        if not others or others[0] is first or np.array_equal(first, others[0], equal_nan=True):
            return first
        return readings[self._spelling(at, int((first != others[0]).argmax()))]

    def peek(self, at: int, words: Mapping[str, str] = {}) -> FloatArray:
        """NaN for whatever is no number."""
        numbers = self.table.floats(at)
        return where_plain(self.table.cells(at), words) if numbers is None else numbers

    def _spelling(self, at: int, row: int) -> str:
        """For a column that can be read in two ways, as 1.200 can."""
        table, named = self.table, self.decimal or self.reading.options.decimal
        columns = (x for x in self.positions if is_text(table.cells(x)))
        spellings = [
            set(readings) for readings in map(table.readings, columns) if len(readings) == 1
        ]
        proven = set().union(*spellings)
        is_for_programs = table.separator == ","
        if len(proven) == 1:
            if named and named not in proven and not is_for_programs:
                remedy = f"The table's other numbers have no decimal {named}. Leave out --decimal."
                raise table.error(row, at, remedy)
            return proven.pop()
        if named or (is_for_programs and not proven and not table.matches(at, ",").any()):
            return named or "point"
        self.reading.ask(
            "decimal",
            "",
            str(table.error(row, at, "Is that a decimal mark, or one between thousands?")),
            [answer(f"decimals follow a {x}", decimal=x) for x in ("point", "comma")],
        )
        return "point"

    def _error(self, at: int, texts: Cells, words: Mapping[str, str]) -> InputError:
        fits = [fitting(texts, spelling) for spelling in ("point", "comma")]
        if (fits[0] | fits[1]).all():
            row = max(x.argmin() for x in fits)
            return self.table.error(row, at, "Give all the numbers the same decimal mark.")
        row = (fits[0] | fits[1]).argmin()
        if NOT_AVAILABLE.fullmatch(self.table.row(int(row))[at]):
            remedy = "That marks a missing or failed value. Give a number, or leave the cell empty."
            return self.table.error(row, at, remedy)
        others = "".join(f", or the word {x}" for x in words if x.isalpha() and words[x] == "inf")
        return self.table.error(row, at, f"Give a number{others}.")
