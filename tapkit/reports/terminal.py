"""A result in the terminal. Everything goes through `plain`, so no id is ever read as a style."""

import re
from collections.abc import Iterator, Mapping

from rich import box
from rich.console import Group, RenderableType
from rich.table import Column, Table
from rich.text import Text

from tapkit.reports import facts
from tapkit.reports.facts import TextTable
from tapkit.reports.terminal_plot import GapPlot
from tapkit.results.result import Result

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def plain(text: str, style: str = "") -> Text:
    """Text as it is: neither markup nor an escape sequence in it takes effect."""
    return Text(_CONTROL.sub(lambda match: repr(match[0])[1:-1], text), style=style)


def fact_list(entries: Mapping[str, str]) -> Table:
    grid = Table.grid(Column(style="dim", min_width=18), Column(overflow="fold"), padding=(0, 2))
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
