"""What reports say about a result, as plain text that any medium can lay out."""

from collections.abc import Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from tapkit.errors import counted
from tapkit.results.result import Result, powers_of_ten

_MOST_CONGESTED = 8


@attrs.frozen
class TextTable:
    """The first `label_columns` hold names, and the rest figures."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    label_columns: int = 1


def gap_label(gap: float) -> str:
    return f"{gap:.0e}".replace("e-0", "e-").replace("1e+00", "1")


def seconds_label(seconds: float) -> str:
    return f"{seconds:,.3f}" if seconds < 1 else f"{seconds:,.2f}"


def outcome(result: Result) -> str:
    seconds = seconds_label(result.summary["solve_seconds"])
    return (
        f"{result.status.capitalize()} after {counted(result.iterations, 'iteration')} "
        f"and {seconds} s: {result.summary['reason']}."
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
    return facts


def method_facts(result: Result) -> dict[str, str]:
    components = result.summary["components"]
    return {
        "Direction": component_label(components["direction"]),
        "Line search": component_label(components["line_search"]),
        "Shortest path": component_label(components["shortest_path"]),
        "Stop": ", ".join(map(component_label, components["stop"])),
    }


def total_facts(result: Result) -> dict[str, str]:
    summary = result.summary
    return {
        "Relative gap": f"{result.relative_gap:.3e}",
        "Objective": f"{result.objective:,.4f}",
        "Total cost": f"{result.total_cost:,.4f}",
        "Shortest-path cost": f"{result.shortest_path_cost:,.4f}",
        "Seconds": f"{seconds_label(summary['solve_seconds'])} to solve, "
        f"{seconds_label(summary['prepare_seconds'])} to prepare",
    }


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
