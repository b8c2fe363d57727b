"""Which of a file's matrices holds the trips of a class, in a period."""

import re
from collections.abc import Sequence

from tapkit.readers.sources import filler
from tapkit.tables.titles import distance_from, names_another_period


def likeliest_matrices(names: Sequence[str], period: str, class_name: str | None) -> list[str]:
    """The one that is surely meant, or else all of them, the likeliest first."""
    when, who = _words(period), _words(class_name or "")
    common = set.intersection(*map(_words, names))

    def may_be_something_else(name: str) -> bool:
        """As time_pm may, if it stands beside trips."""
        words = _words(name)
        rest = words - when - common - (who if who <= words else set())
        return not all(re.fullmatch(filler("demand"), word) for word in rest)

    own = [name for name in names if who <= _words(name)] or names
    timed = [name for name in own if when and when <= _words(name)]
    if len(timed) == 1 and not may_be_something_else(timed[0]):
        return timed

    def unlikeliness(name: str) -> tuple[int, ...]:
        is_amiss = names_another_period(name, period)
        return is_amiss, name not in own, may_be_something_else(name), distance_from(period, name)

    return sorted(names, key=unlikeliness)


def _words(name: str) -> set[str]:
    return set(re.findall(r"[^\W_]+", name.lower()))
