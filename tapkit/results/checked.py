"""What `tapkit check` found."""

from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from tapkit.formulation.commodities import TripCount
from tapkit.model.faults import Finding
from tapkit.model.questions import Question
from tapkit.results.records import to_data
from tapkit.results.summary import ChangeSummary, ClassSummary, Sizes


@attrs.frozen
class ColumnUse:
    file: str
    column: str
    role: str
    unit: str


@attrs.frozen(kw_only=True)
class Checked:
    """`solve` would refuse exactly for `errors` or `questions`. Sizes and demand need a network."""

    sizes: Sizes | None = None
    demand: TripCount | None = None
    classes: Sequence[ClassSummary] = ()
    changes: Sequence[ChangeSummary] = ()
    reading: Mapping[str, str]
    columns: Sequence[ColumnUse] = ()
    errors: Sequence[Finding]
    questions: Sequence[Question] = ()
    warnings: Sequence[Finding] = ()
    notes: Sequence[str]

    @property
    def is_solvable(self) -> bool:
        return not (self.errors or self.questions)

    @property
    def summary(self) -> dict[str, Any]:
        data = to_data(attrs.evolve(self, questions=()))
        questions = [each.summary for each in self.questions]
        return {
            "solvable": self.is_solvable,
            "sizes": {},
            "demand": {},
            **data,
            "questions": questions,
        }
