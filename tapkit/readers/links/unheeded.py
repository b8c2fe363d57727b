"""What the titles of a link's figures say, but is not applied: a scale, a class or a unit."""

import re
from collections.abc import Collection

from tapkit.readers.brackets import CAR_UNITS, HOURLY, VEHICLES, has_scale, per_period, says_more
from tapkit.readers.links.capacities import per_in_title
from tapkit.readers.links.rows import Links
from tapkit.readers.roles import titles
from tapkit.readers.units import LENGTH_WORDS, SPEED_WORDS, TIME_WORDS, unit_in_title
from tapkit.tables.titles import bracketed, has_words, other_periods

_UNITS = {
    "free_flow_time": TIME_WORDS,
    "travel_time": TIME_WORDS,
    "length": LENGTH_WORDS,
    "speed": SPEED_WORDS,
}
_UNIT_OPTIONS = {
    "free_flow_time": "time_unit",
    "travel_time": "time_unit",
    "length": "length_unit",
    "speed": "speed_unit",
    "capacity": "capacity_per",
}
_MONEY = titles("usd eur gbp dollars euros pounds cents")
_OF_CAPACITY = {*VEHICLES, *HOURLY, *CAR_UNITS, *titles("lane ln link vphpl pcphpl")}


def doubt_brackets(links: Links) -> None:
    table, period = links.table, links.reading.period_name
    for at, use in table.uses.items():
        title, role = table.titles[at], re.sub(r"_(ab|ba)$| of .*", "", use.role)
        if role in _UNITS and unit_in_title(title, _UNITS[role], period):
            is_unheeded = has_scale(title) or _is_for_another_period(title, period)
            exception = ", other than for the unit"
        else:
            is_unheeded, exception = _says_more(title, role, links), ""
        if is_unheeded:
            links.reading.warn(
                f"{table.name}: {title} is read with no regard to its brackets{exception}. If "
                "they change what its figures mean, convert those."
            )


def doubt_replaced_units(links: Links) -> None:
    """The period's column, or the user's, may be meant in the unit of the usual one."""
    usual = links.dialect.layout().contenders(links.table.titles)
    for role, option in _UNIT_OPTIONS.items():
        if getattr(links.reading.options, option) or not (unit := _assumed_unit(role, links)):
            continue
        places = (at for x in (role, f"{role}_ab", f"{role}_ba") for at in usual.get(x, ()))
        replaced = [links.table.titles[at] for at in places]
        if others := [x for x in replaced if _unit_in(x, role, links) not in (None, unit)]:
            links.reading.warn(
                f"{links.table.name}: {links.title(role)} names no unit, and does not take that "
                f"of {others[0]}. To settle it, give --{option.replace('_', '-')}."
            )


def _assumed_unit(role: str, links: Links) -> str | None:
    """That in which the role is read, if it is, and if no title of its own names one."""
    table = links.table
    read = [at for at in map(table.position, links.columns(role)) if at in table.uses]
    if not read or any(_unit_in(table.titles[at], role, links) for at in read):
        return None
    unit = table.uses[read[0]].unit.removeprefix("per ")
    return unit or ("min" if _UNITS.get(role) is TIME_WORDS else None)


def _unit_in(title: str, role: str, links: Links) -> str | None:
    if role == "capacity":
        return per_in_title(title)
    return unit_in_title(title, _UNITS[role], links.reading.period_name)


def _is_for_another_period(title: str, period: str) -> bool:
    said = bracketed(title)
    return not has_words(said, period) and any(has_words(said, x) for x in other_periods(period))


def _says_more(title: str, role: str, links: Links) -> bool:
    hours = links.period_hours
    if role == "capacity" and hours not in (None, 1) and has_words(bracketed(title), "period"):
        return True  # it is multiplied by the hours all the same
    harmless: dict[str, Collection[str]] = {
        **dict.fromkeys([*_UNITS, "lanes"], ()),
        **dict.fromkeys(["capacity", "vdf_cap"], _OF_CAPACITY),
        "preload": per_period(hours) | CAR_UNITS,
        "toll": {*_MONEY, *VEHICLES},
    }
    return role in harmless and says_more(title, harmless[role], links.reading.period_name)
