"""The options of `read_problem`. Each is also a flag, and a key of scenario files."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from tapkit.errors import InputError, suggest
from tapkit.options import FINITE, Option, field_of, options_of

KM_PER_LENGTH = {"mile": 1.609344, "km": 1.0, "m": 0.001, "foot": 0.0003048}
KMH_PER_SPEED = {"mph": 1.609344, "kmh": 1.0}
ANY_USE = "any"


def _validate(_: object, field: "attrs.Attribute[Any]", value: Any) -> None:
    if value is None:
        return
    option, name = field.metadata[Option], f"The {field.name.replace('_', ' ')}"
    if option.kind is not float and not isinstance(value, str | os.PathLike):
        raise InputError(f"{name} is {value!r}. Give it as text.")
    option.check(name, value)


def _number(group: str, help: str) -> Any:
    return field_of(Option(float, help, low=0, high=FINITE, group=group), _validate)


def _word(group: str, help: str, *choices: str) -> Any:
    return field_of(Option(str, help, choices=choices, group=group), _validate)


def _file(group: str, help: str) -> Any:
    return field_of(Option(Path, help, group=group), _validate)


@attrs.frozen(kw_only=True)
class Options:
    """None leaves a matter to the files."""

    toll_factor: float | None = _number(
        "Problem", "The time that one unit of toll is worth. Default: the file's, or else 0."
    )
    distance_factor: float | None = _number(
        "Problem", "The time that one unit of length is worth. Default: the file's, or else 0."
    )
    demand_scale: float | None = _number("Problem", "Multiply all trips by this number.")
    delay: str | None = _word("Problem", "Give every link this delay function.")
    alpha: float | None = _number("Problem", "Give every link this alpha.")
    beta: float | None = _number("Problem", "Give every link this beta.")
    use: str | None = _word(
        "Problem",
        "The word in allowed_uses that admits the trips, where there are no classes. "
        f"'{ANY_USE}' opens every link. Default: car.",
    )
    centroids: str | None = _word(
        "Problem", "Whether trips may pass through zones.", "open", "closed"
    )
    turns: str | os.PathLike[str] | None = _file(
        "Problem", "A CSV file of turn penalties and bans."
    )

    encoding: str | None = _word("Text", "The code page of files that are not Unicode.")
    decimal: str | None = _word(
        "Text", "The decimal mark, for files that leave it in doubt.", "point", "comma"
    )

    capacity_per: str | None = _word(
        "GMNS", "Whether a capacity is for one lane or for the whole link.", "lane", "link"
    )
    period_hours: float | None = _number("GMNS", "How many hours the demand covers.")
    plf: float | None = _number("GMNS", "Give every link this peak load factor.")
    default_capacity: float | None = _number("GMNS", "The capacity of links with a blank or 0.")
    default_speed: float | None = _number("GMNS", "The speed of links with a blank or 0.")
    time_from: str | None = _word(
        "GMNS", "Take free-flow times from their column, or from length / speed.", "column", "speed"
    )
    length_unit: str | None = _word("GMNS", "The unit of lengths.", *KM_PER_LENGTH)
    speed_unit: str | None = _word("GMNS", "The unit of speeds.", *KMH_PER_SPEED)
    links: str | None = _word(
        "GMNS", "Read every row this way, whatever its directed column says.", "one-way", "two-way"
    )
    zones: str | None = _word(
        "GMNS", "The column of node.csv that the demand's zones refer to.", "zone-id", "node-id"
    )
    movements: str | None = _word(
        "GMNS",
        "Apply movement.csv. Its penalties are seconds; or, as in TAPLite, 10 or more is a ban; "
        "or only the listed turns are allowed.",
        "seconds",
        "taplite",
        "listed-only",
    )

    @encoding.validator
    def _known_encoding(self, _: object, name: str | None) -> None:
        try:
            "a".encode(name or "utf-8")
        except (LookupError, ValueError):
            raise InputError(f"Unknown encoding '{name}'. Give one such as cp1250.") from None


READING_OPTIONS = options_of(Options)


def options_from(*layers: Mapping[str, Any]) -> Options:
    """Each layer overrides the ones before it."""
    values = {key: value for layer in layers for key, value in layer.items() if value is not None}
    for key in values.keys() - READING_OPTIONS.keys():
        raise InputError(f"Unknown option '{key}'. {suggest(key, READING_OPTIONS)}")
    return Options(**values)
