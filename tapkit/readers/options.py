"""The options of `read_problem`. Each is also a flag, and a key of scenario files."""

import os
from collections.abc import Mapping
from typing import Any

import attrs

from tapkit.errors import InputError, suggest
from tapkit.model.faults import require_amount

KM_PER_LENGTH = {"mile": 1.609344, "km": 1.0, "m": 0.001, "foot": 0.0003048}
KMH_PER_SPEED = {"mph": 1.609344, "kmh": 1.0}
ANY_USE = "any"


def _option(kind: type, group: str, help: str, *choices: str) -> Any:
    def validate(_: object, field: "attrs.Attribute[Any]", value: Any) -> None:
        if value is None:
            return
        if kind is float:
            require_amount(field.name, value)
        elif not isinstance(value, str | os.PathLike):
            raise InputError(f"{field.name} is {value!r}. Give it as text.")
        elif choices and value not in choices:
            raise InputError(f"Unknown {field.name} '{value}'. {suggest(str(value), choices)}")

    about = {"kind": kind, "group": group, "help": help, "choices": choices}
    return attrs.field(default=None, validator=validate, metadata=about)


@attrs.frozen(kw_only=True)
class Options:
    """None leaves a matter to the files."""

    toll_factor: float | None = _option(
        float, "Problem", "Time per unit of toll. Default: the file's, else 0."
    )
    distance_factor: float | None = _option(
        float, "Problem", "Time per unit of length. Default: the file's, else 0."
    )
    demand_scale: float | None = _option(float, "Problem", "Multiply all trips.")
    delay: str | None = _option(str, "Problem", "The delay function of every link.")
    alpha: float | None = _option(float, "Problem", "The alpha of every link.")
    beta: float | None = _option(float, "Problem", "The beta of every link.")
    use: str | None = _option(
        str,
        "Problem",
        f"The use of a plain demand; '{ANY_USE}' lifts all restrictions. Default: car.",
    )
    centroids: str | None = _option(
        str, "Problem", "Whether trips may pass through zones.", "open", "closed"
    )
    turns: str | None = _option(str, "Problem", "A CSV file of turn penalties and bans.")

    encoding: str | None = _option(str, "Text", "The code page of files that are not Unicode.")
    decimal: str | None = _option(
        str, "Text", "The decimal mark, where a file leaves it in doubt.", "point", "comma"
    )

    capacity_per: str | None = _option(
        str, "GMNS", "What the capacity column counts.", "lane", "link"
    )
    period_hours: float | None = _option(float, "GMNS", "The hours that the demand covers.")
    plf: float | None = _option(float, "GMNS", "The peak load factor of every link.")
    default_capacity: float | None = _option(float, "GMNS", "For blank and zero capacities.")
    default_speed: float | None = _option(float, "GMNS", "For blank and zero speeds.")
    time_from: str | None = _option(
        str, "GMNS", "Where free-flow times come from.", "column", "speed"
    )
    length_unit: str | None = _option(str, "GMNS", "The unit of lengths.", *KM_PER_LENGTH)
    speed_unit: str | None = _option(str, "GMNS", "The unit of speeds.", *KMH_PER_SPEED)
    links: str | None = _option(str, "GMNS", "Overrides the directed column.", "one-way", "two-way")
    zones: str | None = _option(str, "GMNS", "What the demand's zones are.", "zone-id", "node-id")
    movements: str | None = _option(
        str,
        "GMNS",
        "Apply movement.csv: in seconds, with 10 or more as a ban, or banning the unlisted.",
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


def options_from(*layers: Mapping[str, Any]) -> Options:
    """Each layer overrides the ones before it."""
    known = attrs.fields_dict(Options)
    values = {key: value for layer in layers for key, value in layer.items() if value is not None}
    for key in values.keys() - known.keys():
        raise InputError(f"Unknown option '{key}'. {suggest(key, known)}")
    return Options(**values)
