"""The options of `read_problem`. Each is also a flag, and a key of scenario files."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from tapkit.errors import InputError, suggest
from tapkit.model.units import KM_PER_LENGTH, KMH_PER_SPEED, SECONDS_PER_TIME
from tapkit.model.uses import DEFAULT_USE
from tapkit.options import FINITE, Option, field_of, options_of
from tapkit.readers.roles import ROLES
from tapkit.readers.units import LENGTH_WORDS, SPEED_WORDS, TIME_WORDS
from tapkit.tables.titles import normalised
from tapkit.tables.typed import is_frame

ANY_USE = "any"
_UNIT_WORDS = {"length_unit": LENGTH_WORDS, "speed_unit": SPEED_WORDS, "time_unit": TIME_WORDS}


def _validate(_: object, field: "attrs.Attribute[Any]", value: Any) -> None:
    if value is None:
        return
    option, name = field.metadata[Option], f"The {field.name.replace('_', ' ')}"
    if option.kind is Path and is_frame(value):
        return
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
    turns: Any = _file("Problem", "A table of turn penalties and bans.")
    close: Any = field_of(
        Option(str, "Close the link with this id.", repeats=True, group="Problem", metavar="ID")
    )
    counts: Any = _file("Counts", "A table of traffic counts, to compare the flows with.")
    count_hours: float | None = field_of(
        Option(
            float,
            "How many hours the counts cover, for GEH. Default: the model's period, or else 1.",
            low=0.01,
            high=FINITE,
            group="Counts",
        ),
        _validate,
    )

    column: Any = field_of(
        Option(
            str,
            "Say which column has a role, as in capacity=CAP_AM. With no name, none has it.",
            repeats=True,
            group="Tables",
            metavar="ROLE=NAME",
        )
    )
    nodes: Any = _file("Tables", "The table of nodes, or the layer of zone points.")
    crs: str | None = _word(
        "Tables", "The coordinate system, such as EPSG:25832. Default: the file's."
    )
    encoding: str | None = _word("Tables", "The code page of files that are not Unicode.")
    decimal: str | None = _word(
        "Tables", "The decimal mark, for files that leave it in doubt.", "point", "comma"
    )

    capacity_per: str | None = _word(
        "Links", "Whether a capacity is for one lane or for the whole link.", "lane", "link"
    )
    period: str | None = _word(
        "Links", "Take the columns and the demand of this period, such as PM or 2."
    )
    period_hours: float | None = _number("Links", "How many hours the demand covers.")
    plf: float | None = _number("Links", "Give every link this peak load factor.")
    default_capacity: float | None = _number("Links", "The capacity of links with a blank or 0.")
    default_speed: float | None = _number("Links", "The speed of links with a blank or 0.")
    time_from: str | None = _word(
        "Links",
        "Take free-flow times from their column, or from length / speed.",
        "column",
        "speed",
    )
    time_unit: str | None = _word(
        "Links", "The unit of the file's times. Results are then in minutes.", *SECONDS_PER_TIME
    )
    length_unit: str | None = _word("Links", "The unit of lengths.", *KM_PER_LENGTH)
    speed_unit: str | None = _word("Links", "The unit of speeds.", *KMH_PER_SPEED)
    links: str | None = _word(
        "Links", "Read every row this way, whatever its columns say.", "one-way", "two-way"
    )
    zones: str | None = _word(
        "Links", "The column of the nodes that the demand's zones refer to.", "zone-id", "node-id"
    )
    movements: str | None = _word(
        "Links",
        "Apply movement.csv. Its penalties are seconds; or, as in TAPLite, 10 or more is a ban; "
        "or only the listed turns are allowed.",
        "seconds",
        "taplite",
        "listed-only",
    )

    @property
    def columns(self) -> Mapping[str, str]:
        """The title that the user gave for each role."""
        return self.column or {}

    @property
    def plain_use(self) -> str:
        """That of a demand without classes."""
        return self.use or DEFAULT_USE

    @encoding.validator
    def _known_encoding(self, _: object, name: str | None) -> None:
        try:
            "a".encode(name or "utf-8")
        except (LookupError, ValueError):
            raise InputError(f"Unknown encoding '{name}'. Give one such as cp1250.") from None


READING_OPTIONS = options_of(Options)


def options_from(*layers: Mapping[str, Any]) -> Options:
    """Each layer overrides the ones before it. Columns add up, role by role."""
    values: dict[str, Any] = {"column": {}}
    for key, value in (each for layer in layers for each in layer.items() if each[1] is not None):
        if key in ("column", "columns"):
            values["column"] |= _titles_by_role(value)
        elif key not in READING_OPTIONS:
            raise InputError(f"Unknown option '{key}'. {suggest(key, READING_OPTIONS)}")
        elif key in _UNIT_WORDS and isinstance(value, str):
            values[key] = _UNIT_WORDS[key].get(normalised(value), value)
        else:
            values[key] = str(value) if key in ("period", "crs") else value
    return Options(**values)


def _titles_by_role(given: Any) -> dict[str, str]:
    if not isinstance(given, Mapping):
        pairs = given if isinstance(given, list | tuple) else [given]
        for pair in (x for x in pairs if "=" not in str(x)):
            raise InputError(f"A column is given as {pair!r}. Write ROLE=NAME, as in capacity=CAP.")
        given = dict(str(pair).split("=", 1) for pair in pairs)
    titles = {}
    for written, title in given.items():
        if (role := ROLES.get(normalised(str(written)))) is None:
            roles = {x for x in ROLES.values() if not x.endswith(("_ab", "_ba"))}
            raise InputError(f"No column has the role '{written}'. {suggest(str(written), roles)}")
        if not isinstance(title, str | int):
            raise InputError(f"The column for {role} is {title!r}. Give its title, as text.")
        titles[role] = str(title).strip()
    return titles
