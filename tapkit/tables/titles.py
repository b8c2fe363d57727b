"""The parts of a column's title: its words, and what it has in brackets."""

import functools
import re

PERIODS = "am", "ip", "md", "pm", "ev", "op", "nt"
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


def unbracketed(title: str) -> str:
    return _BRACKETS.sub("", title)


def in_full(title: str) -> str:
    """As `normalised`, but with all that tells one column from another."""
    return re.sub(r"[^\w%$€£]|_", "", (unbracketed(title) + bracketed(title)).lower())


def is_bracketed_for(title: str, period: str) -> bool:
    """As `cap (PM peak)` is for pm, but `cap (AM and PM)` is not."""
    said = bracketed(title)
    return bool(period) and has_words(said, period) and not names_another_period(said, period)


def names_another_period(text: str, period: str) -> bool:
    return any(has_words(text, x) and not has_words(period, x) for x in PERIODS)


def keys_of(title: str, period: str) -> list[str]:
    """What a title is found by. For pm, `cap (PM)` is `cap_pm` too, and `cap (AM)` is nothing."""
    key = normalised(title)
    if not (period and bracketed(title)):
        return [key]
    if is_bracketed_for(title, period):
        return [key + normalised(period), normalised(period) + key, key]
    return [] if names_another_period(bracketed(title), period) else [key]


def has_words(text: str, words: str) -> bool:
    """Whole words, as `pm` is in `PM_peak` and `tripsPM`, but `ip` is not in `trips`."""
    whole, part = (
        " ".join(re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+|[^\W_]+", x)) for x in (text, words)
    )
    return f" {part} ".casefold() in f" {whole} ".casefold()
