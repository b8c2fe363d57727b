"""The arguments and flags that several commands take. None means that one was not given."""

from pathlib import Path
from typing import Annotated, Any

import attrs
import typer

from tapkit.components.registry import Registry
from tapkit.solver.settings import DEFAULT_GAP, DEFAULT_MAX_ITERATIONS, DEFAULTS


def flag(panel: str, help: str, *names: str, default: object = None, **more: Any) -> Any:
    ending = "" if default is None else f" Default: {default}."
    return typer.Option(
        *names, help=help + ending, rich_help_panel=panel, show_default=False, **more
    )


Network = Annotated[
    Path | None,
    typer.Argument(
        help="A TNTP network file or folder. Default: the example city.", show_default=False
    ),
]
Demand = Annotated[
    Path | None,
    typer.Argument(help="The trips. Default: found beside the network.", show_default=False),
]
Out = Annotated[Path | None, flag("Output", "Write the result files here.", metavar="DIR")]
Json = Annotated[
    bool, flag("Output", "Print JSON, and nothing else, on standard output.", "--json")
]


@attrs.frozen
class Changes:
    """Arguments of `read_problem` that change the problem."""

    toll_factor: Annotated[
        float | None, flag("Problem", "Time per unit of toll.", default="the file's, else 0")
    ] = None
    distance_factor: Annotated[
        float | None, flag("Problem", "Time per unit of length.", default="the file's, else 0")
    ] = None
    demand_scale: Annotated[float | None, flag("Problem", "Multiply all trips.", default=1)] = None


@attrs.frozen
class Goal:
    """Settings that decide what is being solved for."""

    unreachable: Annotated[
        str | None,
        flag(
            "Problem",
            "Refuse trips with no path, or report and skip them.",
            metavar="error|skip",
            default="error",
        ),
    ] = None


@attrs.frozen
class Components:
    direction: Annotated[
        str | None,
        flag(
            "Method",
            "As name, or name:key=value,key=value.",
            "--direction",
            "-d",
            metavar="NAME",
            default=DEFAULTS["direction"],
        ),
    ] = None
    line_search: Annotated[
        str | None, flag("Method", "Likewise.", metavar="NAME", default=DEFAULTS["line_search"])
    ] = None
    shortest_path: Annotated[
        str | None, flag("Method", "Likewise.", metavar="NAME", default=DEFAULTS["shortest_path"])
    ] = None


@attrs.frozen
class Running:
    threads: Annotated[
        int | None, flag("Method", "How many to use.", default="the cores available")
    ] = None
    gap: Annotated[
        float | None, flag("Stopping", "The relative gap to reach.", default=DEFAULT_GAP)
    ] = None
    max_iterations: Annotated[
        int | None, flag("Stopping", "Stop after so many.", default=DEFAULT_MAX_ITERATIONS)
    ] = None
    max_time: Annotated[
        float | None, flag("Stopping", "Stop after so many seconds of solving.")
    ] = None
    stop: Annotated[
        list[str] | None,
        flag(
            "Stopping", "A criterion; may repeat. The first to fire ends the run.", metavar="NAME"
        ),
    ] = None


@attrs.frozen
class Plugins:
    plugin: Annotated[
        list[Path] | None,
        flag("Plugins", "Load a .py file as a plugin; may repeat.", metavar="FILE"),
    ] = None
    disable: Annotated[
        list[str] | None, flag("Plugins", "Do not load this plugin; may repeat.", metavar="NAME")
    ] = None

    def registry(self) -> Registry:
        registry = Registry.installed(self.disable or ())
        for file in self.plugin or ():
            registry.add_file(file)
        return registry
