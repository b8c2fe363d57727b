"""Stopping at an average excess cost."""

import attrs

from tapkit import Progress, Stop, StoppingCriterion, hookimpl, option


@attrs.define
class AverageExcessCost:
    """The cost that shortest paths would save on the average trip."""

    target: float = option(1e-3, "The excess cost to reach, in units of time.", low=0)

    def check(self, progress: Progress) -> Stop | None:
        excess = progress.total_cost - progress.shortest_path_cost
        if excess <= self.target * progress.assigned_trips:
            return Stop(f"the average excess cost reached {self.target:g}", converged=True)
        return None


@hookimpl
def tapkit_stopping_criteria() -> dict[str, type[StoppingCriterion]]:
    return {"average-excess-cost": AverageExcessCost}
