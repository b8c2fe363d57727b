"""Flags that are made from declared options, and reach a command as one dict."""

import functools
import inspect
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any, TypeVar, get_args

import attrs
import typer

from tapkit.options import Option

_T = TypeVar("_T")
_METAVARS = {int: "N", float: "X", str: "NAME", Path: "FILE"}

Given = dict[str, Any]  # only the flags that the user gave


@attrs.frozen(eq=False)
class Group:
    """Annotate a command's parameter as `Annotated[Given, Group(options)]`."""

    options: Mapping[str, Option]


def flag(group: str, help: str, *names: str, **more: Any) -> Any:
    return typer.Option(*names, help=help, rich_help_panel=group, show_default=False, **more)


def with_groups(command: Callable[..., _T]) -> Callable[..., _T]:
    """Show typer a parameter for each option of each group."""
    groups: dict[str, Group] = {}
    flat: list[inspect.Parameter] = []
    for each in inspect.signature(command).parameters.values():
        if isinstance(group := get_args(each.annotation)[-1], Group):
            groups[each.name] = group
            flat += [_parameter(name, option) for name, option in group.options.items()]
        else:
            flat.append(each.replace(kind=inspect.Parameter.KEYWORD_ONLY))

    @functools.wraps(command)
    def grouped(**values: Any) -> _T:
        for name, group in groups.items():
            flags = {key: values.pop(key) for key in group.options}
            values[name] = {key: value for key, value in flags.items() if value is not None}
        return command(**values)

    grouped.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    grouped.__annotations__ = {each.name: each.annotation for each in flat}
    return grouped


def _parameter(name: str, option: Option) -> inspect.Parameter:
    names = filter(None, ("--" + name.replace("_", "-"), option.short))
    help = option.description + (" May repeat." if option.repeats else "")
    metavar = option.metavar or _METAVARS.get(option.kind)
    kind: Any = list[option.kind] if option.repeats else option.kind  # type: ignore[name-defined]
    annotation = Annotated[kind | None, flag(option.group, help, *names, metavar=metavar)]
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )
