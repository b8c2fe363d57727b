"""BPR with a doubled power beyond capacity."""

import attrs
import numpy as np

from tapkit import DelayFunction, DelayLinks, FloatArray, hookimpl
from tapkit_delay.bpr import Bpr


@attrs.define
class Bpr2:
    """As bpr up to capacity, and then t0 · (1 + alpha · u^(2·beta))."""

    def time(self, flows: FloatArray, links: DelayLinks) -> FloatArray:
        return Bpr().time(flows, _steepened(links, flows))

    def derivative(self, flows: FloatArray, links: DelayLinks) -> FloatArray:
        return Bpr().derivative(flows, _steepened(links, flows))

    def integral(self, flows: FloatArray, links: DelayLinks) -> FloatArray:
        steep, below = _steepened(links, flows), np.minimum(flows, links.capacity)
        beyond = Bpr().integral(flows, steep) - Bpr().integral(below, steep)
        return Bpr().integral(below, links) + beyond


def _steepened(links: DelayLinks, flows: FloatArray) -> DelayLinks:
    return attrs.evolve(links, beta=np.where(flows > links.capacity, 2 * links.beta, links.beta))


@hookimpl
def tapkit_delay_functions() -> dict[str, type[DelayFunction]]:
    return {"bpr2": Bpr2}
