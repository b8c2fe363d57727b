"""report.html: one file that works offline. Every piece of users' text is escaped."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from importlib import resources

from tapkit.reports.content import comparison as about_comparison
from tapkit.reports.content import result as about_result
from tapkit.reports.content.text import TextTable
from tapkit.reports.html.charts import congestion_chart, gap_chart
from tapkit.reports.html.flow_map import flow_map
from tapkit.results.comparison import Comparison, Run
from tapkit.results.result import Result

_COLUMNS_IN_HALF_A_PAGE = 6
_NO_NETWORK = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'"


def result_page(result: Result) -> str:
    alone = Comparison((Run("gap", "", result.status, result),), None)
    sections = [
        _notes(result.notes),
        _labelled_lines(
            "What was solved",
            about_result.problem_lines(result) | about_result.method_lines(result),
        ),
        _labelled_lines("Totals", about_result.total_lines(result)),
        *_gap_charts(alone),
        *_flow_sections(result, "Flows"),
        _table(about_result.milestones(result)),
        _labelled_lines("How the files were read", result.record.reading),
    ]
    return _page(result.record.problem.name, about_result.outcome(result), sections)


def comparison_page(comparison: Comparison) -> str:
    sections = [_labelled_lines("Runs", about_comparison.outcomes(comparison))]
    if not comparison.results:
        return _page("Comparison", "No run has a result.", sections)
    label, best = min(comparison.results.items(), key=lambda run: run[1].relative_gap)
    sections = [
        _notes(about_comparison.shared_notes(comparison)),
        _labelled_lines("What was solved", about_comparison.shared_lines(comparison)),
        *sections,
        *_gap_charts(comparison),
        *map(_table, about_comparison.tables(comparison).values()),
        f'<p class="hint wide">{about_comparison.LEGEND}</p>',
        *_flow_sections(best, f"Flows of {label}, the run with the least gap"),
    ]
    return _page(best.record.problem.name, "A comparison of methods.", sections)


def _gap_charts(comparison: Comparison) -> list[str]:
    return [gap_chart(curves, axis) for axis, curves in about_comparison.curves(comparison).items()]


def _flow_sections(result: Result, title: str) -> list[str]:
    return [
        flow_map(result, title),
        congestion_chart(result.links["volume_over_capacity"]),
        _table(about_result.most_congested(result)),
    ]


def _notes(notes: list[str]) -> str:
    items = "".join(f"<li>{escape(note)}</li>" for note in notes)
    return f'<ul class="notes wide">{items}</ul>' if notes else ""


def _labelled_lines(title: str, entries: Mapping[str, str]) -> str:
    items = "".join(f"<dt>{escape(k)}</dt><dd>{escape(v)}</dd>" for k, v in entries.items())
    return f"<section><h2>{title}</h2><dl>{items}</dl></section>" if entries else ""


def _table(table: TextTable) -> str:
    def row(cells: Sequence[str], tag: str) -> str:
        kinds = ("label" if at < table.label_columns else "figure" for at in range(len(cells)))
        parts = zip(kinds, map(escape, cells), strict=True)
        return "<tr>" + "".join(f'<{tag} class="{k}">{text}</{tag}>' for k, text in parts) + "</tr>"

    if not table.rows:
        return ""
    body = row(table.header, "th") + "".join(row(cells, "td") for cells in table.rows)
    wide = ' class="wide"' if len(table.header) > _COLUMNS_IN_HALF_A_PAGE else ""
    return f"<section{wide}><h2>{escape(table.title)}</h2><table>{body}</table></section>"


def _page(title: str, subtitle: str, sections: Iterable[str]) -> str:
    assets = resources.files(__package__) / "assets"
    style, script = ((assets / name).read_text("utf-8") for name in ("report.css", "map.js"))
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_NO_NETWORK}">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)} · tapkit</title><style>{style}</style></head><body>"
        f"<header><h1>{escape(title)}</h1><p>{escape(subtitle)}</p></header>"
        f"<main>{''.join(sections)}</main><script>{script}</script></body></html>\n"
    )
