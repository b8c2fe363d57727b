"""The hook specs. A hook only names classes; the user's choice decides which of them runs."""

from collections.abc import Mapping

import pluggy

from tapkit.components.layers import TableFormat
from tapkit.components.roles import Direction, LineSearch, ShortestPaths, StoppingCriterion
from tapkit.formulation.congestion import DelayFunction

PROJECT = "tapkit"
hookspec = pluggy.HookspecMarker(PROJECT)


class _HookMarker(pluggy.HookimplMarker):  # type: ignore[misc]
    """Mark a function that offers components to tapkit, by name.

        @tapkit.hookimpl
        def tapkit_directions():
            return {"mine": MyDirection}

    The other hooks are `tapkit_line_searches`, `tapkit_shortest_paths`,
    `tapkit_stopping_criteria`, `tapkit_delay_functions` and `tapkit_table_formats`.
    """


hookimpl = _HookMarker(PROJECT)


@hookspec
def tapkit_directions() -> Mapping[str, type[Direction]]:
    """Directions, by name."""


@hookspec
def tapkit_line_searches() -> Mapping[str, type[LineSearch]]:
    """Line searches, by name."""


@hookspec
def tapkit_shortest_paths() -> Mapping[str, type[ShortestPaths]]:
    """Shortest-path engines, by name."""


@hookspec
def tapkit_stopping_criteria() -> Mapping[str, type[StoppingCriterion]]:
    """Stopping criteria, by name."""


@hookspec
def tapkit_delay_functions() -> Mapping[str, type[DelayFunction]]:
    """Delay functions, by name."""


@hookspec
def tapkit_table_formats() -> Mapping[str, type[TableFormat]]:
    """Table formats, by name."""
