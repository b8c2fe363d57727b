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
    of its own kind. So a flag wins over a scenario, whichever way each of them is spelled. Like any
    other setting, `stop` also hides the same key in weaker layers.
    """
    criteria: list[Choice] = []
    overridden: set[str] = set()
    for layer in layers:
        given = {key: value for key, value in layer.items() if key not in overridden}
        wanted = [*given.get("stop", ())]
        wanted += [f"{name}={given[key]}" for key, name in _SHORTHANDS.items() if key in given]
        criteria += _not_replaced(wanted, criteria, registry)
        overridden |= layer.keys()

    for key, default in (("gap", DEFAULT_GAP), ("max_iterations", DEFAULT_MAX_ITERATIONS)):
        if registry.offers(STOPPING_CRITERION, _SHORTHANDS[key].partition(":")[0]):
            criteria += _not_replaced([f"{_SHORTHANDS[key]}={default}"], criteria, registry)
        if not criteria:
            raise InputError(
                "The default criterion, 'relative-gap', is not available. Give another with --stop."
            )
    # A run that meets its target in the iteration that also meets a limit has converged.
    return tuple(sorted(criteria, key=lambda each: each.declares("is_limit")))


def _not_replaced(wanted: list[Any], stronger: list[Choice], registry: Registry) -> list[Choice]:
    def purpose(choice: Choice) -> str | None:
        return choice.component.name if choice.declares("is_limit") else None

    served = set(map(purpose, stronger))
    choices = (registry.choose(STOPPING_CRITERION, each) for each in wanted)
    return [each for each in choices if purpose(each) not in served]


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
