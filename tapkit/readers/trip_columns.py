"""Which column of a long list holds the trips of a class, in a period."""

import functools
import re
from collections.abc import Iterable, Sequence

import attrs

from tapkit.readers.brackets import CAR_UNITS, HOURLY, VEHICLES, per_period, says_more
from tapkit.readers.reading import Reading
from tapkit.readers.roles import PAIRS
from tapkit.readers.units import LENGTH_WORDS, TIME_WORDS
from tapkit.tables.titles import (
    PERIODS,
    bracketed,
    for_period,
    in_full,
    is_bracketed_for,
    normalised,
    words_of,
)

_USUAL = PAIRS.names["trips"]
_WITH_A_ROLE = {normalised(title) for titles in PAIRS.names.values() for title in titles}
_OF_TRIPS = {*VEHICLES, *HOURLY, *CAR_UNITS, *PERIODS, "day"}


@attrs.frozen
class TripColumns:
    titles: Sequence[str]  # of the list
    period: str  # blank if none is named

    @functools.cached_property
    def passed_over(self) -> set[str]:
        return {x for x in self.titles if self._is_not_trips(x) or self._yields_to_a_bare_twin(x)}

    def candidates(self, name: str | None, *, by_column: bool = False) -> list[str]:
        """The best first. Unless columns tell classes apart, a class's name may head a toll."""
        usual = [*self._timed(None), *_USUAL]
        if not name:
            return usual
        general = _general(name)
        return [*self._timed(name), *((*general, *usual) if by_column else (*usual, *general))]

    def of_class(self, name: str) -> int | None:
        """The position of the column with its name."""
        return next(iter(self.contenders(name)), None)

    def contenders(self, name: str) -> list[int]:
        """The positions that fit a class's name best, and equally well."""
        wanted = *self._timed(name), *_general(name)
        return next(filter(None, (self._positions([x]) for x in wanted)), [])

    def timed(self, names: Iterable[str | None]) -> list[int]:
        """The positions of the columns for the period: of these classes, or of none."""
        return self._positions(x for name in (None, *names) for x in self._timed(name))

    def untimed(self, names: Sequence[str]) -> list[int]:
        return self._positions([*_USUAL, *(x for name in names for x in _general(name))])

    def by_period(self, names: Sequence[str]) -> dict[str, list[int]]:
        """`timed`, for each of the usual periods that has any."""
        periods = (x for x in PERIODS if x not in map(str.lower, names))  # a class may be ev
        found = {x: attrs.evolve(self, period=x).timed(names) for x in periods}
        return {period: positions for period, positions in found.items() if positions}

    @functools.cached_property
    def _by_key(self) -> dict[str, list[int]]:
        layout = attrs.evolve(PAIRS, passed_over=self.passed_over, period=self.period)
        return layout.positions_by_key(self.titles)

    @functools.cached_property
    def _usual_units(self) -> set[str]:
        return {bracketed(title).lower() for title in self.titles if is_usual(title)}

    def _is_not_trips(self, title: str) -> bool:
        """A share, price, length or time, or an unknown unit that no usual column has."""
        if normalised(title) in _WITH_A_ROLE:
            return False
        is_unlike = bool(self._usual_units) and bracketed(title).lower() not in self._usual_units
        is_unknown = says_more(title, _OF_TRIPS, self.period)
        return is_another_measure(title) or (is_unlike and is_unknown)

    def _yields_to_a_bare_twin(self, title: str) -> bool:
        if not bracketed(title) or is_bracketed_for(title, self.period):
            return False
        may_be_trips = is_usual(title) or normalised(title) not in _WITH_A_ROLE
        return may_be_trips and normalised(title) in map(in_full, self.titles)

    def _positions(self, wanted: Iterable[str]) -> list[int]:
        return [at for key in map(normalised, wanted) for at in self._by_key.get(key, ())]

    def _timed(self, name: str | None) -> list[str]:
        if not self.period:
            return []
        usual = for_period(_USUAL, self.period)
        if not name:
            return [*usual, self.period]
        return [*for_period(_general(name), self.period), *for_period(usual, name)]


def is_usual(title: str) -> bool:
    return normalised(title) in map(normalised, _USUAL)


def is_another_measure(title: str) -> bool:
    unit = bracketed(title).strip().lower()
    return unit in LENGTH_WORDS or unit in TIME_WORDS or bool(re.search("[%$€£]", title))


def doubt_unit(place: str, title: str, reading: Reading, *, is_of_a_class: bool) -> None:
    """Car units are right for a plain demand, but a class's `pce` would count them twice."""
    known = per_period(reading.period_hours) | (set() if is_of_a_class else CAR_UNITS)
    if says_more(title, known, reading.period_name):
        reading.warn(
            f"{place}: {title} is read as vehicles, with no regard to its brackets. If it is in "
            "another unit, convert it, or scale all the demand with --demand-scale."
        )
    elif is_of_a_class and CAR_UNITS.intersection(words_of(title)):
        reading.warn(f"{place}: {title} is read as vehicles. If it is in car units, convert it.")


def _general(name: str) -> list[str]:
    return [*for_period(_USUAL, name), name, f"{name}s"]
