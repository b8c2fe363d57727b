"""A component's options: the init fields of its attrs class."""

import math
from collections.abc import Sequence
from typing import Any, TypeVar

import attrs

from tapkit.errors import InputError, suggest

_T = TypeVar("_T")
_YES_NO = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_KINDS = {bool: "true or false", int: "a whole number", float: "a number"}


def option(
    default: _T,
    help: str,
    *,
    low: float = -math.inf,
    high: float = math.inf,
    choices: Sequence[_T] = (),
) -> _T:
    """An attrs field that users can set as `name:key=value`, within bounds or among choices."""

    bounded = (low, high) != (-math.inf, math.inf)
    allowed = f" A number {_range(low, high)}." if bounded else ""
    allowed += f" One of: {', '.join(map(str, choices))}." if choices else ""

    def validate(_component: object, field: "attrs.Attribute[Any]", value: Any) -> None:
        if choices and value not in choices:
            raise InputError(f"{field.name} is {value!r}. {suggest(str(value), map(str, choices))}")
        if isinstance(default, int | float) and not low <= value <= high:
            raise InputError(f"{field.name} is {value}. Give a number {_range(low, high)}.")

    return attrs.field(default=default, validator=validate, metadata={"help": help + allowed})


def _range(low: float, high: float) -> str:
    if high == math.inf:
        return f"of {low:g} or more"
    return f"of {high:g} or less" if low == -math.inf else f"from {low:g} to {high:g}"


@attrs.frozen
class Option:
    name: str
    default: Any
    help: str
    kind: type

    @property
    def shown_default(self) -> str:
        if self.default is attrs.NOTHING:
            return "required"
        return "made for each run" if hasattr(self.default, "factory") else str(self.default)

    def parse(self, text: str) -> Any:
        try:
            if self.kind is bool:
                return _YES_NO[text.lower()]
            if self.kind is int and float(text).is_integer():
                return int(float(text))
            return self.kind(text)
        except (KeyError, ValueError):
            raise InputError(f"{self.name} is '{text}'. Give {_KINDS[self.kind]}.") from None


def options_of(component: type) -> dict[str, Option]:
    return {
        field.alias: Option(
            field.alias, field.default, field.metadata.get("help", ""), _kind(field)
        )
        for field in _init_fields(component)
    }


def option_values(component: object) -> dict[str, Any]:
    return {field.alias: getattr(component, field.name) for field in _init_fields(type(component))}


def _init_fields(component: type) -> list[Any]:
    return (
        [field for field in attrs.fields(component) if field.init] if attrs.has(component) else []
    )


def _kind(field: "attrs.Attribute[Any]") -> type:
    """The annotation decides, so that `rate: float = 1` takes 0.5. It may be a string."""
    written = getattr(field.type, "__name__", str(field.type)).removesuffix(" | None")
    by_name = {kind.__name__: kind for kind in (*_KINDS, str)}
    return by_name.get(written) or by_name.get(type(field.default).__name__, str)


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
        values[key] = options[key].parse(value)
    return values
