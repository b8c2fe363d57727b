"""The arguments and flags that several commands take."""

from pathlib import Path
from typing import Annotated, Any

import typer

from tapkit.solver.settings import DEFAULT_GAP, DEFAULT_MAX_ITERATIONS


def _flag(panel: str, help: str, *names: str, **more: Any) -> Any:
    return typer.Option(*names, help=help, rich_help_panel=panel, **more)


def _component(help: str, *names: str) -> Any:
    return _flag("Method", help, *names, metavar="NAME")


Network = Annotated[
    Path | None,
    typer.Argument(help="A TNTP network file or folder.", show_default="the example city"),
]
Demand = Annotated[
    Path | None, typer.Argument(help="The trips.", show_default="found beside the network")
]

TollFactor = Annotated[
    float | None, _flag("Problem", "Time per unit of toll.", show_default="the file's, else 0")
]
DistanceFactor = Annotated[
    float | None, _flag("Problem", "Time per unit of length.", show_default="the file's, else 0")
]
DemandScale = Annotated[float | None, _flag("Problem", "Multiply all trips.", show_default="1")]
Unreachable = Annotated[
    str | None,
    _flag(
        "Problem",
        "Trips with no path: refuse them, or leave them out and report them.",
        metavar="error|skip",
        show_default="error",
    ),
]

DIRECTION = _component("As name or name:key=value,key=value. Default: bfw.", "--direction", "-d")
LINE_SEARCH = _component("Default: newton.", "--line-search")
SHORTEST_PATH = _component("The engine. Default: auto.", "--shortest-path")
Threads = Annotated[
    int | None, _flag("Method", "Threads for the engine.", show_default="the cores available")
]

Gap = Annotated[
    float | None, _flag("Stopping", "The relative gap to reach.", show_default=f"{DEFAULT_GAP:g}")
]
MaxIterations = Annotated[
    int | None, _flag("Stopping", "Stop after so many.", show_default=f"{DEFAULT_MAX_ITERATIONS:,}")
]
MaxTime = Annotated[float | None, _flag("Stopping", "Stop after so many seconds of solving.")]
Stop = Annotated[
    list[str] | None,
    _flag("Stopping", "A criterion; may repeat. The first to fire ends the run.", metavar="NAME"),
]

Out = Annotated[Path | None, _flag("Output", "Write the result files here.", metavar="DIR")]
Json = Annotated[
    bool, _flag("Output", "Print JSON, and nothing else, on standard output.", "--json")
]


def given(**flags: Any) -> dict[str, Any]:
    """The flags that the user gave."""
    return {name: value for name, value in flags.items() if value is not None}
