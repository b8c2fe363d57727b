"""Which column of a long list holds the trips of a class, in a period."""

import functools
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

import attrs

from tapkit.readers.roles import PAIRS, for_period
from tapkit.readers.units import LENGTH_WORDS, TIME_WORDS
from tapkit.tables.titles import PERIODS, bracketed, normalised

_USUAL = PAIRS.names["trips"]
_WITH_A_ROLE = {normalised(title) for titles in PAIRS.names.values() for title in titles}
_OF_TRIPS = re.compile(r"(trips?|vehs?|vehicles?|vph|pc[ue]s?)?(per)?(h|hr|hour|day|period)?")
_WHEN = re.compile(r"\d\d?(:?\d\d)? ?[-–] ?\d\d?(:?\d\d)?|(19|20)\d\d")  # hours, or a year
_SCALED = re.compile(r"000|[x×*] ?10|10\^|hundred|thousand|million|%|^(k|m|100s?)$")


@attrs.frozen
class TripColumns:
    titles: Sequence[str]  # of the list
    period: str  # blank if none is named

    @functools.cached_property
    def passed_over(self) -> set[str]:
        """Other measures, and the worse of titles that differ in their brackets alone."""
        others, alike = self._other_measures(), defaultdict(list)
        for title in self.titles:
            if title not in others and (is_usual(title) or normalised(title) not in _WITH_A_ROLE):
                alike[normalised(title)].append(title)
        for titles in alike.values():
            timed = [
                x for x in titles if self.period and bracketed(x).lower() == self.period.lower()
            ]
            best = timed or [x for x in titles if not bracketed(x)] or titles
            others |= {*titles} - {*best}
        return others

    def _other_measures(self) -> set[str]:
        """Shares, prices, lengths and times, and any unknown unit beside a usual column."""
        has_usual = any(map(is_usual, self.titles))
        return {
            title
            for title in self.titles
            if normalised(title) not in _WITH_A_ROLE
            and (is_another_measure(title) or (has_usual and not _counts_trips(title)))
        }

    def candidates(self, name: str | None, *, by_column: bool = False) -> list[str]:
        """The best first. Unless columns tell classes apart, a class's name may head a toll."""
        usual = [*self._timed(None), *_USUAL]
        if not name:
            return usual
        general = _general(name)
        return [*self._timed(name), *((*general, *usual) if by_column else (*usual, *general))]

    def of_class(self, name: str) -> int | None:
        """The position of the column with its name."""
        return next(iter(self._positions([*self._timed(name), *_general(name)])), None)

    def timed(self, names: Iterable[str | None]) -> list[int]:
        """The positions of the columns for the period: of these classes, or of none."""
        return self._positions(x for name in (None, *names) for x in self._timed(name))

    def untimed(self, names: Sequence[str]) -> list[int]:
        return self._positions([*_USUAL, *(x for name in names for x in _general(name))])

    def by_period(self, names: Sequence[str]) -> dict[str, list[int]]:
        """`timed`, for each of the usual periods that has any."""
        found = {x: attrs.evolve(self, period=x).timed(names) for x in PERIODS}
        return {period: positions for period, positions in found.items() if positions}

    def _positions(self, wanted: Iterable[str]) -> list[int]:
        own = {normalised(x): at for at, x in enumerate(self.titles) if x not in self.passed_over}
        return [own[key] for key in map(normalised, wanted) if key in own]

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


def may_not_be_vehicles(title: str) -> bool:
    """Car units are right for a plain demand, but a class's `pce` would count them twice."""
    unit = bracketed(title).lower()
    if _SCALED.search(_WHEN.sub("", unit)):
        return True
    return not is_usual(title) and (unit.startswith("pc") or not _counts_trips(title))


def _counts_trips(title: str) -> bool:
    """Its brackets are empty, or hold a unit of trips, a period, a year or hours."""
    unit = normalised(_WHEN.sub("", bracketed(title)))
    return unit in PERIODS or bool(_OF_TRIPS.fullmatch(unit))


def _general(name: str) -> list[str]:
    return [*for_period(_USUAL, name), name]
