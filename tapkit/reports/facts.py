"""What reports say about a result, as plain text that any medium can lay out."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from tapkit.arrays import FloatArray
from tapkit.errors import counted
from tapkit.results.result import Result, powers_of_ten
from tapkit.results.verdict import Verdict

_MOST_CONGESTED = 8
# Okabe and Ito's colours, which stay apart for colour-blind readers.
PALETTE = ("#0072b2", "#e69f00", "#cc79a7", "#009e73", "#d55e00", "#56b4e9", "#777777", "#000000")


class Figure(str):
    """A number as people read it, which remembers its exact value for CSV files."""

    value: float

    def __new__(cls, value: float, text: str) -> "Figure":
        figure = super().__new__(cls, text)
        figure.value = value
        return figure


@attrs.frozen
class TextTable:
    """The first `label_columns` hold names, and the rest figures."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    label_columns: int = 1


def gap_label(gap: float) -> str:
    return "1" if gap == 1 else re.sub(r"\.?0*e-0?", "e-", f"{gap:.3e}")


def log_gaps(gaps: FloatArray) -> FloatArray:
    """A gap of zero is drawn one power of ten below the least other."""
    floor = gaps[gaps > 0].min(initial=1.0) / 10
    return np.asarray(np.log10(np.maximum(gaps, floor)))


def log_range(logs: Sequence[FloatArray]) -> tuple[int, int]:
    """The powers of ten at the bottom and the top of a plot."""
    bottom = math.floor(min(each.min() for each in logs))
    return bottom, max(math.ceil(max(each.max() for each in logs)), bottom + 1)


def seconds_label(seconds: float) -> str:
    return f"{seconds:,.3f}" if seconds < 1 else f"{seconds:,.2f}"


def outcome(result: Result) -> str:
    seconds = seconds_label(result.summary["solve_seconds"])
    return (
        f"{result.status.capitalize()} after {counted(result.iterations, 'iteration')}, "
        f"{seconds} s: {result.summary['reason']}."
    )


def component_label(component: Mapping[str, Any]) -> str:
    options = ", ".join(
        f"{key}={value:g}" if isinstance(value, float) else f"{key}={value}"
        for key, value in component["options"].items()
    )
    chooser = f", chosen by {component['chosen_by']['name']}" if "chosen_by" in component else ""
    return str(component["name"]) + (f" ({options})" if options else "") + chooser


def problem_facts(result: Result) -> dict[str, str]:
    problem, demand = result.summary["problem"], result.summary["demand"]
    sizes = (counted(problem[f"{noun}s"], noun) for noun in ("link", "node", "zone"))
    trips = [f"{demand['assigned']:,.2f} assigned"]
    trips += [f"{demand[key]:,.2f} {key}" for key in ("intrazonal", "unreachable") if demand[key]]
    facts = {"Problem": f"{problem['name']}: {', '.join(sizes)}", "Trips": ", ".join(trips)}
    neutral = {"toll_factor": 0, "distance_factor": 0, "demand_scale": 1}
    for key, value in neutral.items():
        if problem[key] != value:
            facts[key.replace("_", " ").capitalize()] = f"{problem[key]:g}"
    if problem["objective"] == "system":
        facts["Solved for"] = "the system optimum; costs are marginal costs"
    extras = {"listed turn": problem["turns"], "preloaded link": problem["preloaded_links"]}
    if features := [counted(count, noun) for noun, count in extras.items() if count]:
        facts["With"] = ", ".join(features)
    return facts | class_facts(result.summary["classes"])


def class_facts(classes: Sequence[Mapping[str, Any]]) -> dict[str, str]:
    def described(each: Mapping[str, Any]) -> str:
        parts = [f"{each['demand']['assigned']:,.2f} trips", f"pce {each['pce']:g}"]
        parts += [
            f"{key.replace('_', ' ')} {each[key]:g}"
            for key in ("toll_factor", "distance_factor")
            if each[key]
        ]
        if each["barred_links"]:
            parts.append(f"barred from {counted(each['barred_links'], 'link')}")
        return ", ".join(parts)

    return {f"Class {each['name']}": described(each) for each in classes}


def method_facts(result: Result) -> dict[str, str]:
    components = result.summary["components"]
    return {
        "Direction": component_label(components["direction"]),
        "Line search": component_label(components["line_search"]),
        "Shortest path": component_label(components["shortest_path"]),
        "Delay": ", ".join(map(component_label, components["delay"])),
        "Stop": ", ".join(map(component_label, components["stop"])),
    }


def cost_facts(judged: Result | Verdict) -> dict[str, str]:
    return {
        "Relative gap": f"{judged.relative_gap:.3e}",
        "Objective": f"{judged.objective:,.4f}",
        "Total cost": f"{judged.total_cost:,.4f}",
        "Shortest-path cost": f"{judged.shortest_path_cost:,.4f}",
    }


def total_facts(result: Result) -> dict[str, str]:
    solve, prepare = (seconds_label(result.summary[f"{x}_seconds"]) for x in ("solve", "prepare"))
    totals = cost_facts(result) | {"Total time": f"{result.summary['total_time']:,.4f}"}
    for link in result.summary["selected_links"]:
        rows = result.selected_trips["link_id"].astype(str) == link
        flow = result.selected_trips["flow"][rows].sum()
        totals[f"Selected link {link}"] = (
            f"a flow of {flow:,.2f}, from {counted(rows.sum(), 'pair')}"
        )
    for name, count in result.summary["pairs_without_path"].items():
        whose = name.removesuffix("cost").rstrip("_")
        totals[f"Skims {whose}".strip()] = f"{counted(count, 'pair')} with no path"
    start = ", from a warm start" if result.summary["warm_start"] else ""
    return totals | {"Seconds": f"{solve} to solve, {prepare} to prepare{start}"}


def milestones(result: Result) -> TextTable:
    rows = [
        (gap_label(gap), f"{reached.iteration:,}", seconds_label(reached.seconds))
        for gap in powers_of_ten([result])
        if (reached := result.reached(gap))
    ]
    return TextTable("Convergence", ("Gap", "Iterations", "Seconds"), rows)


def most_congested(result: Result) -> TextTable:
    links = result.links
    ratio = links["volume_over_capacity"]
    rows = [
        (
            *(str(links[name][row]) for name in ("link_id", "from_node_id", "to_node_id")),
            f"{links['flow'][row]:,.1f}",
            f"{ratio[row]:,.2f}",
            f"{links['time'][row]:,.2f}",
        )
        for row in np.argsort(-ratio, kind="stable")[:_MOST_CONGESTED]
        if ratio[row] > 0
    ]
    header = ("Link", "From", "To", "Flow", "Volume/capacity", "Time")
    return TextTable("Most congested links", header, rows, label_columns=3)
