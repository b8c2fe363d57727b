"""The Bureau of Public Roads' function (1964)."""

import attrs
import numpy as np

from tapkit import DelayFunction, DelayLinks, FloatArray, hookimpl

# Below a power of 1 the derivative at zero flow is infinite.
LEAST_RATIO = 1e-12


@attrs.define
class Bpr:
    """t0 · (1 + alpha · u^beta)."""

    def time(self, flows: FloatArray, links: DelayLinks) -> FloatArray:
        return links.free_flow_time * (1 + links.alpha * (flows / links.capacity) ** links.beta)

    def derivative(self, flows: FloatArray, links: DelayLinks) -> FloatArray:
        u = np.maximum(flows / links.capacity, LEAST_RATIO)
        scale = links.free_flow_time * links.alpha * links.beta / links.capacity
        return scale * u ** (links.beta - 1)

    def integral(self, flows: FloatArray, links: DelayLinks) -> FloatArray:
        delay = links.alpha * (flows / links.capacity) ** links.beta / (links.beta + 1)
        return links.free_flow_time * flows * (1 + delay)


@hookimpl
def tapkit_delay_functions() -> dict[str, type[DelayFunction]]:
    return {"bpr": Bpr}
