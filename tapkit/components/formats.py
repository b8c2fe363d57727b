"""Finding the table format for a file, and calling it with care."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from tapkit.components.choice import Choice
from tapkit.components.registry import OWN_DISTRIBUTION, Registry
from tapkit.components.roles import TABLE_FORMAT
from tapkit.errors import InputError, TapkitError


def table_formats(registry: Registry) -> list[Choice]:
    """The built-in ones first."""
    found = [each for each in registry.components if each.role == TABLE_FORMAT]
    found.sort(key=lambda each: each.distribution != OWN_DISTRIBUTION)
    return [registry.choose(TABLE_FORMAT, each.full_name) for each in found]


def suffixes_of(choice: Choice) -> list[str]:
    suffixes = getattr(choice.template, "suffixes", ())
    return [each.lower() for each in ([suffixes] if isinstance(suffixes, str) else suffixes)]


def format_for(path: Path, registry: Registry) -> Choice | None:
    name = path.name.lower()
    return next((x for x in table_formats(registry) if name.endswith(tuple(suffixes_of(x)))), None)


@contextmanager
def using(choice: Choice, path: Path, failure: str, note: Callable[[str], None]) -> Iterator[None]:
    """A library has many ways to say that a file is damaged. Its words fill the {} in `failure`."""
    try:
        with warnings.catch_warnings(record=True, action="always") as caught:
            yield
    except (TapkitError, MemoryError):
        raise
    except ImportError as error:
        extra = getattr(choice.template, "extra", None)
        raise InputError(
            f"{path}: the format '{choice.component.name}' needs {error.name or error}. Install "
            f"it{f', or the extra {extra!r}' if extra else ''}."
        ) from error
    except Exception as error:
        cause = str(error).rstrip(". ")[:300] or type(error).__name__
        raise InputError(f"{path}: {failure.format(cause)}") from error
    for each in caught:
        if issubclass(each.category, UserWarning | RuntimeWarning):
            note(f"{path}: {each.message}")
