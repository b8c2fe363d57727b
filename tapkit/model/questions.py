"""What tapkit asks where a model can be read in several ways."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import attrs

from tapkit.model.faults import FaultyRowsError, Finding

HOW_TO_ANSWER = "Add your answers to the command, or let tapkit init write them into a scenario."

_MOST_SHOWN = 25


@attrs.frozen
class Answer:
    """One way to settle a question: as `keywords`, as `flags`, or as `lines` of a scenario."""

    text: str
    keywords: Mapping[str, Any]
    title: str = ""  # of the column that it names, if it does

    @property
    def flags(self) -> list[str]:
        words = []
        for name, key, value in self._settings():
            flag = "--column" if name == "columns" else f"--{name.replace('_', '-')}"
            words += [flag, f"{key}={value}" if key else str(value).removesuffix(".0")]
        return words

    @property
    def lines(self) -> list[str]:
        return [
            f"{name}{f'.{_toml_key(key)}' if key else ''} = {json.dumps(x, ensure_ascii=False)}"
            for name, key, x in self._settings()
        ]

    def _settings(self) -> Iterator[tuple[str, str, Any]]:
        for name, value in self.keywords.items():
            pairs = value.items() if isinstance(value, Mapping) else [("", value)]
            yield from ((name, key, each) for key, each in pairs)

    def __str__(self) -> str:
        # Double quotes are the ones that every shell takes, but in most they do not hide a $.
        quoted = (
            x if re.fullmatch(r"[\w=.:/+-]+", x) else f"'{x}'" if "$" in x else f'"{x}"'
            for x in self.flags
        )
        return " ".join(quoted)


@attrs.frozen
class Question:
    """Something that a model's files leave open: its `code`, its `text` and its `answers`."""

    code: str
    text: str
    answers: Sequence[Answer]
    # What `tapkit init` may weigh. Reading never does.
    facts: Mapping[str, Any] = attrs.field(factory=dict, eq=False, repr=False)

    def __str__(self) -> str:
        # A missing column's answers are only a list to pick from, so none stands as advice.
        rows = [
            (x.title if self.code == "column" and x.title and len(x.flags) == 2 else str(x), x.text)
            for x in self.answers[:_MOST_SHOWN]
        ]
        width = min(max((len(start) for start, _ in rows), default=0), 44)
        lines = [f"  {start:{width}}  {text}".rstrip() for start, text in rows]
        if (more := len(self.answers) - _MOST_SHOWN) > 0:
            lines.append(f"  ... and {more} more, which tapkit check --json lists")
        return "\n".join([self.text, *lines])

    @property
    def summary(self) -> dict[str, Any]:
        answers = [
            {"text": x.text, "flags": x.flags, "lines": x.lines, "keywords": x.keywords}
            for x in self.answers
        ]
        return {"code": self.code, "text": self.text, "answers": answers}


class UnansweredError(FaultyRowsError):
    """An `InputError` for a model that leaves `questions` open. Each answer has `keywords`."""

    def __init__(self, questions: Sequence[Question], findings: Sequence[Finding] = ()) -> None:
        super().__init__(findings)
        self.args, self.questions = (questions, findings), questions

    def __str__(self) -> str:
        return "\n\n".join([*map(str, (*self.findings, *self.questions)), HOW_TO_ANSWER])


def _toml_key(key: str) -> str:
    return key if re.fullmatch(r"[\w-]+", key, re.ASCII) else json.dumps(key, ensure_ascii=False)
