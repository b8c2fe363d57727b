"""The words that files have for the units of length, speed and time."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence

from tapkit.tables.layout import SIDES
from tapkit.tables.titles import PERIODS, bracketed, bracketed_parts, unbracketed, words_of


def _spellings(units: Mapping[str, str]) -> dict[str, str]:
    return {word: unit for unit, words in units.items() for word in words.split()}


LENGTH_WORDS = _spellings(
    {
        "mile": "mile miles mi",
        "km": "km kilometer kilometers kilometre kilometres",
        "m": "m meter meters metre metres",
        "foot": "foot feet ft",
    }
)
SPEED_WORDS = _spellings({"mph": "mph mih mileh", "kmh": "kmh kph kmph kmhr", "m/s": "mps ms"})
TIME_WORDS = _spellings(
    {"s": "s sec secs second seconds", "min": "min mins minute minutes", "h": "h hr hrs hour hours"}
)
UNITS_BY_ROLE = {
    "free_flow_time": TIME_WORDS,
    "travel_time": TIME_WORDS,
    "length": LENGTH_WORDS,
    "speed": SPEED_WORDS,
}
_PEAK_HOUR = re.compile(r"(peak|pk)[\W_]?(hour|hr)s?", re.IGNORECASE)
_RATIO = re.compile(r"/|\bper\b", re.IGNORECASE)
_SOME_HOUR = re.compile(r"(?<=\w)(?<!\bin)(?<!decimal) (hour|hr|h)s?\b", re.IGNORECASE)
_FILLERS = {"per", "veh", "vehicle"}
_GLUED = re.compile(r"(?:length|distance|speed|time|fftt|penalty)(?!s$)(\w+)")  # not a plural


def unit_in_title(title: str, words: Mapping[str, str], period: str) -> str | None:
    """As in `length (ft)`, `length_ft_pm`, `speed_km_h`, `LENGTHFT` or `FEET`."""
    if words is TIME_WORDS:
        title = _without_times_of_day(title)
    skipped = {*SIDES, *PERIODS, *words_of(period)} - {*LENGTH_WORDS, *TIME_WORDS}
    phrases = _phrases(_without_period(title, period), skipped)
    return next(filter(None, (_unit_named(phrase, words) for phrase in phrases)), None)


def _without_period(title: str, period: str) -> str:
    """The h of a period `17h` is no unit. A period that is only a unit's word stays."""
    name = r"[\W_]*".join(re.findall(r"[^\W_]+", period))
    if not name or period.lower() in LENGTH_WORDS | TIME_WORDS:
        return title
    return re.sub(rf"(?<![a-z\d]){name}(?![a-z\d])", "", title, flags=re.IGNORECASE)


def _without_times_of_day(title: str) -> str:
    """A peak hour or a rush hour is not the unit of a time."""
    said = _PEAK_HOUR.sub("peak", bracketed(title))
    return f"{_PEAK_HOUR.sub('peak', unbracketed(title))}({_SOME_HOUR.sub('', said)})"


def _phrases(title: str, skipped: Collection[str]) -> Iterator[list[str]]:
    """The places where a unit may stand, the surest first."""

    def telling(text: str) -> list[str]:
        return [x for x in words_of(text) if x not in skipped]

    parts = bracketed_parts(title)
    yield from map(telling, parts)
    if len("".join(plain := telling(unbracketed(title)))) > 1:
        yield from (plain[-3:], plain[-2:], plain[-1:], _GLUED.findall(plain[-1]))
    # The last word of a ratio, such as min/km, is not its unit.
    yield from (telling(x)[-1:] for x in parts if not _RATIO.search(x))
    yield re.findall("kmph|kph|kmh|mph", title.lower())


def _unit_named(phrase: Sequence[str], words: Mapping[str, str]) -> str | None:
    """As by `km`, `miles per hour` or `s/veh`."""
    said = [x for x in phrase if x not in _FILLERS]
    short = [(LENGTH_WORDS | TIME_WORDS).get(x, x) for x in said]
    return words.get("".join(said)) or words.get("".join(short))


def with_units(names: tuple[str, ...], words: Mapping[str, str]) -> tuple[str, ...]:
    return tuple(f"{name}_{word}" for name in names for word in words)
