"""The parts of a column's title: its words, and what it has in brackets."""

import functools
import re
from collections.abc import Sequence

PERIODS = "am", "ip", "md", "pm", "ev", "op", "nt"
_AROUND_A_PERIOD = re.compile(r"\b(peak|hour|hr|period|(19|20)\d\d)\b")
_BRACKETS = re.compile(r"(?<=.)[(\[](.*)[)\]]")


@functools.lru_cache(4096)
def normalised(title: str) -> str:
    """A title without its case, spacing, punctuation and bracketed unit."""
    return re.sub(r"[\W_]", "", unbracketed(title).lower())


def words_of(title: str) -> list[str]:
    return [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", title)]


def bracketed(title: str) -> str:
    match = _BRACKETS.search(title)
    return match[1] if match else ""


def bracketed_parts(title: str) -> list[str]:
    return re.split(r"[()\[\],;]", bracketed(title))


def unbracketed(title: str) -> str:
    return _BRACKETS.sub("", title)


def in_full(title: str) -> str:
    """As `normalised`, but with all that tells one column from another."""
    return re.sub(r"[^\w%$€£]|_", "", (unbracketed(title) + bracketed(title)).lower())


def for_period(names: Sequence[str], period: str) -> list[str]:
    return [*(f"{x}_{period}" for x in names), *(f"{period}_{x}" for x in names)]


def is_bracketed_for(title: str, period: str) -> bool:
    """As `cap (PM peak)` and `cap (PM, veh/h)` are for pm, but not `cap (AM/PM)` or `(PM %)`."""
    return bool(period) and _gist(period) in map(_gist, bracketed_parts(title))


def other_periods(period: str) -> list[str]:
    """The usual ones that it rules out. A name such as `morning` rules out none."""
    others = [x for x in PERIODS if not has_words(period, x)]
    return others if len(others) < len(PERIODS) else []


def _gist(period: str) -> str:
    return in_full(_AROUND_A_PERIOD.sub("", period.lower().replace("_", " "))) or in_full(period)


def keys_of(title: str, period: str) -> list[str]:
    """What a title is found by. For pm, `cap (PM)` is `cap_pm` too, and `cap (AM)` is nothing."""
    key = normalised(title)
    if not (period and bracketed(title)):
        return [key]
    if is_bracketed_for(title, period):
        return [key + normalised(period), normalised(period) + key, key]
    return [] if any(is_bracketed_for(title, x) for x in other_periods(period)) else [key]


def has_words(text: str, words: str) -> bool:
    """Whole words, as `pm` is in `PM_peak` and `tripsPM`, but `ip` is not in `trips`."""
    whole, part = (
        " ".join(re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+|[^\W_]+", x)) for x in (text, words)
    )
    return f" {part} ".casefold() in f" {whole} ".casefold()
