"""`tapkit new-plugin`."""

from pathlib import Path
from typing import Annotated

import typer

from tapkit.cli.groups import flag
from tapkit.cli.shell import Exit, show
from tapkit.components.roles import DIRECTION, ROLES
from tapkit.reports.terminal.plain import plain
from tapkit.scaffold.package import create_package, next_steps


def new_plugin(
    name: Annotated[
        str, typer.Argument(metavar="NAME", help="The name of the component, and of its folder.")
    ],
    role: Annotated[
        str,
        flag(
            "Plugin",
            f"What the plugin is. One of: {', '.join(role.name for role in ROLES)}. "
            f"Default: {DIRECTION}.",
            metavar="NAME",
        ),
    ] = DIRECTION.name,
) -> Exit:
    source = create_package(Path(), name, role)
    steps = "".join(f"\n    {step}" for step in next_steps(name, role, f"./{name}"))
    show(plain(f"Created {name}. Your code goes in {source}. To try it:\n{steps}"))
    return Exit.OK
