"""`tapkit plugins`."""

from collections.abc import Iterator

from rich.console import RenderableType

from tapkit.cli.shell import Exit, show
from tapkit.components.choice import Component
from tapkit.components.registry import OWN_DISTRIBUTION, Registry
from tapkit.components.roles import ROLES
from tapkit.reports.facts import TextTable
from tapkit.reports.terminal import spaced, table


def plugins() -> Exit:
    """List the installed components, and the plugins that failed to load."""
    show(spaced(_overview(Registry.installed())))
    return Exit.OK


def _overview(registry: Registry) -> Iterator[RenderableType]:
    for role in ROLES:
        rows = [
            (each.name, each.description.partition("\n")[0], _origin(each))
            for each in registry.components
            if each.role == role
        ]
        yield table(TextTable(str(role).capitalize(), ("Name", "What it does", "From"), rows, 3))
    if missing := [(each.plugin, each.reason, each.distribution) for each in registry.unavailable]:
        yield table(TextTable("Not available", ("Plugin", "Why", "From"), missing, 3))


def _origin(component: Component) -> str:
    if component.distribution == OWN_DISTRIBUTION:
        return "built in"
    return f"{component.distribution} {component.version or ''}".strip()
