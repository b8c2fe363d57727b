"""`tapkit init`."""

import shlex
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from tapkit.cli import flags
from tapkit.cli.groups import flag
from tapkit.cli.shell import Exit, show, show_json, tell
from tapkit.errors import InputError, counted, suggest
from tapkit.imports import import_arrow_lightly, import_igraph_lightly
from tapkit.model.questions import Answer, Question
from tapkit.readers.options import READING_OPTIONS, options_from, pairs_in
from tapkit.readers.scenario import IN_A_FOLDER
from tapkit.reports.terminal.plain import plain
from tapkit.studies.init import drafting
from tapkit.studies.init.proposals import Proposal


def init(
    network: Annotated[
        Path,
        typer.Argument(metavar="NETWORK", help="Anything that solve reads.", show_default=False),
    ],
    demand: flags.Demand = None,
    *,
    out: Annotated[
        Path, flag("Output", f"The scenario to write. Default: {IN_A_FOLDER}.", metavar="FILE")
    ] = Path(IN_A_FOLDER),
    accept: Annotated[bool, flag("Output", "Take every proposal.", "--accept")] = False,
    json: flags.Json = False,
    plugins: flags.Plugins,
    reading: flags.Reading,
) -> Exit:
    import_igraph_lightly()
    import_arrow_lightly()
    is_asked = sys.stdin is not None and sys.stdin.isatty() and not (accept or json)
    draft = drafting.init(
        network,
        demand,
        out=out,
        accept=accept,
        ask=_ask if is_asked else None,
        registry=flags.registry_of(plugins),
        **reading,
    )
    if json:
        show_json(draft.summary)
    else:
        show(plain("\n\n".join(_report(draft, has_seen_them=is_asked))))
    return Exit.BAD_INPUT if draft.errors else Exit.OK


def _report(draft: drafting.Draft, *, has_seen_them: bool) -> list[str]:
    parts = []
    for each in () if has_seen_them else draft.decisions:
        lines = [each.question.text if each.answer else str(each.question)]
        if each.proposal:
            verb = "Taken" if each.answer else "Proposed"
            lines.append(f"  {verb}: {each.proposal}")
        parts.append("\n".join(lines))
    path = shlex.quote(str(draft.path))
    if draft.questions:
        todo = f"It leaves {counted(len(draft.questions), 'question')} open. In the file, remove "
        todo += f"the # before each right answer. Then run: tapkit check {path}"
    elif draft.errors:
        todo = f"Mend the faults above. Then run: tapkit check {path}"
    else:
        todo = f"Read it through. Then run: tapkit solve {path} --out result"
    return [*parts, *map(str, draft.errors), f"Wrote {draft.path}. {todo}"]


def _ask(question: Question, proposal: Proposal | None) -> Answer | None:
    tell(f"\n{question.text}")
    for number, answer in enumerate(question.answers, start=1):
        tell(f"{number:3}  {answer}  {answer.text}".rstrip())
    if proposal:
        tell(f"Proposed: {proposal}")
    enter = "Enter takes the proposal, and 0 leaves it open" if proposal else "Enter leaves it open"
    while True:
        tell(f"Type a number, or flags of your own. {enter}.")
        reply = sys.stdin.readline()
        if not reply.strip():  # at the end of the input, nothing is taken
            return proposal.answer if proposal and reply else None
        if reply.strip() in map(str, range(len(question.answers) + 1)):
            return [None, *question.answers][int(reply)]
        try:
            return _typed(shlex.split(reply))
        except (InputError, ValueError) as error:
            tell(str(error))


def _typed(words: list[str]) -> Answer:
    if len(words) % 2 or not words[0].startswith("--"):
        raise InputError("That is no number in the list, nor a flag such as --toll-factor 0.1.")
    keywords: dict[str, Any] = {}
    for word, value in zip(words[::2], words[1::2], strict=True):
        name = word.removeprefix("--").replace("-", "_")
        if (option := READING_OPTIONS.get(name)) is None or option.kind is Path:
            raise InputError(f"That is no answer. {suggest(name, READING_OPTIONS)}")
        if "=" in option.metavar:
            key = "columns" if name == "column" else name
            keywords.setdefault(key, {}).update(pairs_in(value, name))
        else:
            keywords[name] = option.kind(value)
    options_from(keywords)
    return Answer("", keywords)
