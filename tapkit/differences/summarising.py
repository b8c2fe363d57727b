"""The figures of a difference."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path

import attrs
import numpy as np

from tapkit.arrays import FloatArray
from tapkit.components.registry import own_version
from tapkit.differences import tabulating
from tapkit.differences.benefit import Benefit
from tapkit.differences.doubts import doubts_about, has_lengths, missing_from
from tapkit.differences.matching import match_links
from tapkit.errors import InputError
from tapkit.model.columns import columns_named, street_names
from tapkit.model.faults import InputFile
from tapkit.model.network import LINK_IDS
from tapkit.results.difference import (
    RELIABLE_FROM,
    Difference,
    DifferenceSummary,
    LinkDifference,
    Side,
    ZoneBenefit,
)
from tapkit.results.frames import Columns
from tapkit.results.records import to_data
from tapkit.results.result import CHANGE, Result
from tapkit.results.summary import FORMAT_VERSION
from tapkit.results.totals import Totals, Units

_MOST_LINKS, _MOST_ZONES = 8, 5
_ROUNDING = 1e-9  # of the largest flow
_LEAST_SHARE = 1e-4  # of the largest change, below which one is not worth listing


@attrs.frozen
class Solved:
    result: Result
    folder: Path | None = None


def difference_of(
    base: Solved, other: Solved, benefit: Benefit, by: Sequence[str], notes: Sequence[str]
) -> Difference:
    pair = base.result, other.result
    records = [each.record for each in pair]
    matching = match_links(*(tabulating.known_of_links(x.links, x.link_attributes) for x in pair))
    links = tabulating.link_table(*pair, matching)
    attributes = tabulating.attribute_table(*pair, matching, links)
    before, after = _side(base, other.result, by), _side(other, base.result, by)

    def change(name: str) -> float | None:
        old, new = getattr(before.totals, name), getattr(after.totals, name)
        return None if old is None or new is None else float(new - old)

    noise = sum(abs(each.total_cost - each.shortest_path_cost) for each in pair)
    cost_change = after.total_cost - before.total_cost
    doubts = [*notes, *doubts_about(*pair, cost_change, noise)]
    notes_of_runs = dict.fromkeys(x for each in records for x in each.notes)
    folders = [InputFile(str(x.folder / "report.html"), "") for x in (base, other) if x.folder]
    summary = DifferenceSummary(
        format_version=FORMAT_VERSION,
        tapkit_version=own_version(),
        status=before.status if after.status == "converged" else after.status,
        total_time_change=after.totals.vehicle_time - before.totals.vehicle_time,
        total_distance_change=change("vehicle_distance"),
        total_delay_change=change("vehicle_delay"),
        toll_revenue_change=change("toll_revenue"),
        total_cost_change=cost_change,
        benefit=benefit.total,
        noise=noise,
        reliable=abs(cost_change) >= RELIABLE_FROM * noise,
        units=shared_units(*(each.units for each in records)),
        in_car_equivalents=any(each.in_car_equivalents for each in records),
        crs=records[1].problem.crs or records[0].problem.crs,
        base=before,
        other=after,
        links_by_change=dict(Counter(filter(None, links[CHANGE]))),
        links_gaining=_links_changing(links, attributes, 1),
        links_losing=_links_changing(links, attributes, -1),
        zones_gaining=_zones_changing(benefit.zones, 1, noise),
        zones_losing=_zones_changing(benefit.zones, -1, noise),
        missing=[*filter(None, [benefit.missing]), *missing_from(*pair)],
        notes=[*doubts, *notes_of_runs],
        routine_notes=list(dict.fromkeys(x for each in records for x in each.routine_notes)),
        inputs=list(dict.fromkeys([*records[0].inputs, *records[1].inputs, *folders])),
    )
    nodes = tabulating.node_table(*pair)
    geometry = tabulating.geometry_table(*pair, matching, links)
    return Difference(to_data(summary), links, benefit.zones, attributes, nodes, geometry, *pair)


def shared_units(base: Units, other: Units) -> Units:
    units = {}
    for name in ("time", "length"):
        both = {getattr(each, name) for each in (base, other)}
        if len(both - {None}) > 1:
            raise InputError(
                f"The base's {name}s are in {getattr(base, name)}, and the other's in "
                f"{getattr(other, name)}. Give both in one unit."
            )
        units[name] = both.pop() if len(both) == 1 else None
    hours = base.period_hours if base.period_hours == other.period_hours else None
    return Units(**units, period_hours=hours)


def _side(solved: Solved, opposite: Result, by: Sequence[str]) -> Side:
    result, record = solved.result, solved.result.record
    travel = result._travel()
    groups = columns_named(result.link_attributes, by) if result.link_attributes else {}
    is_measured = has_lengths(result) or not has_lengths(opposite)

    def known(totals: Totals) -> Totals:
        return totals if is_measured else attrs.evolve(totals, vehicle_distance=None)

    def each_known(groups: Mapping[str, Totals]) -> dict[str, Totals]:
        return {name: known(totals) for name, totals in groups.items()}

    names = [each.name for each in record.classes]
    return Side(
        name=record.problem.name,
        folder=str(solved.folder) if solved.folder else None,
        status=record.status,
        direction=record.components.direction.name,
        iterations=record.iterations,
        relative_gap=record.relative_gap,
        solve_seconds=record.solve_seconds,
        trips=record.demand.assigned,
        total_cost=record.objective if record.problem.objective == "system" else record.total_cost,
        totals=known(record.totals or travel.in_all()),
        totals_by_class=each_known(record.totals_by_class or travel.by_class(names)),
        totals_by={
            x: each_known(record.totals_by.get(x) or travel.by(y)) for x, y in groups.items()
        },
        changes=tabulating.own_changes(result, opposite),
    )


def _largest(values: FloatArray, sign: int, most: int, least: float) -> list[int]:
    least = max(least, _LEAST_SHARE * np.abs(values).max(initial=0))
    rows = np.argsort(-sign * values, kind="stable")[:most].tolist()
    return [row for row in rows if sign * values[row] > least]


def _links_changing(links: Columns, attributes: Columns, sign: int) -> list[LinkDifference]:
    names, least = street_names(attributes), _ROUNDING * links["flow_base"].max()
    return [
        LinkDifference(
            **{x: str(links[x][row]) for x in LINK_IDS},
            name=names[row] if names else "",
            flow_base=float(links["flow_base"][row]),
            flow_other=float(links["flow_other"][row]),
            flow_change=float(links["flow_change"][row]),
        )
        for row in _largest(links["flow_change"], sign, _MOST_LINKS, least)
    ]


def _zones_changing(zones: Columns, sign: int, noise: float) -> list[ZoneBenefit]:
    return [
        ZoneBenefit(
            zone_id=str(zones["zone_id"][row]),
            trips=float(zones["trips_from"][row]),
            benefit=float(zones["benefit_from"][row]),
        )
        for row in (_largest(zones["benefit_from"], sign, _MOST_ZONES, noise) if zones else ())
    ]
