"""Stopping at a relative gap."""

import attrs

from tapkit import Progress, Stop, StoppingCriterion, hookimpl, option


@attrs.define
class RelativeGap:
    """The share of the total cost that shortest paths would save."""

    target: float = option(1e-4, "The relative gap to reach.", low=0, high=1)

    @property
    def target_gap(self) -> float:
        return self.target

    def check(self, progress: Progress) -> Stop | None:
        if progress.relative_gap <= self.target:
            return Stop(f"the gap reached {self.target:g}", converged=True)
        return None


@hookimpl
def tapkit_stopping_criteria() -> dict[str, type[StoppingCriterion]]:
    return {"relative-gap": RelativeGap}
