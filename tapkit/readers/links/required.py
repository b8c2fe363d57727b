"""Refusing links that have no time or no capacity, with the columns that might give them."""

from tapkit.readers.influence import suggested_role
from tapkit.readers.links.capacities import has_capacities
from tapkit.readers.links.rows import Links
from tapkit.readers.links.times import has_times
from tapkit.readers.model_files import ModelFiles
from tapkit.readers.units import LENGTH_WORDS, TIME_WORDS, unit_in_title
from tapkit.tables.sheets import column_flag
from tapkit.tables.titles import distance_from, words_of


def require_figures(links: Links, model: ModelFiles) -> None:
    is_there = {"free_flow_time": has_times(links), "capacity": has_capacities(links)}
    if missing := [role for role in is_there if not is_there[role]]:
        measures = _lengths_and_speeds(links)
        advice = {
            "free_flow_time": _advice_for_times(measures, links),
            "capacity": "For one capacity, give --default-capacity.",
        }
        raise model.missing(missing, " ".join(advice[role] for role in missing), measures)


def _lengths_and_speeds(links: Links) -> dict[str, str]:
    """The titles that look like one or the other, each with that role."""

    def role_of(title: str) -> str | None:
        if unit_in_title(title, TIME_WORDS, ""):
            return None
        may_be_minutes = "m" in words_of(title)
        has_unit = unit_in_title(title, LENGTH_WORDS, "") and not may_be_minutes
        is_length = has_unit or "leng" in title.lower()
        return suggested_role(title, "link") or ("length" if is_length else None)

    return {x: role for x in links.table.titles if (role := role_of(x)) in ("length", "speed")}


def _advice_for_times(measures: dict[str, str], links: Links) -> str:
    titles = sorted(measures, key=lambda title: distance_from(links.reading.period_name, title))
    lacking = {measures[x]: x for x in reversed(titles) if measures[x] not in links}
    flags = " ".join(column_flag(role, title) for role, title in sorted(lacking.items()))
    return f"A length and a speed will do for the time{f', as in {flags}' if flags else ''}."
