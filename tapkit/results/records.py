"""Typed records, to and from the plain data that JSON holds."""

import functools
from typing import TYPE_CHECKING, Any, TypeVar

import attrs

if TYPE_CHECKING:
    import cattrs

_Record = TypeVar("_Record")
_KINDS = {str: "text", int: "a whole number", float: "a number", bool: "true or false"}


def to_data(record: Any) -> dict[str, Any]:
    """An optional field that is None is left out."""
    return attrs.asdict(record, filter=lambda field, value: not (field.default is value is None))


def from_data(data: object, kind: type[_Record]) -> _Record:
    """Raises a ValueError that names the first key which is missing or of the wrong type."""
    import cattrs  # not needed to show help

    try:
        return _converter().structure(data, kind)
    except (cattrs.BaseValidationError, TypeError) as error:
        raise ValueError(cattrs.transform_error(error)[0].replace(" @ $.", " at ")) from error


@functools.cache
def _converter() -> "cattrs.Converter":
    import cattrs

    converter = cattrs.Converter()
    for kind in _KINDS:
        converter.register_structure_hook(kind, _strictly)
    return converter


def _strictly(value: object, kind: type) -> object:
    """By itself cattrs would convert anything, and so take null for the text "None"."""
    if kind is float and (isinstance(value, int) or value in ("Infinity", "-Infinity")):
        return float(value)
    if not isinstance(value, kind):
        raise TypeError(f"expected {_KINDS[kind]}")
    return value
