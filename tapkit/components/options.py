"""A component's options: the init fields of its attrs class."""

import math
from collections.abc import Sequence
from typing import Any, TypeVar, cast

import attrs

from tapkit.errors import InputError, suggest
from tapkit.options import Option, field_of, kind_of, options_of

_T = TypeVar("_T")


def option(
    default: _T,
    help: str,
    *,
    low: float = -math.inf,
    high: float = math.inf,
    choices: Sequence[_T] = (),
) -> _T:
    """Declare an option of a component, as a field of its attrs class.

        weight: float = tapkit.option(0.5, "The last target's share.", low=0, high=1)

    Users set it as `name:weight=0.7`, and `tapkit plugins name` shows the help. A value outside
    `low` and `high`, or not among the `choices`, is refused.
    """
    declared = Option(kind_of(default), help, default, low, high, choices)

    def validate(_component: object, field: "attrs.Attribute[Any]", value: Any) -> None:
        if not (value is None and default is None):
            declared.check(field.name, value)

    return cast(_T, field_of(declared, validate))


def parse_options(component: type, text: str) -> dict[str, Any]:
    """Turn `key=value,key=value` into arguments for the class."""
    options = options_of(component)
    values: dict[str, Any] = {}
    for setting in filter(str.strip, text.split(",")):
        key, equals, value = (part.strip() for part in setting.partition("="))
        key = key.replace("-", "_") if equals else key
        if not options:
            raise InputError(f"unknown option '{key}'. It takes no options.")
        if not equals:
            raise InputError(f"write '{key}' as key=value. Its options: {', '.join(options)}.")
        if key not in options:
            raise InputError(f"unknown option '{key}'. {suggest(key, options)}")
        if key in values:
            raise InputError(f"{key} is given twice. Give it once.")
        values[key] = options[key].parse(key, value)
    return values
