"""The method of successive averages (Powell and Sheffi, 1982)."""

from typing import ClassVar

import attrs

from tapkit import LineSearch, Segment, hookimpl


@attrs.define
class SuccessiveAverages:
    """Successive averages: the fixed step 1/(n + 1)."""

    fixed_steps: ClassVar[bool] = True

    def step(self, segment: Segment) -> float:
        return 1 / (segment.iteration + 1)


@hookimpl
def tapkit_line_searches() -> dict[str, type[LineSearch]]:
    return {"msa": SuccessiveAverages}
