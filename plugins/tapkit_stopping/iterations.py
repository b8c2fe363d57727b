"""A limit on iterations."""

from typing import ClassVar

import attrs

from tapkit import Progress, Stop, StoppingCriterion, hookimpl, option


@attrs.define
class IterationLimit:
    """A limit on the number of iterations."""

    is_limit: ClassVar[bool] = True

    limit: int = option(50_000, "The last iteration.", low=1)

    def check(self, progress: Progress) -> Stop | None:
        if progress.iteration >= self.limit:
            return Stop(f"the limit on iterations is {self.limit:,}", converged=False)
        return None


@hookimpl
def tapkit_stopping_criteria() -> dict[str, type[StoppingCriterion]]:
    return {"iterations": IterationLimit}
