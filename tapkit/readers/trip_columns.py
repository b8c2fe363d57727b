"""Which column of a long list holds the trips of a class, in a period."""

import re
from collections.abc import Iterable, Sequence

import attrs

from tapkit.readers.roles import PAIRS, for_period
from tapkit.readers.units import LENGTH_WORDS, TIME_WORDS, bracketed
from tapkit.tables.layout import normalised

_USUAL = PAIRS.names["trips"]
_PERIODS = "am", "ip", "md", "pm", "ev", "op", "nt"


@attrs.frozen
class TripColumns:
    titles: Sequence[str]  # of the list
    period: str  # blank if none is named

    def candidates(self, name: str | None, *, is_shared: bool) -> list[str]:
        """The best first. In a class's own list, its name may head a toll, so it comes last."""
        usual = [*self._timed(None), *_USUAL]
        if not name:
            return usual
        general = self._general(name)
        return [*self._timed(name), *((*general, *usual) if is_shared else (*usual, *general))]

    def of_class(self, name: str) -> int | None:
        """The position of the column with its name."""
        keys = list(map(normalised, self.titles))
        own = map(normalised, (*self._timed(name), *self._general(name)))
        return next((keys.index(key) for key in own if key in keys), None)

    def is_timed(self, at: int, name: str | None) -> bool:
        """Whether this column is for the period."""
        return normalised(self.titles[at]) in map(normalised, self._timed(name) + self._timed(None))

    def of_other_periods(self, name: str | None) -> list[int]:
        others = (attrs.evolve(self, period=x) for x in _PERIODS if x != self.period.lower())
        keys = {normalised(title) for each in others for title in each._timed(name)}
        return [at for at, title in enumerate(self.titles) if normalised(title) in keys]

    def _general(self, name: str) -> list[str]:
        return self._of_trips([*for_period(_USUAL, name), name])

    def _timed(self, name: str | None) -> list[str]:
        if not self.period:
            return []
        usual = for_period(_USUAL, self.period)
        if not name:
            return self._of_trips([*usual, self.period])
        named = for_period([*for_period(_USUAL, name), name], self.period)
        return self._of_trips([*named, *for_period(usual, name)])

    def _of_trips(self, wanted: Iterable[str]) -> list[str]:
        """Without those that this list gives to a share, a price, a length or a time."""
        other = {normalised(title) for title in self.titles if _is_another_measure(title)}
        other -= {normalised(title) for title in self.titles if not _is_another_measure(title)}
        return [title for title in wanted if normalised(title) not in other]


def _is_another_measure(title: str) -> bool:
    unit = bracketed(title).strip().lower()
    return unit in LENGTH_WORDS or unit in TIME_WORDS or bool(re.search("[%$€£]", title))
