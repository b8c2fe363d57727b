"""The `tapkit` command."""

from collections.abc import Callable
from importlib import metadata
from typing import Annotated

import typer

from tapkit.cli.batch import batch
from tapkit.cli.check import check
from tapkit.cli.compare import compare
from tapkit.cli.fetch import fetch
from tapkit.cli.groups import with_groups
from tapkit.cli.new_plugin import new_plugin
from tapkit.cli.plugins import plugins
from tapkit.cli.report import report
from tapkit.cli.shell import Exit, guarded
from tapkit.cli.solve import solve
from tapkit.cli.verify import verify
from tapkit.components.registry import OWN_DISTRIBUTION

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
_COMMANDS: tuple[Callable[..., Exit], ...] = (
    solve,
    compare,
    verify,
    check,
    report,
    fetch,
    batch,
    plugins,
    new_plugin,
)
for command in _COMMANDS:
    app.command()(with_groups(guarded(command)))


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"tapkit {metadata.version(OWN_DISTRIBUTION)}")
        raise typer.Exit


@app.callback()
def _tapkit(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Static traffic assignment: find the link flows at which no driver can do better."""


def main() -> None:
    app(prog_name="tapkit")
