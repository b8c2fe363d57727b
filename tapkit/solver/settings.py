"""How to solve: the user's settings, and the components that they name."""

import os
from collections.abc import Iterable

import attrs

from tapkit.components.choice import Choice
from tapkit.components.registry import Registry
from tapkit.components.roles import (
    DIRECTION,
    LINE_SEARCH,
    SHORTEST_PATH,
    STOPPING_CRITERION,
    Direction,
    LineSearch,
    ShortestPaths,
    StoppingCriterion,
)
from tapkit.errors import InputError
from tapkit.program.program import Unreachable

DEFAULT_DIRECTION = "bfw"
DEFAULT_LINE_SEARCH = "newton"
DEFAULT_SHORTEST_PATH = "auto"
DEFAULT_GAP = 1e-4
DEFAULT_MAX_ITERATIONS = 50_000

Criterion = str | StoppingCriterion


@attrs.frozen(kw_only=True)
class Settings:
    """The arguments of `solve` that decide the result."""

    direction: str | Direction = DEFAULT_DIRECTION
    line_search: str | LineSearch = DEFAULT_LINE_SEARCH
    shortest_path: str | ShortestPaths = DEFAULT_SHORTEST_PATH
    stop: Criterion | Iterable[Criterion] = ()
    gap: float | None = None
    max_iterations: int | None = None
    max_time: float | None = None
    unreachable: Unreachable = "error"
    threads: int | None = None


@attrs.frozen
class Method:
    """Settings whose components have been found, and are known to work together."""

    settings: Settings
    registry: Registry
    direction: Choice
    line_search: Choice
    shortest_path: Choice
    criteria: tuple[Choice, ...]
    threads: int

    @property
    def target_gap(self) -> float | None:
        """The relative gap at which the run will end, if a criterion names one."""
        targets = (getattr(each.template, "target_gap", None) for each in self.criteria)
        return max((target for target in targets if target is not None), default=None)


def choose_method(settings: Settings, registry: Registry | None = None) -> Method:
    registry = registry or Registry.installed()
    direction = registry.choose(DIRECTION, settings.direction)
    line_search = registry.choose(LINE_SEARCH, settings.line_search)
    if direction.declares("needs_exact_steps") and line_search.declares("fixed_steps"):
        raise InputError(
            f"The direction '{direction.component.name}' needs steps that minimise the objective, "
            f"but the line search '{line_search.component.name}' takes fixed steps. "
            f"Choose another line search, such as '{DEFAULT_LINE_SEARCH}'."
        )
    if settings.threads is not None and settings.threads < 1:
        raise InputError(f"The number of threads is {settings.threads}. Give 1 or more.")
    return Method(
        settings,
        registry,
        direction,
        line_search,
        registry.choose(SHORTEST_PATH, settings.shortest_path),
        _choose_criteria(settings, registry),
        settings.threads or available_cores(),
    )


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _choose_criteria(settings: Settings, registry: Registry) -> tuple[Choice, ...]:
    """The defaults yield to the user's own target, and to their own limit on iterations."""
    stop = settings.stop
    wanted = [stop] if isinstance(stop, str) or not isinstance(stop, Iterable) else list(stop)
    shorthands = {
        "relative-gap:target": settings.gap,
        "iterations:limit": settings.max_iterations,
        "time:limit": settings.max_time,
    }
    wanted += [f"{key}={value}" for key, value in shorthands.items() if value is not None]
    criteria = [registry.choose(STOPPING_CRITERION, each) for each in wanted]
    if all(each.declares("is_limit") for each in criteria):
        criteria.append(registry.choose(STOPPING_CRITERION, f"relative-gap:target={DEFAULT_GAP}"))
    if not any(each.component.name == "iterations" for each in criteria):
        limit = f"iterations:limit={DEFAULT_MAX_ITERATIONS}"
        criteria.append(registry.choose(STOPPING_CRITERION, limit))
    # A run that meets its target in the iteration that also meets a limit has converged.
    return tuple(sorted(criteria, key=lambda each: each.declares("is_limit")))
