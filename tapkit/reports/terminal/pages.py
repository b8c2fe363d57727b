"""What `solve`, `compare`, `verify` and `check` print."""

import itertools
from collections.abc import Iterator

import attrs
from rich.console import Group, RenderableType

from tapkit.errors import counted
from tapkit.model.questions import HOW_TO_ANSWER
from tapkit.reports.content import comparison as about_comparison
from tapkit.reports.content import contest
from tapkit.reports.content import result as about_result
from tapkit.reports.content.text import TextTable
from tapkit.reports.terminal.layout import (
    WideTable,
    headlines,
    labelled_lines,
    spaced,
    table,
    tables,
    titled_lines,
)
from tapkit.reports.terminal.plain import plain
from tapkit.reports.terminal.plot import GapPlot
from tapkit.reports.terminal.studies import (
    adjustment_parts,
    count_parts,
    outcome_line,
    sensitivity_parts,
)
from tapkit.results.checked import Checked
from tapkit.results.comparison import Comparison
from tapkit.results.result import Result
from tapkit.results.verdict import Verdict


def result_report(result: Result) -> RenderableType:
    return spaced(_result_parts(result))


def _result_parts(result: Result) -> Iterator[RenderableType]:
    yield labelled_lines(about_result.problem_lines(result) | about_result.method_lines(result))
    yield from tables([about_result.milestones(result)])
    if result.iterations > 1:
        yield GapPlot(about_result.curves(result)["iterations"], "iterations")
    yield labelled_lines(about_result.total_lines(result))
    yield from tables([about_result.most_congested(result), *about_result.subtotals(result)])
    yield from count_parts(result)
    yield from sensitivity_parts(result)
    yield from adjustment_parts(result)
    yield from titled_lines("What was changed", about_result.change_lines(result.record.changes))
    yield headlines(about_result.headlines(result), about_result.hints(result))
    yield outcome_line(result)


def comparison_report(comparison: Comparison) -> RenderableType:
    parts = _contest_parts(comparison) if comparison.networks else _comparison_parts(comparison)
    return spaced([*parts, *titled_lines("Which won", contest.winner_lines(comparison))])


def _contest_parts(comparison: Comparison) -> Iterator[RenderableType]:
    for name, network in comparison.networks.items():
        yield Group(plain(name, "bold"), labelled_lines(about_comparison.outcomes(network)))
    yield from (WideTable(each) for each in contest.tables(comparison).values() if each.rows)
    yield plain(contest.LEGEND, "dim")


def _comparison_parts(comparison: Comparison) -> Iterator[RenderableType]:
    if comparison.results:
        yield labelled_lines(about_comparison.shared_lines(comparison))
        yield from map(WideTable, about_comparison.tables(comparison).values())
        yield plain(about_comparison.LEGEND, "dim")
        for axis, curves in about_comparison.curves(comparison).items():
            yield GapPlot(curves, axis)
    yield labelled_lines(about_comparison.outcomes(comparison))


def verdict_report(verdict: Verdict) -> RenderableType:
    return spaced(_verdict_parts(verdict))


def _verdict_parts(verdict: Verdict) -> Iterator[RenderableType]:
    rounding = (
        f"{verdict.largest_imbalance:.3g}, allowing {verdict.tolerance:g} a link for rounding"
    )
    lines = about_result.cost_lines(verdict) | {"Largest imbalance": rounding}
    if (largest := f"{verdict.largest_gap:.3e}") != lines["Relative gap"]:
        lines["Relative gap"] += f" to {largest}, depending on who turns where"
        lines |= {name: f"{lines[name]} at least" for name in ("Objective", "Total cost")}
    yield labelled_lines(lines)
    if verdict.feasible:
        yield plain("Feasible, as far as link flows can show.", "bold green")
        yield plain(
            "Every node balances and the gap is not negative. Both are necessary, but they do not "
            "prove that each origin's trips reach their own destinations.",
            "dim",
        )
    else:
        yield Group(plain("Not feasible.", "bold red"), *map(plain, verdict.faults))
        yield plain(
            "The gap of such flows means nothing. Check the demand, the closed zones and the "
            "banned turns. If the flows were rounded, give --tolerance.",
            "dim",
        )


def check_report(checked: Checked) -> RenderableType:
    return spaced(_check_parts(checked))


def _check_parts(checked: Checked) -> Iterator[RenderableType]:
    if checked.sizes and checked.demand:
        sizes = about_result.sizes_label(checked.sizes)
        counts = attrs.asdict(checked.demand)
        trips = ", ".join(f"{count:,.2f} {kind}" for kind, count in counts.items())
        classes = about_result.class_lines(checked.classes)
        yield labelled_lines({"Sizes": sizes, "Trips": trips, **classes, **checked.reading})
    for file, uses in itertools.groupby(checked.columns, lambda use: use.file):
        rows = [(use.column, use.role, use.unit) for use in uses]
        yield table(TextTable(file, ("Column", "Role", "Unit"), rows, 3))
    for findings, style in ((checked.errors, "bold red"), (checked.warnings, "bold yellow")):
        for finding in findings:
            yield Group(plain(f"{finding.kind} ({finding.count:,})", style), plain(str(finding)))
    yield from titled_lines("What is changed", about_result.change_lines(checked.changes))
    yield from titled_lines("Notes", checked.notes)
    for number, question in enumerate(checked.questions, start=1):
        yield Group(plain(f"Question {number}", "bold yellow"), plain(str(question)))
    reasons = {"error": checked.errors, "open question": checked.questions}
    if checked.is_solvable:
        yield plain("Ready to solve.", "bold green")
    else:
        amounts = (counted(len(x), what) for what, x in reasons.items() if x)
        yield plain(f"solve would refuse this, for {' and '.join(amounts)}.", "bold red")
    if checked.questions:
        yield plain(HOW_TO_ANSWER)
