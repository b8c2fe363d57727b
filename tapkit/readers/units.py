"""The words that files have for the units of length, speed and time."""

import re
from collections.abc import Mapping

from tapkit.tables.layout import SIDES
from tapkit.tables.titles import bracketed, normalised, words_of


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
SPEED_WORDS = _spellings({"mph": "mph mih", "kmh": "kmh kph kmph kmhr", "m/s": "mps ms"})
TIME_WORDS = _spellings(
    {"s": "s sec secs second seconds", "min": "min mins minute minutes", "h": "h hr hrs hour hours"}
)


def unit_in_title(title: str, words: Mapping[str, str]) -> str | None:
    """As in `length (ft)`, `length_ft` or `FEET`."""
    plain = [word for word in words_of(title) if word not in SIDES]
    last = plain[-1:] if len("".join(plain)) > 1 else []
    stated = re.sub(r"(per)?veh(icle)?$", "", normalised(bracketed(title)))  # as in s/veh
    return next((words[x] for x in (stated, *last) if x in words), None)


def with_units(names: tuple[str, ...], words: Mapping[str, str]) -> tuple[str, ...]:
    return tuple(f"{name}_{word}" for name in names for word in words)
