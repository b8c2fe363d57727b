"""The Bureau of Public Roads' function (1964)."""

import attrs
import numpy as np

from tapkit import DelayFunction, DelayLinks, FloatArray, hookimpl

# Below a power of 1 the derivative at zero flow is infinite.
_LEAST_RATIO = 1e-12
_HIGHEST_PLAIN_POWER = 8


@attrs.define
class Bpr:
    """t0 · (1 + alpha · u^beta)."""

    _known: "tuple[DelayLinks, _Terms] | None" = attrs.field(init=False, default=None)

    def time(self, flows: FloatArray, links: DelayLinks) -> FloatArray:
        terms = self._terms(links)
        time = _power(flows * terms.per_capacity, terms.beta)
        time *= terms.delay
        time += links.free_flow_time
        return time

    def derivative(self, flows: FloatArray, links: DelayLinks) -> FloatArray:
        terms = self._terms(links)
        u = flows * terms.per_capacity
        if terms.least_beta < 1:
            u = np.maximum(u, _LEAST_RATIO)
        return terms.slope * _power(u, terms.beta - 1)

    def integral(self, flows: FloatArray, links: DelayLinks) -> FloatArray:
        terms = self._terms(links)
        mean_delay = terms.mean_delay * _power(flows * terms.per_capacity, terms.beta)
        return flows * (links.free_flow_time + mean_delay)

    def _terms(self, links: DelayLinks) -> "_Terms":
        if self._known is None or self._known[0] is not links:
            self._known = links, _Terms(links)
        return self._known[1]


class _Terms:
    """What does not depend on the flow. This function is evaluated many times an iteration."""

    def __init__(self, links: DelayLinks) -> None:
        self.delay = links.free_flow_time * links.alpha
        self.per_capacity = np.where(self.delay > 0, 1 / links.capacity, 0.0)
        self.slope = self.delay * links.beta * self.per_capacity
        self.mean_delay = self.delay / (links.beta + 1)
        powers = links.beta[self.delay > 0]
        shared = powers.size > 0 and (powers == powers[0]).all()
        self.beta: FloatArray | float = float(powers[0]) if shared else links.beta
        self.least_beta = np.min(self.beta)


def _power(u: FloatArray, exponent: FloatArray | float) -> FloatArray:
    """A small whole power by multiplying, which is several times quicker than `**`."""
    if isinstance(exponent, float) and exponent in range(2, _HIGHEST_PLAIN_POWER + 1):
        return _power(u, exponent - 1) * u if exponent % 2 else _power(u * u, exponent / 2)
    return u if isinstance(exponent, float) and exponent == 1 else u**exponent


@hookimpl
def tapkit_delay_functions() -> dict[str, type[DelayFunction]]:
    return {"bpr": Bpr}
