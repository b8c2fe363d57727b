"""`tapkit.adjust`: fitting the demand to counts."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import attrs
import numpy as np

from tapkit.adjusting.plan import PLAN_OPTIONS, Plan
from tapkit.adjusting.sites import Sites
from tapkit.arrays import BoolArray, FloatArray
from tapkit.components.registry import Registry
from tapkit.components.roles import Progress
from tapkit.errors import InputError, require_known
from tapkit.imports import Displayed
from tapkit.model.problem import Problem
from tapkit.results.adjustment import AdjustmentSummary, Fits, Trial
from tapkit.results.count_statistics import fit_of
from tapkit.results.records import to_data
from tapkit.results.result import Result
from tapkit.routing.ties import require_room_for_subnetworks, rising_links
from tapkit.runs.run import Watchers, require_reportable, run
from tapkit.solver.delays import program_of
from tapkit.solver.method import Method, choose_method
from tapkit.solver.settings import SETTINGS, TIGHT, checked_layer, demanding
from tapkit.studies.counts import OPTIONS, counts_from
from tapkit.studies.progress import watching
from tapkit.studies.solve import require_problem

ADJUST_SETTINGS = {name: option for name, option in SETTINGS.items() if name != "warm_start"}
_GROSS_MISS = 0.01  # of the largest flow
_LIKE_A_PERCENTAGE = 5
_LEAST_GAIN, _PERFECT = 0.999, 0.01  # the share of the %RMSE that is left; a %RMSE of no account
_BETWEEN_STEPS = {"skims": False, "select_link": (), "routes": False, "by": ()}


@attrs.frozen(eq=False, repr=False)
class Adjustment(Displayed):
    """What `adjust` returns: the `problem` with the adjusted demand, and its `result`.

    Store them with `write_demand` and `write_result`.
    """

    problem: Problem
    result: Result

    def __repr__(self) -> str:
        return f"<Adjustment to {self.summary['fitted_to']}>"

    @property
    def summary(self) -> Mapping[str, Any]:
        """The fit before and after, and how far cells, zone totals and trip lengths moved."""
        return dict(self.result.summary["adjustment"])


def adjust(
    problem: Problem,
    counts: Any = None,
    *,
    registry: Registry | None = None,
    callback: Callable[[Progress], None] | None = None,
    progress: bool = False,
    **settings: Any,
) -> Adjustment:
    """Fit the demand to counts, by Spiess's method. The counts are a file or a data frame.

        adjust(problem, "counts.csv", max_change=0.3).problem.demand

    The settings are `steps`, `max_change`, `hold_out`, `hold_out_link`, `seed` and `keep_trial`,
    and those of `counts` and `solve`. Each solve is with `bush`, to a gap of 1e-8 or less.
    """
    require_known(settings, {*PLAN_OPTIONS, *ADJUST_SETTINGS, *OPTIONS, "columns"}, "setting")
    require_problem(problem, "adjust")
    plan = Plan(**{name: settings.pop(name) for name in settings.keys() & PLAN_OPTIONS.keys()})
    options = {name: settings.pop(name) for name in settings.keys() - SETTINGS.keys()}
    if counts is not None:
        hours, names = problem.network.period_hours, [each.name for each in problem.classes]
        table, reading = counts_from(counts, options, problem.period, hours, names, registry)
        problem = attrs.evolve(
            problem,
            counts=table,
            notes=(*problem.notes, *reading.notes),
            routine_notes=(*problem.routine_notes, *reading.notes),
            files=(*problem.files, *reading.files.values()),
        )
    elif options:
        raise InputError(f"{min(options)} is for reading counts, and none are given. Leave it out.")
    registry = registry or Registry.installed()
    with watching(callback, with_bar=progress) as watchers:
        return adjusted(problem, plan, checked_layer(settings), registry, watchers)


def method_for(problem: Problem, given: Mapping[str, Any], registry: Registry) -> Method:
    """For the last solve. Only the most likely routes tell which class is on a link."""
    wanted = {**given, "routes": True} if len(problem.classes) > 1 else given
    layers = demanding(problem.settings, TIGHT, wanted).new_child({"warm_start": None})
    return choose_method(layers, registry)


def adjusted(
    problem: Problem, plan: Plan, given: Mapping[str, Any], registry: Registry, watchers: Watchers
) -> Adjustment:
    from tapkit.adjusting.moves import Moves  # these import numba
    from tapkit.adjusting.spiess import Spiess

    if not (counts := problem.counts):
        raise InputError("There are no counts to fit. Give --counts FILE.")
    require_reportable(problem, method := method_for(problem, given, registry))
    program = program_of(attrs.evolve(problem, counts=None), method)
    if not program.trips.assigned:
        raise InputError("There are no trips to adjust, and an empty cell stays empty. Give some.")
    require_room_for_subnetworks(program.graph, program.demands * 3, method.threads)
    sites = Sites(counts, program)
    held = sites.held_out(plan.hold_out, plan.seed, plan.links_held_out)
    spiess = Spiess(program, sites, method.overridden(**_BETWEEN_STEPS), plan.max_change, watchers)
    start, used, trial = spiess.start(), ~held, None

    def fits(after: FloatArray, rows: BoolArray) -> Fits:
        hours = counts.hours or problem.network.period_hours or 1
        old, new = (fit_of(x[rows], counts.count[rows], hours) for x in (start.modelled, after))
        return Fits(before=old, after=new)

    heading = "the trial" if held.any() else "the fit"
    factors, modelled = spiess.fit(start, used, plan.steps, heading)
    if held.any():
        trial = Trial(fitted=fits(modelled, used), held_out=fits(modelled, held))
        if not plan.keep_trial:
            used = np.ones_like(held)
            factors, _ = spiess.fit(start, used, plan.steps, "the fit to all counts")

    new = attrs.evolve(spiess.problem(factors), counts=counts)
    if not rising_links(program, np.zeros(program.graph.link_count))[sites.links].all():
        # Only the most likely routes give such links one flow.
        method = method_for(problem, {**given, "routes": True}, registry)
    watchers.begin("the adjusted demand", method.target_gap)
    result = run(new, method, spiess.prepared, watchers.callback, watchers.announce)
    if result.status == "interrupted":
        raise KeyboardInterrupt
    moves = Moves.of(program, factors)
    mean_zone_move, zones = moves.zones()
    summary = AdjustmentSummary(
        steps=int(plan.steps),
        max_change=None if plan.max_change is None else float(plan.max_change),
        seed=int(plan.seed),
        fitted_to="all counts" if used.all() else "the counts not held out",
        all_counts=fits(result.counts["modelled"], np.ones_like(held)),
        trial=trial,
        trips_before=float(moves.before.sum()),
        trips_after=float(moves.after.sum()),
        cells=moves.cells(),
        mean_zone_move=mean_zone_move,
        zones=zones,
        trip_lengths=moves.trip_lengths(start),
    )
    notes = [*_notes(problem, summary, max(spiess.misses)), *result.notes]
    content = {**result.summary, "adjustment": to_data(summary), "notes": notes}
    table = result.counts | {"held_out": held.astype(int), "fitted": used.astype(int)}
    return Adjustment(new, attrs.evolve(result, summary=content, counts=table))


def _notes(problem: Problem, summary: AdjustmentSummary, miss: float) -> Iterator[str]:
    if (bound := summary.max_change or 0) >= _LIKE_A_PERCENTAGE:
        yield f"Cells may grow by {bound:,.0%}. For {bound:g}%, give {bound / 100:g} as the bound."
    if miss > _GROSS_MISS:
        yield (
            "The routes that guided the steps did not give the link flows, so the fit may be poor. "
            "Run tapkit solve --routes to learn why."
        )
    before, after = summary.all_counts.before.rmse_percent, summary.all_counts.after.rmse_percent
    if before and (after or 0) > _LEAST_GAIN * before > _PERFECT:
        yield (
            "The adjusted demand fits the counts no better than the first. Check that trips can "
            "use the counted links, and that the bound lets the cells move."
        )
    if problem.demand_scale != 1:
        yield f"The adjusted demand includes the scale, {problem.demand_scale:g}. Apply it no more."
    if not summary.trial:
        yield "No count was held out, so nothing shows that roads without one fit any better."
        return
    held_out = summary.trial.held_out
    if (held_out.after.rmse_percent or 0) > (held_out.before.rmse_percent or 0):
        yield (
            "The trial made the counts that were held out fit worse. The error may lie in the "
            "network or the counts, and not in the demand."
        )
