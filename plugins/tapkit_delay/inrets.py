"""The function of INRETS, the French transport research institute."""

import attrs
import numpy as np

from tapkit import BoolArray, DelayFunction, DelayLinks, FloatArray, hookimpl


@attrs.define
class Inrets:
    """t0 · (1.1 − alpha·u) / (1.1 − u), and past capacity its value there · u².

    A link's beta is not used.
    """

    def requirements(self, links: DelayLinks) -> dict[str, BoolArray]:
        return {"alpha of 1 or less, or its time would fall": links.alpha <= 1}

    def time(self, flows: FloatArray, links: DelayLinks) -> FloatArray:
        below, beyond = _split(flows, links)
        return links.free_flow_time * (1.1 - links.alpha * below) / (1.1 - below) * beyond**2

    def derivative(self, flows: FloatArray, links: DelayLinks) -> FloatArray:
        below, beyond = _split(flows, links)
        rising = 1.1 * (1 - links.alpha) / (1.1 - below) ** 2
        slope = np.where(beyond > 1, 2 * _at_capacity(links) * beyond, rising)
        return links.free_flow_time * slope / links.capacity

    def integral(self, flows: FloatArray, links: DelayLinks) -> FloatArray:
        below, beyond = _split(flows, links)
        area = links.alpha * below - 1.1 * (1 - links.alpha) * np.log1p(-below / 1.1)
        area += _at_capacity(links) * (beyond**3 - 1) / 3
        return links.free_flow_time * links.capacity * area


def _split(flows: FloatArray, links: DelayLinks) -> tuple[FloatArray, FloatArray]:
    """u held to at most 1, and to at least 1."""
    u = flows / links.capacity
    return np.minimum(u, 1.0), np.maximum(u, 1.0)


def _at_capacity(links: DelayLinks) -> FloatArray:
    return (1.1 - links.alpha) / 0.1


@hookimpl
def tapkit_delay_functions() -> dict[str, type[DelayFunction]]:
    return {"inrets": Inrets}
