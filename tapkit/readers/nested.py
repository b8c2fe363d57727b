"""Values that the parsers of TOML and YAML let through, though nothing else can handle them."""

from tapkit.options import FINITE

UNREADABLE_VALUE = "a value is nested too deeply, is too large, or is malformed. Write it plainly."
_DEEPEST = 50
_MOST_VALUES = 1_000_000  # a few lines of YAML can refer to billions


def require_plain(document: object) -> None:
    """Raises a ValueError, as the parsers themselves do for a number of thousands of digits."""
    waiting, count = [(document, 0)], 0
    while waiting:
        value, depth = waiting.pop()
        if isinstance(value, list | tuple | set | dict):
            parts = [*value, *value.values()] if isinstance(value, dict) else value
            waiting += [(each, depth + 1) for each in parts]
            count += len(parts)
        is_vast = isinstance(value, int) and abs(value) > FINITE
        has_null = isinstance(value, str) and "\0" in value
        if is_vast or has_null or depth > _DEEPEST or count > _MOST_VALUES:
            raise ValueError(UNREADABLE_VALUE)
