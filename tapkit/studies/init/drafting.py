"""Answering a model's questions one by one, for a scenario."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs

from tapkit.components.registry import Registry
from tapkit.errors import InputError
from tapkit.model.faults import FaultyRowsError, Finding
from tapkit.model.questions import Answer, Question
from tapkit.readers.options import options_from
from tapkit.readers.problem import read_leniently
from tapkit.readers.scenario import IN_A_FOLDER
from tapkit.results.records import to_data
from tapkit.studies.init.proposals import Decision, Proposal, proposal_for
from tapkit.studies.init.writing import scenario_lines, tables_of

Ask = Callable[[Question, Proposal | None], Answer | None]


@attrs.frozen
class Draft:
    """A scenario that `init` wrote: its `path`, its open `questions` and the files' `errors`."""

    path: Path
    decisions: Sequence[Decision]
    errors: Sequence[Finding]

    @property
    def questions(self) -> list[Question]:
        return [x.question for x in self.decisions if not x.answer]

    @property
    def summary(self) -> dict[str, Any]:
        return {
            "path": str(self.path),
            "answered": [x.summary for x in self.decisions if x.answer],
            "questions": [x.summary for x in self.decisions if not x.answer],
            "errors": [to_data(x) for x in self.errors],
        }


def init(
    network: str | os.PathLike[str],
    demand: str | os.PathLike[str] | None = None,
    *,
    out: str | os.PathLike[str] = IN_A_FOLDER,
    accept: bool = False,
    ask: Ask | None = None,
    registry: Registry | None = None,
    **options: Any,
) -> Draft:
    """Write a scenario for a model, never over an existing file.

        draft = init("roads.gpkg", "trips.omx", out="today.toml", accept=True)

    With `accept`, each question takes the answer that the evidence speaks for, if there is one.
    `ask(question, proposal)` may answer the others. Those left open are written as comments.
    The options are those of `read_problem`.
    """
    out, layers, decisions = Path(out), [options], list[Decision]()
    _require_writable(out, network, demand, *options.values())
    while True:
        reading = read_leniently(network, demand, _merged(layers), registry)[1]
        # Which tables are meant comes first, since the demand's name is evidence for the rest.
        questions = sorted(reading.questions.values(), key=lambda x: "kind" not in x.facts)
        is_in_doubt = ("source", "demand") in reading.questions
        named = "" if is_in_doubt else str(reading.places.get("demand", ""))
        asked = [x.question.text for x in decisions]
        for question in (x for x in questions if x.text not in asked):
            proposal = proposal_for(question, Path(named).name)
            answer = proposal.answer if accept and proposal else ask and ask(question, proposal)
            decisions.append(Decision(question, proposal, answer or None))
            if answer:  # it may settle other questions too
                layers.append(dict(answer.keywords))
                break
        else:
            break
    if not (reading.uses or reading.questions):
        raise FaultyRowsError(reading.errors)
    decisions = [x for x in decisions if x.answer] + [
        Decision(x, proposal_for(x, Path(named).name)) for x in questions
    ]
    given = _merged([options]) | tables_of(network, demand, reading)
    lines = scenario_lines(given, decisions, reading, out.parent)
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        with out.open("x", encoding="utf-8", errors="replace") as file:
            file.write("".join(f"{line}\n" for line in lines))
    except OSError as error:
        raise InputError(f"{out}: {error.strerror}. Give another --out.") from error
    return Draft(out, decisions, reading.errors)


def _require_writable(out: Path, *given: object) -> None:
    if out.suffix.lower() != ".toml":
        raise InputError(f"{out}: a scenario's name ends with .toml. Give such a name as --out.")
    if os.path.lexists(out):
        raise InputError(f"{out} exists already. Delete it, or give another --out.")
    if any(hasattr(x, "shape") for x in given) or not isinstance(given[0], str | os.PathLike):
        raise InputError("A scenario can only name files. Save the data frame, and give its path.")


def _merged(layers: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    values = attrs.asdict(options_from(*layers), recurse=False)
    return {"columns" if k == "column" else k: x for k, x in values.items() if x not in (None, {})}
