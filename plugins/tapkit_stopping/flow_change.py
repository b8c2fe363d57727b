"""Stopping when the flows settle."""

import attrs
import numpy as np

from tapkit import FloatArray, Progress, Stop, StoppingCriterion, hookimpl, option


@attrs.define
class FlowChange:
    """The share of all link flow that moved in one iteration.

    A short step also moves little flow, so this says less about equilibrium than a gap does.
    """

    target: float = option(1e-4, "The share to reach.", low=0)
    _last_flows: FloatArray | None = attrs.field(init=False, default=None)

    def check(self, progress: Progress) -> Stop | None:
        last, self._last_flows = self._last_flows, progress.flows
        if last is not None and np.abs(progress.flows - last).sum() <= self.target * last.sum():
            return Stop(f"the change in flows reached {self.target:g}", converged=True)
        return None


@hookimpl
def tapkit_stopping_criteria() -> dict[str, type[StoppingCriterion]]:
    return {"flow-change": FlowChange}
