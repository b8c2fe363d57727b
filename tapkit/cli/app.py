"""The `tapkit` command."""

import atexit
import gc
import importlib
import sys
from collections.abc import Callable, Sequence
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from tapkit.cli.parsing import Command
from tapkit.cli.streams import use_stand_ins

# Each is the function of that name in the module of that name.
_COMMANDS = {
    "Studying a city": {
        "init": "Write a scenario for your files, with an answer to each open question.",
        "solve": "Find the equilibrium flows of a network, or of the example city.",
        "check": "Read a model without solving it, and report all that is wrong or odd.",
        "counts": "Compare a result with traffic counts.",
        "diff": "Say what a scheme changes, from two models or two results.",
        "routes": "List routes, select a link or cut out a subarea, from solve --routes.",
        "sensitivity": "Say what each link's capacity, toll and time are worth.",
        "adjust": "Fit the demand to traffic counts.",
        "batch": "Solve many scenarios side by side, skipping those that are done.",
        "report": "Show a stored result, difference or comparison again.",
    },
    "Developing a method": {
        "compare": "Run several methods from the same start, and compare them.",
        "verify": "Judge link flows from any tool: their feasibility and true gap.",
        "fetch": "List the public TNTP networks, or download one.",
        "plugins": "List the installed components, or describe one.",
        "new-plugin": "Start a plugin package that passes its tests and already solves.",
    },
}


class _Tapkit(TyperGroup):
    def format_commands(self, _: Any, formatter: Any) -> None:
        for heading, commands in _COMMANDS.items():
            with formatter.section(heading):
                formatter.write_dl(list(commands.items()))


def build_app(arguments: Sequence[str]) -> typer.Typer:
    """Only a command that the arguments name is imported. The rest need just their help."""
    app = typer.Typer(
        cls=_Tapkit,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"max_content_width": 100},
    )
    app.callback()(_tapkit)
    for name, help in (each for group in _COMMANDS.values() for each in group.items()):
        app.command(name, cls=Command, help=help)(
            _load(name.replace("-", "_")) if name in arguments else lambda: None
        )
    return app


def _load(name: str) -> Callable[..., object]:
    from tapkit.cli.groups import with_groups

    return with_groups(getattr(importlib.import_module(f"tapkit.cli.{name}"), name))


def _show_version(wanted: bool) -> None:
    if wanted:
        from tapkit.components.registry import own_version

        print(f"tapkit {own_version()}")
        raise typer.Exit


def _tapkit(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Static traffic assignment: find the link flows at which no driver can do better."""


def main() -> None:
    use_stand_ins()
    # Imports make many objects that last, and searching them for garbage is slow, also at the exit.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    try:
        build_app(sys.argv[1:])(prog_name="tapkit")
    except KeyboardInterrupt:  # while the command was still being imported
        sys.exit(130)
