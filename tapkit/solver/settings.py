"""How to solve: the user's settings, and the components that they name."""

import os
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any, TypedDict, get_args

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
from tapkit.errors import InputError, UnsuitableError, suggest
from tapkit.formulation.commodities import Unreachable
from tapkit.formulation.program import Objective
from tapkit.results.result import Result

DEFAULT_GAP = 1e-4
DEFAULT_MAX_ITERATIONS = 50_000


class Settings(TypedDict, total=False):
    """The keyword arguments that `solve` and `compare` share. None means the default."""

    direction: str | Direction | None
    line_search: str | LineSearch | None
    shortest_path: str | ShortestPaths | None
    stop: str | StoppingCriterion | Iterable[str | StoppingCriterion] | None
    gap: float | None
    max_iterations: int | None
    max_time: float | None
    unreachable: Unreachable | None
    threads: int | None
    objective: Objective | None
    skims: bool | None
    select_link: int | str | Iterable[int | str] | None
    warm_start: Result | str | os.PathLike[str] | None


DEFAULTS: dict[str, Any] = {
    "direction": "bfw",
    "line_search": "newton",
    "shortest_path": "auto",
    "stop": (),
    "unreachable": "error",
    "objective": "user",
    "select_link": (),
}
_CHOICES = {"unreachable": get_args(Unreachable), "objective": get_args(Objective)}


def merged(*layers: Mapping[str, Any]) -> dict[str, Any]:
    """Every setting. Each layer overrides the ones before it, and all override the defaults."""
    settings = dict.fromkeys(Settings.__annotations__) | DEFAULTS
    for layer in layers:
        for key, value in layer.items():
            if key not in settings:
                raise InputError(f"Unknown setting '{key}'. {suggest(key, settings)}")
            if value is None:
                continue
            if key in _CHOICES and value not in _CHOICES[key]:
                raise InputError(f"Unknown {key} '{value}'. {suggest(str(value), _CHOICES[key])}")
            settings[key] = listed(value) if key in ("stop", "select_link") else value
    return settings


def listed(wanted: Any) -> list[Any]:
    """A setting that may be given once or several times."""
    return (
        list(wanted) if isinstance(wanted, Iterable) and not isinstance(wanted, str) else [wanted]
    )


@attrs.frozen
class Method:
    """Settings whose components have been found, and are known to work together."""

    settings: Mapping[str, Any]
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
        return max((float(target) for target in targets if isinstance(target, Real)), default=None)


def choose_method(settings: Mapping[str, Any], registry: Registry) -> Method:
    """From the settings that `merged` returns."""
    threads = available_cores() if settings["threads"] is None else settings["threads"]
    if not isinstance(threads, Integral) or threads < 1:
        raise InputError(f"The number of threads is {threads!r}. Give a whole number, 1 or more.")
    method = Method(
        settings,
        registry,
        registry.choose(DIRECTION, settings["direction"]),
        registry.choose(LINE_SEARCH, settings["line_search"]),
        registry.choose(SHORTEST_PATH, settings["shortest_path"]),
        _choose_criteria(settings, registry),
        int(threads),
    )
    if method.direction.declares("needs_exact_steps") and method.line_search.declares(
        "fixed_steps"
    ):
        raise UnsuitableError(
            f"The direction '{method.direction.component.name}' needs steps that minimise the "
            f"objective, but the line search '{method.line_search.component.name}' takes fixed "
            f"steps. Choose another line search, such as '{DEFAULTS['line_search']}'."
        )
    if settings["warm_start"] and listed(settings["select_link"]):
        raise InputError(
            "A warm start cannot select links: the stored flows do not say which trips made them. "
            "Leave out one of the two."
        )
    if settings["warm_start"] and method.direction.declares("keeps_own_flows"):
        raise UnsuitableError(
            f"The direction '{method.direction.component.name}' keeps its own flows by origin, and "
            "a stored result holds link flows alone. Leave out the warm start."
        )
    return method


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _choose_criteria(settings: Mapping[str, Any], registry: Registry) -> tuple[Choice, ...]:
    """The defaults yield to the user's own target, and to their own limit on iterations."""
    wanted = listed(settings["stop"])
    shorthands = {
        "relative-gap:target": settings["gap"],
        "iterations:limit": settings["max_iterations"],
        "time:limit": settings["max_time"],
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
