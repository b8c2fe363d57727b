"""Which row of a sheet is its header, and which role each title has."""

import itertools
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property

import attrs

from tapkit.readers.places import Place
from tapkit.readers.reading import Reading
from tapkit.tables.names import SIDES, Name, Role, Vocabulary, key_of, words_of
from tapkit.tables.numbers import is_number
from tapkit.tables.sheets import Row, Sheet, table_below
from tapkit.tables.table import Table

Headers = Sequence[Collection[str]]

_FACTOR = re.compile(r"(.+?) *\* *(\d*\.?\d+(?:e-?\d+)?)")
_NO_UNIT = re.compile(r"(?i)(peak|pk|rush)[\W_]*(hours?|hr|h)(?![a-z])")
_MOST_TITLE_ROWS = 30
_CUT = 10  # a shapefile's titles have no more letters


@attrs.frozen
class Column:
    at: int
    title: str
    name: Name
    factor: float = 1.0
    is_named: bool = False


@attrs.frozen(eq=False, slots=False)
class Layout:
    """What a kind of table may hold. `kind` and `vehicles` are what options call it."""

    kind: str
    roles: Mapping[str, Role]
    place: Place
    reading: Reading
    vehicles: str = ""
    periods: Sequence[str] = ()  # beside the reading's
    order: Sequence[str] = ()  # spellings that win over all after them, and all others
    blanks: Collection[str] = ()
    is_prescribed: bool = False  # then the user's titles are not for it
    yielding: Collection[str] = ()  # roles whose known names win over titles for any table
    classes: Mapping[str, set[str]] = attrs.field()  # the keys of each one's names

    @classes.default
    def _those_of_the_model(self) -> Mapping[str, set[str]]:
        return self.reading.classes

    @cached_property
    def vocabulary(self) -> Vocabulary:
        classes = sorted(set().union(*self.classes.values()))
        return Vocabulary(self.roles, [*self.reading.periods, *self.periods], classes)

    def scoped(self, option: str, vehicles: str = "") -> dict[str, tuple[str, str]]:
        """What --column or --rows says of this table: by its key within it, the key and value."""
        given, found = getattr(self.reading.options, option), {}
        for scope in filter(None, (self.kind, vehicles or self.vehicles)):
            for key, value in given.items():
                if key.lower() == scope.lower() or key.lower().startswith(f"{scope.lower()}."):
                    found[key[len(scope) + 1 :]] = key, value
        return found

    def named(self, titles: Sequence[str], vehicles: str = "") -> dict[str, list[Column]]:
        """The columns that the user has named, by role or by role and direction."""
        general = {key: (key, x) for key, x in self.reading.options.column.items()}
        own_roles = (
            {x.role for x in map(self.vocabulary.know, titles) if x} if self.yielding else set()
        )
        for key in list(general) if self.is_prescribed else own_roles.intersection(self.yielding):
            general.pop(key, None)
        own = {role: ("", title) for role, title in self.place.columns.items()}
        found: dict[str, list[Column]] = {}
        for key, (option, title) in (general | own | self.scoped("column", vehicles)).items():
            role, side = (key[:-3], key[-2:]) if key.endswith(("_ab", "_ba")) else (key, "")
            if role in self.roles:
                columns = list(self._meant_by(title, role, side, titles))
                if columns or not title or self.roles[role].kind != "id" or option != key:
                    found[key] = columns or [Column(-1, title, Name(role))] * bool(title)
        return found

    def names_own(self, role: str) -> bool:
        """Whether the user has named a column for this class alone."""
        key, _ = self.scoped("column").get(role, ("", ""))
        return role in self.place.columns or key.lower().startswith(f"{self.vehicles.lower()}.")

    def columns(self, titles: Sequence[str]) -> list[Column]:
        """Those that the user has named, and the others that have known names."""
        named = [x for each in self.named(titles).values() for x in each if x.at >= 0]
        taken = {x.at for x in named}
        known = [self._known(at, titles) for at in range(len(titles)) if at not in taken]
        return [*named, *filter(None, known)]

    def _known(self, at: int, titles: Sequence[str]) -> Column | None:
        title = titles[at]
        name = self.vocabulary.know(title)
        if name and name.spelling == "b" and "alpha" in self.roles:
            # Beside a column A, a column B is the link's other node. Otherwise it is BPR's b.
            keys = list(map(key_of, titles))
            name = name if "a" in keys and keys.index("b") == at else Name("alpha", "b")
        file = self.place.file
        if len(title) == _CUT and file and file.suffix.lower() in (".shp", ".dbf"):
            name = self._uncut(title, name, titles)
        return Column(at, title, name) if name else None

    def _uncut(self, title: str, name: Name | None, titles: Sequence[str]) -> Name | None:
        """distance_m may have been distance_mi, and free_flow_ a time or a speed."""
        if key_of(title) == "freeflow" and "length" in self.roles:
            names = map(self.vocabulary.know, titles)
            is_alone = "freeflo1" not in map(key_of, titles)
            has_lengths = any(x and x.role == "length" for x in names)
            return self.vocabulary.know("free_flow_time") if is_alone and not has_lengths else None
        is_cut_unit = name and words_of(title)[-1] == "m"
        return attrs.evolve(name, unit="") if name and is_cut_unit else name

    def _meant_by(
        self, wanted: str, role: str, side: str, titles: Sequence[str]
    ) -> Iterator[Column]:
        """A title, or the stem of a pair of titles, perhaps with a factor."""
        scaled = _FACTOR.fullmatch(wanted) if wanted not in titles else None
        stem, factor = (scaled[1], float(scaled[2])) if scaled else (wanted, 1.0)
        key, keys = key_of(stem), [key_of(title) for title in titles]
        bare = [key_of(re.split(r"(?<=.)[(\[]", title)[0]) for title in titles]
        choices = [{side: [at for at, title in enumerate(titles) if title == stem]}]
        for among in (keys, bare) if key else ():
            choices.append({side: [at for at, x in enumerate(among) if x == key]})
            if self.roles[role].is_sided and not side:
                cuts = {0, *itertools.accumulate(map(len, words_of(stem)))}
                sided = {x: {key[:at] + x + key[at:] for at in cuts} for x in SIDES}
                choices.append(
                    {x: [at for at, y in enumerate(among) if y in sided[x]] for x in SIDES}
                )
        for each, positions in next((x for x in choices if stem and any(x.values())), {}).items():
            for at in positions:
                name = attrs.evolve(self._said_by(titles[at], role), side=each, vehicles="")
                yield Column(at, titles[at], name, factor, is_named=True)

    def _said_by(self, title: str, role: str) -> Name:
        """In a title that is not known, a unit counts wherever it stands."""
        if (name := self.vocabulary.know(title)) and name.role == role:
            return name
        words = words_of(_NO_UNIT.sub(" ", title))
        runs = ["".join(words[at : at + n]) for n in (3, 2, 1) for at in range(len(words))]
        units, pers = self.roles[role].units, self.roles[role].per
        # A single letter counts only at the end, and FFMPH has no break before its unit.
        found = [x for x in runs if x in units and (len(x) > 1 or x == words[-1])]
        found += [x for x in ("mph", "kmh", "kph") if x in units and x in key_of(title)]
        per = next((pers[x] for x in words if x in pers), "")
        return Name(role, unit=units[found[0]] if found else "", per=per)

    def fitting_header(self, sheet: Sheet, choices: Headers) -> tuple[list[Row], Row] | None:
        """The first row that has all the roles of one of the choices, among the top rows."""
        for top in sheet.tops():
            for row, below in zip(top[:_MOST_TITLE_ROWS], [*top[1:], *top[-1:]], strict=False):
                is_prose = row.separator == " " and len(row.cells) != len(below.cells)
                if not is_prose and any(map(self._roles_in(row).issuperset, choices)):
                    return top, row
        return None

    def header(self, sheet: Sheet, choices: Headers) -> tuple[list[Row], Row]:
        """Where none fits, the row with the most titles, to ask about."""

        def titles(row: Row) -> tuple[bool, int, int]:
            words = sum(bool(x) and not is_number(x) for x in row.cells)
            return words > 2 and row.separator != " ", len(self._roles_in(row)), words

        if found := self.fitting_header(sheet, choices):
            return found
        rows = [(top, row) for top in sheet.tops() for row in top[:_MOST_TITLE_ROWS]]
        best = max(rows, key=lambda each: titles(each[1]), default=None)
        if not (best and titles(best[1])[2]):
            fault = "the table needs a header row, with titles" if rows else "the file is empty"
            raise sheet.error(None, f"{fault}. Give a table of {self.kind.replace('_', ' ')}.")
        return best

    def _roles_in(self, row: Row) -> set[str]:
        return {x.name.role for x in self.columns(row.cells)}

    def table_in(self, sheet: Sheet, choices: Headers) -> Table:
        top, header = self.header(sheet, choices)
        required = next(filter(self._roles_in(header).issuperset, choices), choices[0])
        columns = self.columns(header.cells)
        roles = {x.at: self.roles[x.name.role] for x in columns}
        ids = [x.at for x in columns if x.name.role in required and roles[x.at].kind == "id"]
        figures = {at: role.units for at, role in roles.items() if role.kind == "figure"}
        return table_below(sheet, top, header, ids, figures)
