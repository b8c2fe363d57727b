"""A figure whose title gives no unit, where something else in the table does."""

from collections.abc import Iterator, Sequence

from tapkit.readers.links.capacities import per_in_title
from tapkit.readers.links.rows import Links
from tapkit.readers.units import TIME_WORDS, UNITS_BY_ROLE, unit_in_title
from tapkit.tables.titles import normalised

_UNIT_OPTIONS = {
    "free_flow_time": "time_unit",
    "travel_time": "time_unit",
    "length": "length_unit",
    "speed": "speed_unit",
    "capacity": "capacity_per",
}
_ALSO_REPLACES = {"free_flow_time": "travel_time", "speed": "vdf_free_speed_mph"}


def doubt_assumed_units(links: Links) -> None:
    """A column may be meant in the unit of one that it replaces, or of a cell above its title."""
    table = links.table
    for role, option in _UNIT_OPTIONS.items():
        read = [at for at in map(table.position, links.columns(role)) if at in table.uses]
        if getattr(links.reading.options, option) or not (unit := _assumed(role, read, links)):
            continue
        labels = (label for at in read for label in table.labels_of(at))
        hints = *_said_of_replaced(role, links), *labels
        if others := [x for x in hints if _unit_in(x, role, links) not in (None, unit)]:
            links.reading.warn(
                f"{table.name}: the unit of '{others[0]}' is not applied to {links.title(role)}. "
                f"To settle it, give --{option.replace('_', '-')}."
            )


def _assumed(role: str, read: Sequence[int], links: Links) -> str | None:
    """The unit that these columns are read in, unless they name it themselves."""
    if not read or any(_unit_in(links.table.title(at), role, links) for at in read):
        return None
    unit = links.table.uses[read[0]].unit.removeprefix("per ")
    return unit or ("min" if UNITS_BY_ROLE.get(role) is TIME_WORDS else None)


def _said_of_replaced(role: str, links: Links) -> Iterator[str]:
    """Their titles, their labels, and cells such as "30 mph"."""
    table = links.table
    usual = links.dialect.layout().contenders(table.titles) if role in links.picked else {}
    for each in (role, f"{role}_ab", f"{role}_ba", _ALSO_REPLACES.get(role, role)):
        for at in (x for x in usual.get(each, ()) if x not in table.uses):
            yield from (table.title(at), *table.labels_of(at))
            yield from (cell for cell in dict.fromkeys(table.texts(at)) if cell[-1:].isalpha())


def _unit_in(text: str, role: str, links: Links) -> str | None:
    if role == "capacity":
        return per_in_title(text)
    words, key = UNITS_BY_ROLE[role], normalised(text)
    titled = unit_in_title(text, words, links.reading.period_name)
    return titled or words.get(key) or links.dialect.units.get(key)
