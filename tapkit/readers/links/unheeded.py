"""The brackets of a link's figures that are not applied, such as a scale or a class."""

import re
from collections.abc import Collection

from tapkit.readers.brackets import CAR_UNITS, HOURLY, VEHICLES, has_scale, per_period, says_more
from tapkit.readers.links.rows import Links
from tapkit.readers.roles import titles
from tapkit.readers.units import UNITS_BY_ROLE, unit_in_title
from tapkit.tables.titles import bracketed, has_words, names_another_period

_MONEY = titles("usd eur gbp dollars euros pounds cents")
_OF_CAPACITY = {*VEHICLES, *HOURLY, *CAR_UNITS, *titles("lane ln link vphpl pcphpl")}


def doubt_brackets(links: Links) -> None:
    table = links.table
    for at, use in table.uses.items():
        title, role = table.title(at), re.sub(r"_(ab|ba)$| of .*", "", use.role)
        if _is_unheeded(title, role, links):
            exception = ", other than for the unit" * _has_unit(title, role, links)
            links.reading.warn(
                f"{table.name}: {title} is read with no regard to its brackets{exception}. If "
                "they change what its figures mean, convert those."
            )
        for label in (x for x in table.labels_of(at) if _is_unheeded(x, role, links)):
            links.reading.warn(
                f"{table.name}: '{label}' stands above {title}, and is not read. If its brackets "
                "change what the column's figures mean, convert those."
            )


def _has_unit(title: str, role: str, links: Links) -> bool:
    return bool(unit_in_title(title, UNITS_BY_ROLE.get(role, {}), links.reading.period_name))


def _is_unheeded(title: str, role: str, links: Links) -> bool:
    if _has_unit(title, role, links):
        return has_scale(title) or names_another_period(bracketed(title), links.reading.period_name)
    return _says_more(title, role, links)


def _says_more(title: str, role: str, links: Links) -> bool:
    hours = links.period_hours
    if role == "capacity" and hours not in (None, 1) and has_words(bracketed(title), "period"):
        return True  # it is multiplied by the hours all the same
    harmless: dict[str, Collection[str]] = {
        **dict.fromkeys([*UNITS_BY_ROLE, "lanes"], ()),
        **dict.fromkeys(["capacity", "vdf_cap"], _OF_CAPACITY),
        "preload": per_period(hours) | CAR_UNITS,
        "toll": {*_MONEY, *VEHICLES},
    }
    return role in harmless and says_more(title, harmless[role], links.reading.period_name)
