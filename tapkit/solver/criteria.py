"""Which stopping criteria a run has, and asking them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from tapkit.components.choice import Choice
from tapkit.components.registry import Registry
from tapkit.components.roles import STOPPING_CRITERION, Progress, Stop, StoppingCriterion
from tapkit.errors import InputError
from tapkit.solver.settings import DEFAULT_GAP, DEFAULT_MAX_ITERATIONS

_SHORTHANDS = {
    "gap": "relative-gap:target",
    "max_iterations": "iterations:limit",
    "max_time": "time:limit",
}


def choose_criteria(layers: Iterable[Mapping[str, Any]], registry: Registry) -> tuple[Choice, ...]:
    """From the layers of settings, the strongest first.

    A layer that sets a target replaces the targets of weaker layers, and a limit replaces limits
    of its own kind. So a flag wins over a scenario, whichever way each of them is spelled. A `stop`
    list also replaces the limits in weaker layers' lists.
    """
    criteria: list[Choice] = []
    stop_is_given = False
    for layer in layers:
        listed = [registry.choose(STOPPING_CRITERION, each) for each in layer.get("stop", ())]
        wanted = [each for each in listed if not (stop_is_given and each.declares("is_limit"))]
        wanted += [
            registry.choose(STOPPING_CRITERION, f"{name}={layer[key]}")
            for key, name in _SHORTHANDS.items()
            if key in layer
        ]
        criteria += _not_replaced(wanted, criteria)
        stop_is_given |= "stop" in layer

    for key, default in (("gap", DEFAULT_GAP), ("max_iterations", DEFAULT_MAX_ITERATIONS)):
        if registry.offers(STOPPING_CRITERION, _SHORTHANDS[key].partition(":")[0]):
            usual = registry.choose(STOPPING_CRITERION, f"{_SHORTHANDS[key]}={default}")
            criteria += _not_replaced([usual], criteria)
        if not criteria:
            raise InputError(
                "The default criterion, 'relative-gap', is not available. Give another with --stop."
            )
    # A run that meets its target in the iteration that also meets a limit has converged.
    return tuple(sorted(criteria, key=lambda each: each.declares("is_limit")))


def _not_replaced(wanted: list[Choice], stronger: list[Choice]) -> list[Choice]:
    def purpose(choice: Choice) -> str | None:
        return choice.component.name if choice.declares("is_limit") else None

    served = set(map(purpose, stronger))
    return [each for each in wanted if purpose(each) not in served]


def first_stop(
    checks: Sequence[tuple[Choice, StoppingCriterion]], progress: Progress
) -> Stop | None:
    for choice, criterion in checks:
        with choice.component.blamed():
            stop = criterion.check(progress)
        if isinstance(stop, Stop):
            return stop
        if stop is not None:
            raise choice.component.broke(f"returned {stop!r}, not a Stop or None.")
    return None
