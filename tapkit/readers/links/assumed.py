"""A figure whose title gives no unit, where another title does."""

from tapkit.readers.links.capacities import per_in_title
from tapkit.readers.links.rows import Links
from tapkit.readers.units import TIME_WORDS, UNITS_BY_ROLE, unit_in_title

_UNIT_OPTIONS = {
    "free_flow_time": "time_unit",
    "travel_time": "time_unit",
    "length": "length_unit",
    "speed": "speed_unit",
    "capacity": "capacity_per",
}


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
    return unit or ("min" if UNITS_BY_ROLE.get(role) is TIME_WORDS else None)


def _unit_in(title: str, role: str, links: Links) -> str | None:
    if role == "capacity":
        return per_in_title(title)
    return unit_in_title(title, UNITS_BY_ROLE[role], links.reading.period_name)
