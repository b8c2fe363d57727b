"""Groups of flags, so that commands which share flags declare them once."""

import functools
import inspect
from collections.abc import Callable
from typing import Any, TypeVar

import attrs

_T = TypeVar("_T")


def with_groups(command: Callable[..., _T]) -> Callable[..., _T]:
    """Show typer the fields of each attrs-class parameter, and hand the command the instance."""
    parameters = inspect.signature(command).parameters.values()
    groups = {each.name: each.annotation for each in parameters if attrs.has(each.annotation)}
    flat = [
        part.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for each in parameters
        for part in (_fields(each.annotation) if each.name in groups else [each])
    ]

    @functools.wraps(command)
    def grouped(**values: Any) -> _T:
        for name, group in groups.items():
            values[name] = group(**{each.name: values.pop(each.name) for each in _fields(group)})
        return command(**values)

    grouped.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    grouped.__annotations__ = {each.name: each.annotation for each in flat}
    return grouped


def _fields(group: type) -> list[inspect.Parameter]:
    return list(inspect.signature(group).parameters.values())


def given(*groups: Any, **more: Any) -> dict[str, Any]:
    """The flags that the user gave."""
    flags = {name: value for group in groups for name, value in attrs.asdict(group).items()}
    return {name: value for name, value in (flags | more).items() if value is not None}
