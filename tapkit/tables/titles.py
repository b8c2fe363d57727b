"""The parts of a column's title: its words, and what it has in brackets."""

import functools
import re
from collections.abc import Sequence

PERIODS = "am", "ip", "md", "pm", "ev", "op", "nt"
_CLOCK = r"\d\d?([:.h]?\d\d)?( ?[ap]m)?"
_HOURS = rf"{_CLOCK} ?(-|–|to) ?{_CLOCK}|\d\d?([:h]\d\d| ?[ap]m)"
_YEARS = r"(19|20)\d\d([/–-]\d\d(\d\d)?)?"
WHEN = re.compile(rf"\b({_YEARS}|{_HOURS})\b|^\d\d?$")  # a lone number counts the periods
_AROUND_A_PERIOD = {"peak", "period", "hour", "hr", "h", "per", "veh", "vph", "pcu"}
_BRACKETS = re.compile(r"(?<=.)[(\[](.*)[)\]]", re.DOTALL)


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
    """As `cap (PM peak)` and `cap (PM, per lane)` are for pm, but not `cap (AM/PM)` or `(PM %)`."""
    wanted = tokens_of(period)
    parts = map(str.lower, bracketed_parts(title))
    timeless = parts if any(map(str.isdigit, period)) else (WHEN.sub(" ", x) for x in parts)
    return bool(wanted) and any(
        wanted <= tokens_of(part) <= wanted | _AROUND_A_PERIOD or in_full(part) == in_full(period)
        for part in timeless
    )


def tokens_of(text: str) -> set[str]:
    """Its words in any script, its numbers, and any sign for a share."""
    return set(re.findall(r"[^\W\d_]+|\d+|%", text.lower()))


def other_periods(period: str) -> list[str]:
    """The usual ones that it rules out. A name such as `morning` rules out none."""
    others = [x for x in PERIODS if not has_words(period, x)]
    return others if len(others) < len(PERIODS) else []


def names_another_period(text: str, period: str, but: str = "") -> bool:
    """And not this one. The word `but` is not taken for a period."""
    others = (x for x in other_periods(period) if x != but.lower())
    return not has_words(text, period) and any(has_words(text, x) for x in others)


def distance_from(period: str, name: str) -> int:
    """A key that sorts the names for this period first, and those for another last."""
    return names_another_period(name, period) - has_words(name, period)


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
