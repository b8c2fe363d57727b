"""Directed links, each made from a row of the table."""

from collections.abc import Mapping

import attrs
import numpy as np

from tapkit.arrays import AnyArray, BoolArray, FloatArray, IntArray
from tapkit.errors import InputError, counted
from tapkit.readers.columns import Columns
from tapkit.readers.draft import Model
from tapkit.readers.layout import Column
from tapkit.readers.reading import Reading
from tapkit.tables.names import SIDES


@attrs.frozen
class Figure:
    values: FloatArray  # NaN where a link has none
    columns: list[Column]

    def __bool__(self) -> bool:
        return not np.isnan(self.values).all()

    @property
    def title(self) -> str:
        return " and ".join(x.title for x in self.columns)

    @property
    def is_named(self) -> bool:
        return any(x.is_named for x in self.columns)

    def said(self, field: str) -> str:
        """The unit, or "per lane". One title that says it holds for both directions."""
        if len(words := {getattr(x.name, field) for x in self.columns} - {""}) > 1:
            raise InputError(f"{self.title} are in different units. Convert one of them.")
        return str(words.pop()) if words else ""

    def naming(self, role: str) -> dict[str, str]:
        """The columns, as --column would name them."""
        return {f"{role}_{x.name.side}".rstrip("_"): x.title for x in self.columns}

    def filled(self, blank: float | FloatArray) -> FloatArray:
        return np.where(np.isnan(self.values), blank, self.values)


@attrs.frozen(eq=False)
class Links:
    model: Model
    columns: Columns
    rows: IntArray
    is_reverse: BoolArray
    is_usable: BoolArray  # by some class

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def reading(self) -> Reading:
        return self.columns.reading

    def figure(
        self, role: str, vehicles: str = "", words: Mapping[str, str] = {}, *, peek: bool = False
    ) -> Figure:
        """From the column for each link's direction, or where that is blank, the common one."""
        values, used = np.full(len(self), np.nan), []
        for side, is_served in zip(SIDES, (~self.is_reverse, self.is_reverse), strict=True):
            for each in (side, ""):
                is_open = is_served & np.isnan(values)
                if is_open.any() and (column := self.columns.find(role, each, vehicles)):
                    if peek:
                        own = self.columns.figures.peek(column.at, words) * column.factor
                    else:
                        own = self.columns.numbers(column, words)
                    values = np.where(is_open, own[self.rows], values)
                    used += [column] if column not in used else []
        return Figure(values, used)

    def unit_of(self, figure: Figure, role: str) -> str | None:
        """As the title, the model's settings or the dialect state it."""
        usual = (self.model.dialect.units.get(x.name.spelling) for x in figure.columns)
        stated = figure.said("unit") or self.model.settings.units.get(role)
        return stated or next(filter(None, usual), None)

    def state(self, figure: Figure, unit: str) -> None:
        for column in figure.columns:
            self.columns.use(column, unit)

    def words(self, role: str) -> AnyArray:
        return self.columns.words(role)[self.rows]

    def where(self, links: BoolArray) -> str:
        """Such as "links.csv, line 7, and 3 more links"."""
        more = f", and {counted(links.sum() - 1, 'more link')}" if links.sum() > 1 else ""
        return self.columns.table.place(self.rows[links.argmax()]) + more

    def explain(self, topic: str, choice: str, *, is_routine: bool = False) -> None:
        """A plain file that needed no choice has nothing to explain."""
        if not (self.model.dialect.is_plain and is_routine):
            self.reading.chosen[topic] = choice
