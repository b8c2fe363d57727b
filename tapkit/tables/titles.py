"""The parts of a column's title: its words, and what it has in brackets."""

import functools
import re

PERIODS = "am", "ip", "md", "pm", "ev", "op", "nt"


@functools.lru_cache(4096)
def normalised(title: str) -> str:
    """A title without its case, spacing, punctuation and bracketed unit."""
    return re.sub(r"(?<=.)[(\[].*[)\]]|[\W_]", "", title.lower())


def words_of(title: str) -> list[str]:
    return [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", title)]


def bracketed(title: str) -> str:
    match = re.search(r"(?<=.)[(\[](.*)[)\]]", title)
    return match[1] if match else ""


def has_words(text: str, words: str) -> bool:
    """Whole words, as `pm` is in `PM_peak` and `tripsPM`, but `ip` is not in `trips`."""
    whole, part = (
        " ".join(re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+|[^\W_]+", x)) for x in (text, words)
    )
    return f" {part} ".casefold() in f" {whole} ".casefold()
