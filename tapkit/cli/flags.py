"""The arguments and flags that several commands take. None means that one was not given."""

from pathlib import Path
from typing import Annotated, Any

import attrs
import typer

from tapkit.components.registry import Registry
from tapkit.readers.options import Options
from tapkit.solver.settings import DEFAULT_GAP, DEFAULT_MAX_ITERATIONS, DEFAULTS


def flag(panel: str, help: str, *names: str, default: object = None, **more: Any) -> Any:
    ending = "" if default is None else f" Default: {default}."
    return typer.Option(
        *names, help=help + ending, rich_help_panel=panel, show_default=False, **more
    )


Network = Annotated[
    Path | None,
    typer.Argument(
        help="A file, folder, scenario or fetched name. Default: the example city.",
        show_default=False,
    ),
]
Demand = Annotated[
    Path | None,
    typer.Argument(help="The trips. Default: found beside the network.", show_default=False),
]
Out = Annotated[Path | None, flag("Output", "Write the result files here.", metavar="DIR")]
Export = Annotated[
    list[str] | None, flag("Output", "Also write tntp or geojson; may repeat.", metavar="NAME")
]
Json = Annotated[
    bool, flag("Output", "Print JSON, and nothing else, on standard output.", "--json")
]


def _reading_flag(field: "attrs.Attribute[Any]") -> Any:
    about = field.metadata
    choices = f" One of: {', '.join(about['choices'])}." if about["choices"] else ""
    metavar = "X" if about["kind"] is float else "NAME"
    option = flag(
        about["group"],
        about["help"] + choices,
        metavar="FILE" if field.name == "turns" else metavar,
    )
    kind: Any = (
        Annotated[float | None, option] if about["kind"] is float else Annotated[str | None, option]
    )
    return attrs.field(default=None, type=kind)


@attrs.frozen(these={field.name: _reading_flag(field) for field in attrs.fields(Options)})
class Reading:
    """One flag for each option of `read_problem`."""


@attrs.frozen
class Goal:
    """Settings that decide what is being solved for."""

    objective: Annotated[
        str | None,
        flag(
            "Problem",
            "user for the equilibrium, or system for the optimum.",
            metavar="NAME",
            default="user",
        ),
    ] = None
    unreachable: Annotated[
        str | None,
        flag(
            "Problem",
            "For trips with no path: error, or skip and report.",
            metavar="NAME",
            default="error",
        ),
    ] = None


@attrs.frozen
class Analysis:
    skims: Annotated[
        bool | None, flag("Output", "Write time, distance and cost between all zones.", "--skims")
    ] = None
    select_link: Annotated[
        list[str] | None,
        flag("Output", "Trace the trips that use this link; may repeat.", metavar="LINK_ID"),
    ] = None
    warm_start: Annotated[
        Path | None, flag("Method", "Start from this stored result.", metavar="DIR")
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
