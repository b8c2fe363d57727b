"""A result in the terminal. Everything goes through `plain`, so no id is ever read as a style."""

from collections.abc import Iterator, Mapping
from itertools import accumulate

import attrs
from rich import box
from rich.console import Console, ConsoleOptions, Group, RenderableType, RenderResult
from rich.table import Column, Table

from tapkit.errors import counted
from tapkit.reports import comparison_facts, facts
from tapkit.reports.facts import TextTable
from tapkit.reports.plain import plain
from tapkit.reports.terminal_plot import GapPlot
from tapkit.results.checked import Checked
from tapkit.results.comparison import Comparison
from tapkit.results.result import Result
from tapkit.results.verdict import Verdict

_COLUMN_GAP = 3


def fact_list(entries: Mapping[str, str]) -> Table:
    grid = Table.grid(Column(style="dim", overflow="fold"), Column(overflow="fold"), padding=(0, 2))
    for name, value in entries.items():
        grid.add_row(plain(name), plain(value))
    return grid


def table(content: TextTable) -> RenderableType:
    columns = (
        Column(
            plain(name), justify="left" if at < content.label_columns else "right", overflow="fold"
        )
        for at, name in enumerate(content.header)
    )
    drawn = Table(
        *columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, header_style="dim"
    )
    for row in content.rows:
        drawn.add_row(*map(plain, row))
    return Group(plain(content.title, "bold"), drawn)


@attrs.frozen
class _WideTable:
    """A table that goes on below where its columns would not fit side by side."""

    content: TextTable

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        labels, *columns = zip(self.content.header, *self.content.rows, strict=True)
        title = self.content.title
        while columns:
            edges = accumulate(max(map(len, each)) + _COLUMN_GAP for each in (labels, *columns))
            count = max(sum(edge - _COLUMN_GAP <= options.max_width for edge in edges) - 1, 1)
            header, *rows = zip(labels, *columns[:count], strict=True)
            yield table(TextTable(title, header, rows))
            columns, title = columns[count:], ""


def spaced(parts: Iterator[RenderableType]) -> Group:
    return Group(*(each for part in parts for each in ("", part)))


def result_report(result: Result) -> RenderableType:
    return spaced(_result_parts(result))


def _result_parts(result: Result) -> Iterator[RenderableType]:
    yield fact_list(facts.problem_facts(result) | facts.method_facts(result))
    if (reached := facts.milestones(result)).rows:
        yield table(reached)
    if result.iterations > 1:
        curve = result.convergence["iteration"], result.convergence["relative_gap"]
        yield GapPlot({"gap": curve}, "iterations")
    if (congested := facts.most_congested(result)).rows:
        yield table(congested)
    yield fact_list(facts.total_facts(result))
    yield plain(facts.outcome(result), "bold green" if result.converged else "bold yellow")


def comparison_report(comparison: Comparison) -> RenderableType:
    return spaced(_comparison_parts(comparison))


def _comparison_parts(comparison: Comparison) -> Iterator[RenderableType]:
    if comparison.results:
        yield fact_list(comparison_facts.shared_facts(comparison))
        yield from map(_WideTable, comparison_facts.tables(comparison).values())
        yield plain(comparison_facts.LEGEND, "dim")
        for axis, curves in comparison_facts.curves(comparison).items():
            yield GapPlot(curves, axis)
    yield fact_list(comparison_facts.outcomes(comparison))


def verdict_report(verdict: Verdict) -> RenderableType:
    return spaced(_verdict_parts(verdict))


def _verdict_parts(verdict: Verdict) -> Iterator[RenderableType]:
    rounding = (
        f"{verdict.largest_imbalance:.3g}, allowing {verdict.tolerance:g} a link for rounding"
    )
    yield fact_list(facts.cost_facts(verdict) | {"Largest imbalance": rounding})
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
            "The gap of such flows means nothing. Check the demand and the closed zones; "
            "if the flows were rounded, give --tolerance.",
            "dim",
        )


def check_report(checked: Checked) -> RenderableType:
    return spaced(_check_parts(checked))


def _check_parts(checked: Checked) -> Iterator[RenderableType]:
    if checked.sizes:
        sizes = ", ".join(counted(checked.sizes[f"{x}s"], x) for x in ("link", "node", "zone"))
        trips = ", ".join(f"{count:,.2f} {kind}" for kind, count in checked.demand.items())
        yield fact_list(
            {
                "Sizes": sizes,
                "Trips": trips,
                **facts.class_facts(checked.classes),
                **checked.reading,
            }
        )
    for findings, style in ((checked.errors, "bold red"), (checked.warnings, "bold yellow")):
        for finding in findings:
            yield Group(plain(f"{finding.kind} ({finding.count:,})", style), plain(str(finding)))
    if checked.notes:
        yield Group(plain("Notes", "bold"), *map(plain, checked.notes))
    if checked.errors:
        yield plain(
            f"solve would refuse this, for {counted(len(checked.errors), 'kind')} of error.",
            "bold red",
        )
    else:
        yield plain("Ready to solve.", "bold green")
