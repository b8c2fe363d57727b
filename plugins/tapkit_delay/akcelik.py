"""Akçelik's function (1991)."""

import attrs
import numpy as np

from tapkit import DelayFunction, DelayLinks, FloatArray, hookimpl

_TINY = 1e-300


@attrs.define
class Akcelik:
    """t0 + alpha · (u − 1 + √((u − 1)² + beta·u)).

    alpha is a time: a quarter of the period's length. beta is 8·J / (capacity · period), with
    J Akçelik's delay parameter. Other tools give these letters other meanings.
    """

    def time(self, flows: FloatArray, links: DelayLinks) -> FloatArray:
        u, root = _terms(flows, links)
        return links.free_flow_time + links.alpha * (u - 1 + root)

    def derivative(self, flows: FloatArray, links: DelayLinks) -> FloatArray:
        u, root = _terms(flows, links)
        slope = 1 + (u - 1 + links.beta / 2) / np.maximum(root, _TINY)
        return links.alpha * slope / links.capacity

    def integral(self, flows: FloatArray, links: DelayLinks) -> FloatArray:
        u, root = _terms(flows, links)
        shift = links.beta / 2 - 1
        # With beta 0 the logarithm's factor is 0, and its argument 0/0.
        growth = np.maximum(u + shift + root, _TINY) / np.maximum(shift + 1, 1e-100)
        under_root = ((u + shift) * root - shift + (1 - shift**2) * np.log(growth)) / 2
        area = u * u / 2 - u + under_root
        return links.free_flow_time * flows + links.alpha * links.capacity * area


def _terms(flows: FloatArray, links: DelayLinks) -> tuple[FloatArray, FloatArray]:
    u = flows / links.capacity
    return u, np.sqrt((u - 1) ** 2 + links.beta * u)


@hookimpl
def tapkit_delay_functions() -> dict[str, type[DelayFunction]]:
    return {"akcelik": Akcelik}
