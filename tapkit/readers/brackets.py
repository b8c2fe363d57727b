"""Whether a title's brackets say more than its reader takes into account."""

import re
from collections.abc import Collection

from tapkit.readers.roles import titles
from tapkit.tables.titles import PERIODS, bracketed, words_of

_CLOCK = r"\d\d?([:.h]?\d\d)?( ?[ap]m)?"
_HOURS = rf"{_CLOCK} ?(-|–|to) ?{_CLOCK}|\d\d?([:h]\d\d| ?[ap]m)"
_YEARS = r"(19|20)\d\d([/–-]\d\d(\d\d)?)?"
_WHEN = re.compile(rf"\b({_YEARS}|{_HOURS})\b|^\d\d?$")  # a lone number counts the periods
_SCALE = re.compile(r"\d+|%|(ten|hundred|thousand|million)(th)?s?")
VEHICLES = set(titles("trip trips veh vehs vehicle vehicles per"))
CAR_UNITS = set(titles("pcu pcus pce pces pc"))
HOURLY = set(titles("h hr hour vph vehh pcuh pcph"))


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
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", bracketed(title)).lower()
    return set(re.findall(r"[^\W\d_]+|\d+|%", _WHEN.sub(" ", spaced)))
