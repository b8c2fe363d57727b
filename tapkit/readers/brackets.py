"""Whether a title's brackets say more than its reader takes into account."""

import re
from collections.abc import Collection

from tapkit.readers.roles import titles
from tapkit.tables.titles import PERIODS, WHEN, bracketed, tokens_of, words_of

_SCALE = re.compile(r"\d+|%|(ten|hundred|thousand|million)(th)?s?")
VEHICLES = set(titles("trip trips veh vehs vehicle vehicles per"))
CAR_UNITS = set(titles("pcu pcus pce pces pc pcuh pcph"))
HOURLY = set(titles("h hr hour vph vehh"))


def says_more(title: str, known: Collection[str], period: str) -> bool:
    """More than these words, and than when its figures hold."""
    times = words_of(period) or PERIODS
    return bool(_said(title) - {*known, *times, "peak", "period"})


def has_scale(title: str) -> bool:
    return any(map(_SCALE.fullmatch, _said(title)))


def per_period(hours: float | None) -> set[str]:
    """The words for vehicles in a period of this length, which is an hour if none is given."""
    return VEHICLES | HOURLY if hours in (None, 1) else VEHICLES


def _said(title: str) -> set[str]:
    """Of a year or the hours, only am and pm are kept, since they may be another period's."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", bracketed(title)).lower()
    return tokens_of(WHEN.sub(lambda when: " ".join(re.findall("[ap]m", when[0])), spaced))
