"""Directed links, each made from a row of the table."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence

import attrs
import numpy as np

from tapkit.arrays import AnyArray, BoolArray, FloatArray, IntArray
from tapkit.errors import InputError
from tapkit.readers.dialects import Dialect
from tapkit.readers.draft import ModelSettings
from tapkit.readers.reading import Reading
from tapkit.readers.units import unit_in_title
from tapkit.tables.table import Column, Table
from tapkit.tables.titles import normalised


@attrs.frozen(eq=False)
class Links:
    """Each link's figures come from the column for its direction, or else from the common one."""

    table: Table
    rows: IntArray
    is_reverse: BoolArray
    dialect: Dialect
    settings: ModelSettings
    reading: Reading
    picked: Collection[str]  # the roles whose column --period or --column has picked

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, role: str) -> bool:
        return bool(self.columns(role))

    @property
    def period_hours(self) -> float | None:
        given = self.reading.options.period_hours
        return self.settings.hours if given is None else given

    def columns(self, role: str) -> list[str]:
        return [x for x in (role, f"{role}_ab", f"{role}_ba") if x in self.table]

    def named(self, role: str) -> list[str]:
        """Those of its columns that the user has named."""
        chosen = self.reading.options.columns
        return [x for x in self.columns(role) if x in chosen or role in chosen]

    def is_filled(self, role: str) -> bool:
        return any(map(self.table.is_filled, self.columns(role)))

    def title(self, role: str) -> str:
        return " and ".join(map(self.table.title, self.columns(role)))

    def with_picked_title(self, role: str, remedy: str) -> str:
        """An error names the role, which may be the title of a column that is not read."""
        return f"It is read from {self.title(role)}. {remedy}" if role in self.picked else remedy

    def line(self, links: BoolArray) -> str:
        """Of the first of these links."""
        return self.table.line(self.rows[links.argmax()])

    def sides(self, role: str) -> Iterator[tuple[str, BoolArray | bool]]:
        """Each of the role's columns, with the links that it is for. Later ones win."""
        for column in self.columns(role):
            yield column, self.served_by(column)

    def served_by(self, column: str) -> BoolArray | bool:
        return not column.endswith(("_ab", "_ba")) or self.is_reverse == column.endswith("_ba")

    def numbers(self, role: str, blank: float = math.nan) -> FloatArray:
        values = np.full(len(self), np.nan)
        for column, wanted in self.sides(role):
            own = self.table.numbers(column)[self.rows]
            values = np.where(wanted & ~np.isnan(own), own, values)
        if math.isnan(blank) or not np.isnan(values).any():
            return values
        for column in self.columns(role):
            self.table.numbers(column, blank)  # which notes any NA
        self._doubt_one_sided(role, blank)
        return np.where(np.isnan(values), blank, values)

    def spread(self, cells: Sequence[str]) -> AnyArray:
        """From one text for each row to one for each link."""
        return np.array(cells, dtype=object)[self.rows]

    def cells(self, column: Column) -> AnyArray:
        return self.spread(self.table.texts(column))

    def titled_unit(self, role: str, words: Mapping[str, str]) -> str | None:
        titles = map(self.table.title, self.columns(role))
        units = {unit_in_title(x, words, self.reading.period_name) for x in titles} - {None}
        if len(units) > 1:
            raise InputError(
                f"{self.table.name}: {self.title(role)} are in different units. Convert one."
            )
        return units.pop() if units else None

    def usual_unit(self, role: str) -> str | None:
        """That which the dialect has for the column."""
        titles = (normalised(self.table.title(x)) for x in self.columns(role))
        return next(filter(None, map(self.dialect.units.get, titles)), None)

    def state_unit(self, role: str, unit: str) -> None:
        for column in self.columns(role):
            if self.table.position(column) in self.table.uses:
                self.table.use(column, unit=unit)

    def explain(self, topic: str, choice: str, *, is_routine: bool = False) -> None:
        """A plain file that needed no choice has nothing to explain."""
        if not self.dialect.is_plain or not is_routine:
            self.reading.chosen[topic] = choice

    def _doubt_one_sided(self, role: str, blank: float) -> None:
        columns = self.columns(role)
        if len(columns) == 1 and columns != [role]:
            other = f"{role}_ab" if columns[0].endswith("_ba") else f"{role}_ba"
            if np.any(self.served_by(other)):
                self.reading.warn(
                    f"{self.table.name}: {self.title(role)} is for one direction. The other has no "
                    f"column, and gets {blank:g}. To name one, give --column {other}=NAME."
                )
