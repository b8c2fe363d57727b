"""A limit on time."""

from typing import ClassVar

import attrs

from tapkit import Progress, Stop, StoppingCriterion, hookimpl, option


@attrs.define
class TimeLimit:
    """A limit on the seconds spent in the loop."""

    is_limit: ClassVar[bool] = True

    limit: float = option(3600.0, "Seconds. The iteration that passes them is the last.", low=0)

    def check(self, progress: Progress) -> Stop | None:
        if progress.seconds >= self.limit:
            return Stop(f"the limit on time is {self.limit:g} s", converged=False)
        return None


@hookimpl
def tapkit_stopping_criteria() -> dict[str, type[StoppingCriterion]]:
    return {"time": TimeLimit}
