"""What a difference lacks, and why it may mislead."""

from collections.abc import Iterator

from tapkit.differences.benefit import have_same_trips
from tapkit.results.difference import RELIABLE_FROM
from tapkit.results.result import Result
from tapkit.results.summary import Summary

_LOOSE_GAP = 1e-6
_SAFE_FROM = 10 * RELIABLE_FROM  # times the noise, even at a loose gap


def has_lengths(result: Result) -> bool:
    return bool(result.link_attributes and result.link_attributes["length"].any())


def missing_from(base: Result, other: Result) -> Iterator[str]:
    for word, ours, theirs in (("base", base, other), ("other", other, base)):
        if not ours.record.totals:
            lost = "distance, delay, toll revenue, units or figures by column"
            yield (
                f"An earlier tapkit wrote the {word} result, so there is no "
                f"{'toll revenue' if ours.link_attributes else lost} from it. "
                "Solve it again to get them."
            )
        elif has_lengths(theirs) and not has_lengths(ours):
            yield f"There is no change in distance, since the {word} has no lengths."


def doubts_about(base: Result, other: Result, cost_change: float, noise: float) -> Iterator[str]:
    ours, theirs = base.record, other.record
    gap = max(ours.relative_gap, theirs.relative_gap)
    if gap > _LOOSE_GAP and RELIABLE_FROM * noise <= abs(cost_change) < _SAFE_FROM * noise:
        yield (
            f"The difference passes the test for noise only narrowly. At a gap of {gap:.0e} all of "
            "it may still be error. Run tapkit diff on the two models, with its default gap."
        )
    if not have_same_trips(base, other):
        yield (
            f"The trips differ, or cannot be shown to be the same, pair by pair. In all there are "
            f"{ours.demand.assigned:,.2f} in the base, and {theirs.demand.assigned:,.2f} in the "
            "other. The totals change with the trips, so a fall in time need not be a saving."
        )
    periods = ours.problem.period or "", theirs.problem.period or ""
    if all(periods) and periods[0].casefold() != periods[1].casefold():
        yield f"The base is for the period {periods[0]}, and the other for {periods[1]}."
    if ours.problem.objective != theirs.problem.objective:
        yield "One side is a system optimum, and the other a user equilibrium."
    if _factors(ours) != _factors(theirs):
        yield (
            "The two differ in their toll or distance factors, or in their classes. The benefit "
            "includes what that does to the costs."
        )
    for name in ("time", "length"):
        if (a := getattr(ours.units, name)) != (b := getattr(theirs.units, name)):
            yield f"Only one side says that its {name}s are in {a or b}. Check both."
    if (ours.units.period_hours or 1) != (theirs.units.period_hours or 1):
        yield "The two are for periods of different length, so their capacities differ."


def _factors(summary: Summary) -> set[tuple[float, float]]:
    of_classes = {(x.toll_factor, x.distance_factor) for x in summary.classes}
    return of_classes or {(summary.problem.toll_factor, summary.problem.distance_factor)}
