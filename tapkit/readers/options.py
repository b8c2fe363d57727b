"""The options of `read_problem`. Each is also a flag, and a key of scenario files."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import attrs

from tapkit.errors import InputError, suggest
from tapkit.model.units import KM_PER_LENGTH, KMH_PER_SPEED, SECONDS_PER_TIME
from tapkit.model.uses import DEFAULT_USE
from tapkit.options import FINITE, Option, field_of, listed, options_of
from tapkit.readers.roles import COLUMNS, LENGTHS, SPEEDS, TIMES
from tapkit.tables.names import SIDES, key_of
from tapkit.tables.typed import is_frame

ANY_USE = "any"
_UNIT_WORDS = {"length_unit": LENGTHS, "speed_unit": SPEEDS, "time_unit": TIMES}
_PAIRS = {"column": "capacity=CAP_AM", "table": "demand=PM", "rows": "demand.mode=car"}
_ROLES = {
    key_of(role + side): role + side
    for roles in (*COLUMNS.values(), ["vdf_a"])
    for role in roles
    for side in ("", *(f"_{x}" for x in SIDES))
} | {"freespeed": "speed", "traveltime": "free_flow_time"}
_ROLES |= {f"traveltime{side}": f"free_flow_time_{side}" for side in SIDES}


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


def _pairs(metavar: str, help: str) -> Any:
    return field_of(Option(str, help, repeats=True, group="Tables", metavar=metavar))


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
            "How many hours the counts cover. Default: the model's period, or else 1.",
            low=0.01,
            high=FINITE,
            group="Counts",
        ),
        _validate,
    )
    count_scale: float | None = _number("Counts", "Multiply the counts, to fit the model's period.")
    zero_counts: str | None = _word("Counts", "What a count of 0 is.", "counted", "not-counted")

    column: Any = _pairs(
        "ROLE=NAME",
        "Say which column has a role, as in capacity=CAP_AM. With no name, none has it. A table "
        "or a class may stand before the role, and a factor after the name: hgv.trips=HGV*1000.",
    )
    table: Any = _pairs(
        "TABLE=NAME",
        "Say which layer, matrix or file beside the network holds a table or a class's trips, as "
        "in demand=PM. With no name, none does.",
    )
    rows: Any = _pairs(
        "TABLE.COLUMN=VALUE",
        "Read only some rows, as in demand.mode=car,taxi. TABLE=all reads every row, and "
        "TABLE=distinct leaves out those that repeat another.",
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
    blank_direction: str | None = _word(
        "Links", "What a blank in the column of directions means.", "one-way", "two-way"
    )
    opposite_rows: str | None = _word(
        "Links", "What the opposite row of a two-way row is.", "same-road", "other-road"
    )
    zero_lanes: str | None = _word("Links", "What a link with 0 lanes is.", "closed", "one-lane")
    link_types: Any = _file(
        "Links", "Speed, lanes, capacity a lane, alpha and beta by type, for links that lack them."
    )
    snap: float | None = _number(
        "Links",
        "Join lines whose ends are this close: in metres, or the unit of a projected layer.",
    )
    zones: str | None = _word(
        "Links",
        "What the demand's zones are: the nodes' zone ids, node ids, the centroids in the order of "
        "their ids, or the nodes nearest to the zones' points.",
        *("zone-id", "node-id", "in-order", "nearest"),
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
    """Each layer overrides the ones before it. Columns, tables and rows add up, key by key."""
    values: dict[str, Any] = {name: {} for name in _PAIRS}
    for key, value in (each for layer in layers for each in layer.items() if each[1] is not None):
        if key in ("column", "columns"):
            values["column"] |= titles_by_role(value)
        elif key in _PAIRS:
            values[key] |= dict(pairs_in(value, key))
        elif key not in READING_OPTIONS:
            raise InputError(f"Unknown option '{key}'. {suggest(key, READING_OPTIONS)}")
        elif key in _UNIT_WORDS and isinstance(value, str):
            values[key] = _UNIT_WORDS[key].get(key_of(value), value)
        else:
            values[key] = str(value) if key in ("period", "crs") else value
    return Options(**values)


def titles_by_role(given: Any) -> dict[str, str]:
    titles = {}
    for key, title in pairs_in(given, "column"):
        table, dot, written = key.rpartition(".")
        if (role := _ROLES.get(key_of(written))) is None:
            roles = {x for x in _ROLES.values() if not x.endswith(("_ab", "_ba"))}
            raise InputError(f"No column has the role '{written}'. {suggest(written, roles)}")
        if title or not key_of(written).startswith("traveltime"):
            titles[table + dot + role] = title
    return titles


def pairs_in(given: Any, option: str) -> Iterator[tuple[str, str]]:
    """From KEY=VALUE texts, or from a mapping, whose own mappings have keys with dots."""
    if not isinstance(given, Mapping):
        for pair in (x for x in listed(given) if "=" not in str(x)):
            metavar = READING_OPTIONS[option].metavar
            raise InputError(f"--{option} is {pair!r}. Write {metavar}, as in {_PAIRS[option]}.")
        given = dict(str(pair).split("=", 1) for pair in listed(given))
    for key, value in given.items():
        if isinstance(value, Mapping):
            yield from ((f"{key}.{inner}", x) for inner, x in pairs_in(value, option))
        elif all(isinstance(x, str | int | float) for x in listed(value)):
            yield str(key).strip(), ",".join(map(str, listed(value))).strip()
        else:
            raise InputError(f"The {option} for {key} is {value!r}. Give it as text.")
