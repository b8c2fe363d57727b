"""A table whose columns have roles: by their names, or because the user says so."""

import itertools
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from tapkit.arrays import AnyArray, FloatArray
from tapkit.errors import InputError, suggest
from tapkit.model.questions import Answer
from tapkit.readers.figures import Figures
from tapkit.readers.layout import Column, Layout
from tapkit.readers.offers import can_be, is_for_others, offers
from tapkit.readers.reading import KEPT, UNREAD, Reading, answer
from tapkit.results.checked import ColumnUse
from tapkit.tables.names import SIDES, key_of, words_of
from tapkit.tables.sheets import Sheet
from tapkit.tables.table import Table


@attrs.define(slots=False)
class Columns:
    """Whatever is read through this is recorded as used."""

    table: Table
    layout: Layout

    @classmethod
    def read(cls, layout: Layout, sheet: Sheet, *choices: Collection[str]) -> "Columns":
        """Its header has all the roles of one of the choices."""
        return cls(layout.table_in(sheet, choices), layout)

    def __attrs_post_init__(self) -> None:
        for at, title in enumerate(self.table.titles):
            if title or self.table.is_filled(at):
                fate = KEPT if self.layout.kind == "links" else UNREAD
                use = ColumnUse(self.name, title or f"column {at + 1}", fate, "")
                self.reading.uses.setdefault((self.name, at), use)

    def __len__(self) -> int:
        return len(self.table)

    def __contains__(self, role: str) -> bool:
        """Whether a column of this role holds anything."""
        return any(self.table.is_filled(x.at) for x in self.all(role))

    @property
    def name(self) -> str:
        return self.table.name

    @property
    def reading(self) -> Reading:
        return self.layout.reading

    @cached_property
    def known(self) -> list[Column]:
        return self.layout.columns(self.table.titles)

    @cached_property
    def figures(self) -> Figures:
        layout = self.layout
        positions = [x.at for x in self.known if layout.roles[x.name.role].kind == "figure"]
        return Figures(self.table, positions, layout.place.decimal, self.reading)

    def take(self, rows: AnyArray) -> "Columns":
        return self if rows.all() else Columns(self.table.take(rows), self.layout)

    def all(self, role: str) -> list[Column]:
        """Those that the user has named for it, or else those that are known as it."""
        named = self._named(role)
        return [x for x in self.known if x.name.role == role] if named is None else named

    def is_named(self, role: str, vehicles: str = "") -> bool:
        """By the user, if only as having no column."""
        return any(self._named(f"{role}{x}", vehicles) is not None for x in ("", "_ab", "_ba"))

    def find(self, role: str, side: str = "", vehicles: str = "") -> Column | None:
        """The one column that serves this role, for a direction and a class."""
        named = self._named(f"{role}_{side}", vehicles) if side else None
        named = self._named(role, vehicles) if named is None else named
        classes = {"", *self.layout.classes.get(vehicles, ())}
        among = [x for x in self.known if x.name.role == role] if named is None else named
        fitting = [x for x in among if x.name.side in ("", side) and x.name.vehicles in classes]
        best = [x for x in fitting if not any(y.name.wins_over(x.name) for y in fitting)]
        best = [x for x in best if self.table.is_filled(x.at)] or best[:1]
        is_id = bool(best) and self.layout.roles[role].kind == "id"
        for spelling in (*self.layout.order, *([role] if is_id else [])):
            best = [x for x in best if x.name.spelling == spelling] or best
        if best and named is None:
            best += self._rivals(best[0], vehicles)
        if not all(self._agree(best[0], other) for other in best[1:]):
            self._ask_which(role, best, vehicles)
        return best[0] if best else None

    def require(self, role: str, vehicles: str = "", advice: str = "") -> Column | None:
        if not (column := self.find(role, vehicles=vehicles)):
            self.ask_for(role, vehicles, advice)
        return column

    def use(self, column: Column, unit: str = "") -> None:
        role, side = column.name.role, column.name.side
        unit = " ".join(filter(None, [unit, f"× {column.factor:g}" * (column.factor != 1)]))
        use = ColumnUse(self.name, column.title, f"{role}_{side}" if side else role, unit)
        self.reading.uses[self.name, column.at] = use

    def numbers(self, column: Column | None, words: Mapping[str, str] = {}) -> FloatArray:
        """NaN for blanks. `words` has the number that each of some words stands for."""
        if column is None:
            return np.full(len(self), np.nan)
        self.use(column, column.name.unit)
        values = self.figures.read(column.at, dict.fromkeys(self.layout.blanks, "") | {**words})
        return values if column.factor == 1 else values * column.factor

    def words(self, role: str, convert: Callable[[str], Any] = str) -> AnyArray:
        """Blank throughout where there is no such column."""
        if not (column := self.find(role)):
            return np.full(len(self), convert(""), object)
        self.use(column)
        self.table.refuse_failed_cells(column.at, self.layout.blanks)
        blanks = self.layout.blanks
        return self.table.mapped(column.at, lambda x: convert("" if x.lower() in blanks else x))

    def ids(self, role: str, *, may_be_blank: bool = False) -> AnyArray:
        if not (column := self.find(role)):
            if may_be_blank:
                return np.full(len(self), "")
            self.ask_for(role)
            self.reading.stop()
        self.use(column)
        return self.table.ids(column.at, may_be_blank=may_be_blank)

    def require_ids(self, *roles: str) -> None:
        if not all([self.require(role) for role in roles]):  # noqa: C419 (it must ask for each)
            self.reading.stop()

    def unknown(self) -> list[int]:
        """The positions of the columns that hold something, and have no role."""
        uses = ((at, x.role) for (name, at), x in self.reading.uses.items() if name == self.name)
        spare = {at for at, role in uses if role in (KEPT, UNREAD)} - {x.at for x in self.known}
        return sorted(filter(self.table.is_filled, spare))

    def option(self, role: str, vehicles: str = "") -> str:
        """How --column names the role, so that it reaches no other table."""
        scope = vehicles or ("" if self.layout.kind in ("links", "demand") else self.layout.kind)
        return f"{scope}.{role}" if scope and role not in ("count", "penalty") else role

    def offers(self, role: str, vehicles: str = "", among: Sequence[int] = ()) -> list[Answer]:
        kind, table = self.layout.roles[role], self.table
        fit = (x for x in among or self.unknown() if table.titles[x] and can_be(kind, table, x))
        fit = (x for x in fit if not is_for_others(table.titles[x], self.reading, vehicles))
        return offers(self.option(role, vehicles), kind, table, fit, self.reading)

    def ask_for(
        self, role: str, vehicles: str = "", advice: str = "", more: Sequence[Answer] = ()
    ) -> None:
        key, whose = self.option(role, vehicles), f" of {vehicles}" if vehicles else ""
        text = f"{self.name}: found no column for {role}{whose}. {advice}".strip()
        text += f" To name one, give --column {key}=TITLE."
        answers = [*self.offers(role, vehicles), *more]
        offered = " ".join(word for each in answers for word in each.flags)
        if unfit := [x for at in self.unknown() if (x := self.table.titles[at]) not in offered]:
            text += f" These seem to hold something else: {', '.join(unfit[:20])}."
        if not answers:
            raise InputError(text)
        self.reading.ask("column", f"{self.name} {key}", text, answers, role=role, columns=self)

    def ask_about_unused(self, role: str, *siblings: str, vehicles: str = "") -> None:
        """Where a role has no column, but an unknown title has one of its words."""
        family = role, *siblings
        found = (self.find(x, side, vehicles) for x in family for side in SIDES)
        is_filled = (x and self.table.is_filled(x.at) for x in found)
        if any(self.is_named(x, vehicles) for x in family) or any(is_filled):
            return
        signs = set(self.layout.roles[role].signs.split())
        hinting = (x for x in self.unknown() if signs & _terms(self.table.titles[x]))
        if positions := [x for x in hinting if set(self.table.distinct(x)[0]) - {"", "0", "0.0"}]:
            key = self.option(role, vehicles)
            titles = " or ".join(self.table.titles[x] for x in positions)
            answers = [
                *self.offers(role, vehicles, positions),
                answer(f"no column has the {role}", columns={key: ""}),
            ]
            text = f"{self.name}: no column is known as {key}. Should {titles} count as that?"
            self.reading.ask("unused-column", key, text, answers, role=role, columns=self)

    def _named(self, key: str, vehicles: str = "") -> list[Column] | None:
        columns = self._named_columns(vehicles).get(key)
        if columns and columns[0].at < 0:
            title, titles = columns[0].title, filter(None, self.table.titles)
            fault = f"{self.name} has no column '{title}'. {suggest(title, titles)}"
            raise InputError(f"--column {key}={title}: {fault}")
        return columns

    def _named_columns(self, vehicles: str) -> dict[str, list[Column]]:
        named = self.layout.named(self.table.titles, vehicles)
        options = {key: key for key in named}
        options |= {key: x for key, (x, _) in self.layout.scoped("column", vehicles).items()}
        self.reading.applied |= {("column", x) for key in named for x in (key, options[key])}
        return named

    def _rivals(self, column: Column, vehicles: str) -> list[Column]:
        """Unknown titles with the role's word, and the period's or class's, which this lacks."""
        role, name = self.layout.roles[column.name.role], column.name
        lacking = set(() if name.period else map(key_of, self.reading.periods))
        if role.is_by_class and not name.vehicles:
            lacking |= self.layout.classes.get(vehicles, set())
        if not lacking or role.kind != "figure":
            return []
        titles = {at: self.table.titles[at] for at in self.unknown()}
        return [
            Column(at, title, name)
            for at, title in titles.items()
            if (terms := _terms(title)) & lacking
            and (role.is_implied or terms & role.spellings.keys())
            and can_be(role, self.table, at)
            and not is_for_others(title, self.reading, vehicles)
        ]

    def _agree(self, first: Column, other: Column) -> bool:
        if first.title == other.title:
            raise InputError(f"{self.name}: two columns are named {first.title}. Keep one.")
        if (first.name.unit, first.name.per) != (other.name.unit, other.name.per):
            return False
        if self.layout.roles[first.name.role].kind == "figure":
            ours, theirs = map(self.figures.peek, (first.at, other.at))
            return np.array_equal(ours, theirs, equal_nan=True)
        return np.array_equal(self.table.mapped(first.at), self.table.mapped(other.at))

    def _ask_which(self, role: str, columns: Sequence[Column], vehicles: str) -> None:
        is_own = any(x.name.vehicles for x in columns)
        key, titles = self.option(role, vehicles if is_own else ""), [x.title for x in columns]
        answers = offers(
            key, self.layout.roles[role], self.table, (x.at for x in columns), self.reading
        )
        text = f"{self.name}: {' and '.join(titles)} differ. Which is the {role}?"
        self.reading.ask("source", f"{self.name} {key}", text, answers, role=role, columns=self)


def _terms(title: str) -> set[str]:
    words = words_of(title)
    return {*words, *map("".join, itertools.pairwise(words))}
