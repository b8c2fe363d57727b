"""Capacities for the whole link and the whole period."""

import numpy as np

from tapkit.arrays import BoolArray, FloatArray
from tapkit.errors import counted
from tapkit.readers.links.rows import Figure, Links
from tapkit.readers.links.types import types_beside
from tapkit.readers.reading import answer
from tapkit.readers.rows import period_answers

_MOST_PER_LANE = 2_600  # vehicles an hour
_IN_PROPORTION = 0.8  # the power of the lanes by which capacities grow
_OPTIONS = "--capacity-per, --period-hours, --plf"
_PER = [answer("multiply by the lanes", capacity_per="lane"), answer("", capacity_per="link")]


def capacities(links: Links, by_type: dict[str, Figure]) -> tuple[FloatArray, BoolArray]:
    """Also which links are closed for having no lanes."""
    options, stated = links.reading.options, links.figure("capacity")
    is_overruled = stated and (
        options.capacity_per or stated.is_named or any(x.name.period for x in stated.columns)
    )
    whole = Figure(np.full(len(links), np.nan), []) if is_overruled else links.figure("vdf_cap")
    if not (stated or whole or by_type["capacity"] or options.default_capacity):
        if options.alpha != 0:
            more, titles = period_answers(links.columns, "capacity"), links.columns.table.titles
            more += types_beside(links)
            if not any("cap" in titles[at].lower() for at in links.columns.unknown()):
                more.append(answer("no link congests", alpha=0))
            advice = "--default-capacity or --link-types can give one."
            links.columns.ask_for("capacity", advice=advice, more=more)
        return np.full(len(links), float(options.alpha != 0)), np.zeros(len(links), bool)

    is_typed = ~(stated.values > 0) & (by_type["capacity"].values > 0)
    is_default = (stated.filled(0) == 0) & ~is_typed & bool(options.default_capacity)
    capacity = np.where(is_typed, by_type["capacity"].values, stated.values)
    capacity[is_default] = options.default_capacity
    is_own = links.is_usable & np.isnan(whole.values) & (capacity > 0)
    lanes = links.figure("lanes", peek=True).values
    per = _per(links, stated, lanes, np.where(is_own & ~is_typed, capacity, np.nan))
    links.state(stated, f"per {per}")
    is_closed, terms = _without_lanes(links, is_own & (lanes == 0)), [stated.title or "capacity"]
    if (is_by_lane := is_typed | (per == "lane")).any():
        if is_typed.any() or options.capacity_per or stated.said("per"):
            _require_lanes(links, by_type["lanes"], is_typed=bool(is_typed.any()))
        lanes = links.figure("lanes").filled(by_type["lanes"].filled(1.0))
        capacity = capacity * np.where(is_by_lane & (lanes != 0), lanes, 1.0)
        terms += ["lanes"] if per == "lane" else []
    if (hours := links.model.hours) is not None:
        capacity, terms = capacity * hours, [*terms, f"{hours:g} h"]
    if options.plf is not None:
        capacity, terms = capacity * options.plf, [*terms, f"plf {options.plf:g}"]
    elif plf := links.figure("vdf_plf"):
        capacity, terms = capacity * plf.filled(1.0), [*terms, plf.title]

    if terms[1:]:
        links.reading.converted["capacity"] = "for the whole link and the whole period"
    rule = " × ".join(terms) if terms[1:] else f"{terms[0]}, for the whole link"
    for what, where in (("by type × lanes", is_typed), ("by default", is_default)):
        rule += f"; {what} on {counted(where.sum(), 'link')}" if where.any() else ""
    if whole:
        rule = f"{whole.title} as it is" + (
            f", else {rule}" if np.isnan(whole.values).any() else ""
        )
    links.explain("Capacity", f"{rule} ({_OPTIONS})", is_routine=rule.endswith("whole link"))
    return whole.filled(capacity), is_closed


def _per(links: Links, stated: Figure, lanes: FloatArray, capacity: FloatArray) -> str:
    columns, reading = links.columns, links.reading
    said, usual = (
        reading.options.capacity_per or stated.said("per"),
        links.model.option("capacity_per"),
    )
    is_wide = (capacity > 0) & (lanes > 1)
    if "lanes" not in columns and not said and usual != "link":
        columns.ask_about_unused("lanes")
    elif (
        not said
        and is_wide.any()
        and (not usual or (usual == "lane" and _grow_with(lanes, capacity)))
    ):
        text = (
            f"{links.where(is_wide)}: {stated.title} may be for one lane or for the whole link. "
            "Which is it?"
        )
        reading.ask("capacity", "per", text, _PER, capacity=capacity, lanes=lanes)
    return str(said or usual or "lane")


def _require_lanes(links: Links, by_type: Figure, *, is_typed: bool) -> None:
    """For capacities that are said to be for one lane."""
    columns = links.columns
    if by_type:
        columns.ask_about_unused("lanes")
    elif "lanes" not in columns and not columns.is_named("lanes"):
        one = answer("each link has one", columns={"lanes": ""})
        more = [one if is_typed else answer("they are not", capacity_per="link")]
        columns.ask_for("lanes", advice="The capacities are for one lane.", more=more)


def _grow_with(lanes: FloatArray, capacity: FloatArray) -> bool:
    """Whether capacities are in proportion to the lanes, as those of whole links are."""
    known = (capacity > 0) & (lanes > 0)
    lanes, whole, is_wide = lanes[known], capacity[known], lanes[known] > 1
    if np.median(whole[is_wide]) > _MOST_PER_LANE >= np.median((whole / lanes)[is_wide]):
        return True
    return bool(np.ptp(lanes) and np.polyfit(np.log(lanes), np.log(whole), 1)[0] > _IN_PROPORTION)


def _without_lanes(links: Links, has_none: BoolArray) -> BoolArray:
    if has_none.any() and not links.model.option("zero_lanes"):
        text = f"{links.where(has_none)}: the link has 0 lanes, and a capacity. Is it open?"
        answers = [answer("no", zero_lanes="closed"), answer("yes", zero_lanes="one-lane")]
        links.reading.ask("capacity", "lanes", text, answers)
    return has_none & bool(links.model.option("zero_lanes") == "closed")
