"""Capacities for the whole link and the whole period."""

import re

import numpy as np

from tapkit.arrays import FloatArray
from tapkit.errors import InputError, counted
from tapkit.readers.links.rows import Links

_MOST_PER_LANE = 2_600  # vehicles an hour
_PER_LANE = re.compile(r"(?<!bus )(?<!not per )lane(?!s(?![a-z]))|[/_]ln\b|phpl")
_OPTIONS = "--capacity-per, --period-hours, --plf"


def has_capacities(links: Links) -> bool:
    return "capacity" in links or "vdf_cap" in links or bool(links.reading.options.default_capacity)


def capacities(links: Links) -> FloatArray:
    options, reading = links.reading.options, links.reading
    if options.capacity_per and "capacity" in links:
        links.table.excuse("vdf_cap", "overridden by --capacity-per")
        whole = np.full(len(links), np.nan)
    else:
        whole = links.numbers("vdf_cap")
    has_whole = ~np.isnan(whole)

    capacity, terms = links.numbers("capacity"), [links.title("capacity") or "capacity"]
    if options.default_capacity and (lacking := np.isnan(capacity) | (capacity == 0)).any():
        capacity = np.where(lacking, options.default_capacity, capacity)
        terms[0] += f" ({options.default_capacity:g} on {counted(lacking.sum(), 'link')})"
    for term, factor in _factors(links, np.where(has_whole, np.nan, capacity)).items():
        capacity, terms = capacity * factor, [*terms, term]
        if np.any((factor != 1) & ~has_whole):
            reading.converted["capacity"] = "for the whole link and the whole period"

    rule = " × ".join(terms) if len(terms) > 1 else f"{terms[0]}, for the whole link"
    if has_whole.any():
        rule = f"{links.title('vdf_cap')} as it is" + ("" if has_whole.all() else f", else {rule}")
        if options.period_hours is not None or options.plf is not None:
            reading.warn(
                f"{links.title('vdf_cap')} is for the whole period, so --period-hours and --plf do "
                "not change it. To use the hourly capacity instead, give --capacity-per."
            )
    is_routine = len(terms) == 1 and not options.default_capacity
    links.explain("Capacity", f"{rule} ({_OPTIONS})", is_routine=is_routine)
    for kind in ("Blank capacity", "Zero capacities"):
        reading.hints[kind] = links.with_picked_title("capacity", "Or give --default-capacity.")
    return np.where(has_whole, whole, capacity)


def _factors(links: Links, stated: FloatArray) -> dict[str, FloatArray | float]:
    options = links.reading.options
    factors: dict[str, FloatArray | float] = {}
    per = _per(links)
    links.state_unit("capacity", f"per {per}")
    if per == "lane" and "lanes" in links:
        factors |= _lanes(links, stated)
    elif options.capacity_per:
        for column in links.columns("lanes"):
            links.table.excuse(column, "overridden by --capacity-per")
    if (hours := links.period_hours) is not None:
        factors[f"{hours:g} h"] = hours
    if options.plf is not None:
        links.table.excuse("vdf_plf", "overridden by --plf")
        factors[f"plf {options.plf:g}"] = options.plf
    elif "vdf_plf" in links:
        factors[links.title("vdf_plf")] = links.numbers("vdf_plf", 1.0)
    return factors


def per_in_title(title: str) -> str | None:
    title = title.lower()
    return "lane" if _PER_LANE.search(title) else "link" if "link" in title else None


def _per(links: Links) -> str:
    named, titled = links.reading.options.capacity_per, per_in_title(links.title("capacity"))
    if titled and not named and "lanes" in links:
        _require_one_rule(titled, links)
    if (named or titled) == "lane" and "lanes" not in links and not links.dialect.is_gmns:
        fault = f"{links.table.name}: capacities are per lane, but there is no column for lanes."
        if named:
            raise InputError(f"{fault} Give --column lanes=NAME, or --capacity-per link.")
        links.reading.warn(f"{fault} Each link counts as one lane. Give --column lanes=NAME.")
    elif titled == "lane" and not named and links.dialect.is_plain:
        links.reading.warn(
            f"{links.table.name}: its header gives the capacity per lane, so it is multiplied by "
            "the lanes. If it is for the whole link, give --capacity-per link."
        )
    return named or titled or links.dialect.capacity_per


def _require_one_rule(per: str, links: Links) -> None:
    """The columns for each direction share one rule with the common one."""
    pers = {x: per_in_title(x) for x in map(links.table.title, links.columns("capacity"))}
    if {"lane", "link"} <= set(pers.values()):
        raise InputError(
            f"{links.table.name}: of {links.title('capacity')}, some are per lane and some per "
            "link. Convert them to one of the two."
        )
    for title in (x for x in pers if not pers[x] and per != links.dialect.capacity_per):
        links.reading.warn(
            f"{links.table.name}: {title} is read per {per}, as {next(filter(pers.get, pers))} "
            "is. If they differ in that, convert one of them."
        )


def _lanes(links: Links, stated: FloatArray) -> dict[str, FloatArray | float]:
    lanes, reading = links.numbers("lanes"), links.reading
    if (none := (lanes == 0) & (stated > 0)).any():
        reading.warn(
            f"{links.table.name}, {links.line(none)}: lanes is 0 on {counted(none.sum(), 'link')}. "
            "They are read as having one lane, since connectors often have 0. To close them to "
            "cars, give them other allowed_uses."
        )
    wide = (lanes > 1) & (stated > 0)
    if wide.any() and reading.options.capacity_per is None:
        total, each = np.median(stated[wide]), np.median(stated[wide] / lanes[wide])
        if total > _MOST_PER_LANE >= each:
            reading.warn(
                "Capacities are read per lane, but they grow with the lanes and may be per link. "
                "If they are, give --capacity-per link."
            )
    uncounted = np.isnan(lanes) | (lanes == 0)
    without = f" (1 on {counted(uncounted.sum(), 'link')} with none)" if uncounted.any() else ""
    return {f"lanes{without}": np.where(lanes == 0, 1.0, links.numbers("lanes", 1.0))}
