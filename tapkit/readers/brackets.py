"""Whether a title's brackets say more than its reader takes into account."""

import re
from collections.abc import Collection

from tapkit.readers.roles import titles
from tapkit.tables.titles import PERIODS, bracketed, words_of

_CLOCK = r"\d\d?([:.h]?\d\d)?( ?[ap]m)?"
_HOURS = rf"{_CLOCK} ?(-|–|to) ?{_CLOCK}|\d\d?([:.h]\d\d| ?[ap]m)"
_YEARS = r"(19|20)\d\d([/–-]\d\d(\d\d)?)?"
_WHEN = re.compile(rf"\b({_YEARS}|{_HOURS})\b|^\d\d?$")  # a lone number counts the periods
_OF_TIME = {*PERIODS, "peak", "period"}
VEHICLES = set(titles("trip trips veh vehs vehicle vehicles vph per h hr hour day"))
CAR_UNITS = {"pcu", "pcus", "pce", "pces"}


def says_more(title: str, known: Collection[str], period: str) -> bool:
    """More than these words, and than when its figures hold."""
    said = re.findall(r"[^\W\d_]+|\d+|%", _WHEN.sub(" ", bracketed(title).lower()))
    return bool(set(said) - {*known, *_OF_TIME, *words_of(period)})
