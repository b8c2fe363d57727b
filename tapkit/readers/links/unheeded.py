"""The brackets of a link's figures that are not applied, such as a scale or a class."""

from tapkit.readers.brackets import CAR_UNITS, VEHICLES, says_more
from tapkit.readers.links.rows import Links
from tapkit.readers.roles import titles
from tapkit.readers.units import LENGTH_WORDS, SPEED_WORDS, TIME_WORDS, unit_in_title
from tapkit.tables.titles import bracketed, words_of

_UNITS = {
    "free_flow_time": TIME_WORDS,
    "travel_time": TIME_WORDS,
    "length": LENGTH_WORDS,
    "speed": SPEED_WORDS,
}
_HARMLESS = {
    "capacity": {*VEHICLES, *CAR_UNITS, *titles("lane ln link vphpl pcphpl pc")},
    "preload": {*VEHICLES, *CAR_UNITS},
    "toll": {*titles("usd eur gbp dollars euros pounds cents per veh vehicle")},
    "lanes": set(),
}


def doubt_brackets(links: Links) -> None:
    table, period = links.table, links.reading.period_name
    for role in (*_UNITS, *_HARMLESS):
        for column in (x for x in links.columns(role) if table.position(x) in table.uses):
            if _is_unheeded(title := table.title(column), role, period):
                links.reading.warn(
                    f"{table.name}: {title} is read with no regard to its brackets. If they "
                    "change what its figures mean, convert those."
                )


def _is_unheeded(title: str, role: str, period: str) -> bool:
    if role in _HARMLESS:
        return says_more(title, _HARMLESS[role], period)
    # Beside a unit, other words only describe the figure. A number would scale it.
    has_unit = unit_in_title(title, _UNITS[role], period)
    return says_more(title, words_of(bracketed(title)) if has_unit else (), period)
