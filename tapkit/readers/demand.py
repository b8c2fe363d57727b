"""Each class's trips, from a list, a matrix or a TNTP file."""

import os
from collections.abc import Sequence

import attrs
import numpy as np

from tapkit import limits
from tapkit.arrays import AnyArray, IntArray
from tapkit.errors import InputError
from tapkit.model.demand import Demand, of_positions
from tapkit.model.faults import FaultyRowsError
from tapkit.model.ids import positions
from tapkit.model.questions import Answer
from tapkit.readers import rows
from tapkit.readers.columns import Columns
from tapkit.readers.draft import ClassDraft
from tapkit.readers.find import Finder, is_skim
from tapkit.readers.layout import Column, Layout
from tapkit.readers.matrix import NO_TRIPS, Pairs, read_matrix, read_omx
from tapkit.readers.offers import can_be, is_for_others
from tapkit.readers.places import Place, open_sheet
from tapkit.readers.reading import Reading, answer
from tapkit.readers.roles import DEMAND, HOURLY
from tapkit.readers.tntp.header import is_tntp
from tapkit.readers.tntp.trips import read_trips
from tapkit.tables.delimited import TextSheet
from tapkit.tables.names import key_of, words_of
from tapkit.tables.table import Table

_ENDS = "origin", "destination"
_ADDED_UP = "all of them, added up"


@attrs.define
class DemandReader:
    finder: Finder
    hours: float | None
    is_numbered: bool = False  # whether some matrix does not name its zones
    _lists: dict[object, Table] = attrs.field(factory=dict)  # so that a shared one is parsed once

    @property
    def reading(self) -> Reading:
        return self.finder.reading

    def demands(self, classes: Sequence[ClassDraft]) -> list[Demand]:
        """One that cannot be read is recorded as an error, and is empty."""
        places: dict[str, Place] = {}
        found = {x.name: x.demand for x in classes if isinstance(x.demand, Demand)}
        for each in (x for x in classes if x.name not in found):
            with self.reading.attempt("Demand"):
                places[each.name] = (
                    self.finder.named(each.demand, "demand", each.name)
                    if each.demand is not None
                    else self.finder.demand(self._are_the_same)
                )
        for name, place in places.items():
            sharers = [x for x in places if _identity(places[x]) == _identity(place)]
            with self.reading.attempt("Demand"):
                found[name] = self._demand(
                    Layout("demand", DEMAND, place, self.reading, name), sharers
                )
        is_whole = places and len(found) == len(classes) and not self.reading.errors
        if is_whole and not (self.reading.questions or any(x.total for x in found.values())):
            with self.reading.attempt("Demand"):
                names = " or ".join(
                    dict.fromkeys(x.source.file.path for x in found.values() if x.source)
                )
                raise InputError(
                    f"{names}: there are no trips at all. Check the file and its columns."
                )
        return [found.get(each.name, Demand.from_pairs([], [], [])) for each in classes]

    def _are_the_same(self, places: Sequence[Place]) -> bool:
        trial = Reading(self.reading.options, self.reading.registry, self.reading.periods)
        reader = DemandReader(attrs.evolve(self.finder, reading=trial), self.hours)
        first, *others = (reader.demands([ClassDraft("", place)])[0] for place in places)
        self.reading.files |= trial.files
        return not (trial.errors or trial.questions) and all(
            np.array_equal(a, b)
            for x in others
            for a, b in zip(_cells(first), _cells(x), strict=True)
        )

    def _demand(self, layout: Layout, sharers: Sequence[str]) -> Demand:
        """Faulty cells are recorded as errors and read as zero, so that checking can go on."""
        pairs = self._pairs(layout, sharers)
        self.is_numbered |= pairs.is_numbered
        try:
            demand = of_positions(pairs.ids, pairs.places, pairs.trips, pairs.source)
        except FaultyRowsError as error:
            self.reading.errors += [x for x in error.findings if x not in self.reading.errors]
            usable = np.where((pairs.trips > 0) & (pairs.trips < np.inf), pairs.trips, 0.0)
            demand = of_positions(pairs.ids, pairs.places, usable, pairs.source)
        limits.require_within(len(demand.zones), limits.MAX_ZONES, "zones", pairs.source.file.path)
        return demand

    def _pairs(self, layout: Layout, sharers: Sequence[str]) -> Pairs:
        place, reading, key = layout.place, self.reading, layout.vehicles or "demand"
        if table := self._lists.get(_identity(place)):
            return self._list(Columns(table, layout), sharers)
        if place.is_omx:
            matrix = read_omx(place, key, reading)
        elif isinstance(sheet := open_sheet(place, "demand", reading), TextSheet) and is_tntp(
            sheet.content
        ):
            matrix = read_trips(sheet.content, place.decimal, reading)
        else:
            found = layout.fitting_header(sheet, [_ENDS])
            is_list = found and layout.fitting_header(sheet, [(*_ENDS, "trips")])
            # Zones may be lettered, as in "origin, D, E", but then the rows have the same ones.
            may_be_list = bool(found and sum(map(bool, found[1].cells)) > len(_ENDS))
            if is_list or not (square := read_matrix(sheet, place, reading, may_be_list)):
                columns = Columns.read(layout, sheet, (*_ENDS, "trips"), _ENDS)
                self._lists[_identity(place)] = columns.table
                return self._list(columns, sharers)
            matrix = square
        if place.columns or place.where:
            raise InputError(f"{place} is a matrix, and has no columns to name. Leave those out.")
        _refuse_skim(layout)
        if len(sharers) > 1 and rows.policy(layout) != rows.ALL:
            text = f"{place}: {' and '.join(sharers)} would each get all of its trips."
            self._ask_about_classes(text, [answer("each has them all", rows={"demand": rows.ALL})])
        self._require_period(layout)
        return matrix

    def _list(self, columns: Columns, sharers: Sequence[str]) -> Pairs:
        layout, name = columns.layout, columns.layout.vehicles
        columns = rows.wanted_rows(columns)
        column = columns.find("trips", vehicles=name)
        is_own = bool(column and column.name.vehicles) or layout.names_own("trips")
        picker = None if is_own else self._class_column(columns, sharers)
        has_others = any(x.name.vehicles for x in columns.all("trips"))
        if column is None or (has_others and not (is_own or picker)):
            columns.ask_for("trips", name, more=rows.period_answers(columns, "trips"))
            column = None
        elif picker:
            columns.table.refuse(picker.at, lambda cell: not cell, "Give every row its class.")
            columns = rows.only(columns, picker, _rows_of(name, picker, columns))
        elif sharers[1:] and not (is_own or rows.picks(columns) or rows.policy(layout) == rows.ALL):
            self._ask_about_shared(columns, sharers)
            column = None
        columns.require_ids(*_ENDS)
        if column is None:
            self.reading.stop()
        if column.name.spelling == "value":
            _refuse_skim(layout)
        rows.ask_about_mixed(columns, ("class", "mode", "period", "year"), _ADDED_UP)
        if not (
            column.name.period or column.is_named or "period" in columns or rows.picks(columns)
        ):
            self._require_period(layout)
        ids, places = _ends(columns)
        if len(columns.table.titles) > 3 or rows.policy(layout) == rows.DISTINCT:
            starts, ends = (positions(x, x)[at] for x, at in zip(ids, places, strict=True))
            keys = starts * len(ids[1]) + ends
            columns = rows.without_repeats(columns, keys, "pair", _ADDED_UP, are_copies_usual=True)
            ids, places = _ends(columns)
        trips = columns.numbers(column, NO_TRIPS)
        trips = np.where(is_blank, 0.0, trips) if (is_blank := np.isnan(trips)).any() else trips
        if column.name.unit == HOURLY and self.hours not in (None, 1):
            self.reading.chosen["Trips"] = f"{column.title} × {self.hours:g} h (--period-hours)"
            trips = trips * self.hours
        return Pairs(ids, places, trips, columns.table.source)

    def _class_column(self, columns: Columns, sharers: Sequence[str]) -> Column | None:
        """The one whose cells name the class. A class with a list of its own needs to be told."""
        name = columns.layout.vehicles
        if not (name and (sharers[1:] or columns.is_named("class"))):
            return None
        found = (columns.find(role) for role in ("class", "mode"))
        return next((x for x in found if x and _rows_of(name, x, columns).any()), None)

    def _ask_about_shared(self, columns: Columns, sharers: Sequence[str]) -> None:
        name, unknown, table = columns.layout.vehicles, columns.unknown(), columns.table
        words = {at: set(map(key_of, table.distinct(at)[0])) for at in unknown}
        naming = [x for x in unknown if all(words[x] & self.reading.classes[y] for y in sharers)]
        answers = [
            answer("its cells name the classes", columns={"class": table.titles[x]}) for x in naming
        ]
        if not answers:
            pickers = [x.at for role in ("class", "mode") for x in columns.all(role)]
            pickers += [at for at in unknown if not can_be(DEMAND["trips"], table, at)]
            answers = [
                *columns.offers("trips", name),
                *rows.row_answers(columns, pickers, f"{name} has all of its trips"),
            ]
        whose = " and ".join(sharers) if naming else name
        text = f"{columns.name} is shared by several classes. Which are the trips of {whose}?"
        self._ask_about_classes(text, answers)

    def _ask_about_classes(self, text: str, answers: list[Answer]) -> None:
        self.reading.ask("classes", text, text, answers)

    def _require_period(self, layout: Layout) -> None:
        """For trips with nothing inside them that is for the period."""
        place, periods, key = layout.place, self.reading.periods, layout.vehicles or "demand"
        name = f"{place.stem} {place.layer or ''}"
        is_for_it = any(set(words_of(x)) <= set(words_of(name)) for x in periods)
        is_known = (x := self.finder.name_of(place)) and x.period
        if not periods or is_for_it or is_known or rows.policy(layout) == rows.ALL:
            return
        if is_for_others(place.layer or place.stem, self.reading):
            raise InputError(
                f"{place} is named for another period than {periods[0]}. Give the trips for that, "
                f"or if these are meant, say so with --rows {key}={rows.ALL}."
            )
        if place.is_found:
            others = self.finder.other_demands()
            fitting = (x for x in others if not is_for_others(x.layer or x.stem, self.reading))
            answers = [answer("", table={key: self.finder.label(x)}) for x in fitting]
            answers.append(answer(f"all of it is for {periods[0]}", rows={key: rows.ALL}))
            text = f"{place} has nothing that is named for {periods[0]}. Which trips are for it?"
            self.reading.ask("period", key, text, answers)


def _ends(columns: Columns) -> tuple[tuple[AnyArray, AnyArray], tuple[IntArray, IntArray]]:
    found = [x for x in map(columns.find, _ENDS) if x]
    for column in found:
        columns.use(column)
    (origins, starts), (destinations, ends) = (columns.table.distinct_ids(x.at) for x in found)
    return (origins, destinations), (starts, ends)


def _identity(place: Place) -> object:
    if place.file is None:
        return id(place.frame)
    return os.path.realpath(place.file), (place.layer or "").partition(":")[0].lower()


def _cells(demand: Demand) -> tuple[np.ndarray, ...]:
    return demand.zones[demand.origins], demand.zones[demand.destinations], demand.trips


def _rows_of(name: str, column: Column, columns: Columns) -> np.ndarray:
    return columns.table.mapped(
        column.at, lambda x: key_of(x) in columns.layout.classes[name], bool
    )


def _refuse_skim(layout: Layout) -> None:
    place = layout.place
    name = (place.layer or place.stem).partition(":")[0]
    is_among_skims = {"skim", "skims"} & {*words_of(place.stem)}
    is_skims = is_skim(name) or (is_among_skims and not {*words_of(name)} & {"trips", "demand"})
    if is_skims and rows.policy(layout) != rows.ALL:
        raise InputError(
            f"{place}: by its name this is a skim, of times, distances or costs. Give a matrix of "
            f"trips. If it is one, say so with --rows {layout.vehicles or 'demand'}={rows.ALL}."
        )
