"""The words that files have for the units of length, speed and time."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence

from tapkit.tables.layout import SIDES
from tapkit.tables.titles import PERIODS, bracketed_parts, unbracketed, words_of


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
_PEAK_HOUR = re.compile(r"(peak|pk)[\W_]?(hour|hr)s?", re.IGNORECASE)
_RATIO = re.compile(r"/|\bper\b", re.IGNORECASE)
_TIME_OF_DAY = re.compile(r"(?<!\bin)(?<!decimal) (hour|hr|h)s?\b", re.IGNORECASE)  # rush hour
_FILLERS = {"per", "veh", "vehicle"}
_GLUED = re.compile(r"(?:length|distance|speed|time|fftt|penalty)(?!s$)(\w+)")  # not a plural


def unit_in_title(title: str, words: Mapping[str, str], period: str = "") -> str | None:
    """As in `length (ft)`, `length_ft_pm`, `speed_km_h`, `LENGTHFT` or `FEET`."""
    phrases = _phrases(_PEAK_HOUR.sub("peak", title), {*SIDES, *PERIODS, *words_of(period)})
    return next(filter(None, (_unit_named(phrase, words) for phrase in phrases)), None)


def _phrases(title: str, skipped: Collection[str]) -> Iterator[list[str]]:
    """The places where a unit may stand, the surest first."""

    def telling(text: str) -> list[str]:
        return [x for x in words_of(text) if x not in skipped]

    parts = [
        x for x in bracketed_parts(title) if _RATIO.search(x) or not _TIME_OF_DAY.search(x.strip())
    ]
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
