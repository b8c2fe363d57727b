"""The text of a scenario: its tables, each answer below its question, and how it is read."""

import itertools
import os
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from tapkit.model.questions import Answer
from tapkit.readers.options import READING_OPTIONS
from tapkit.readers.places import place_of
from tapkit.readers.reading import KEPT, UNREAD, Reading
from tapkit.studies.init.proposals import Decision

_TABLES = {"network": "links", "demand": "demand", "nodes": "nodes", "turns": "turns"}
_PATHS = dict.fromkeys(
    ["base", *_TABLES, *(k for k, x in READING_OPTIONS.items() if x.kind is Path)]
)


def tables_of(network: Any, demand: Any, reading: Reading) -> dict[str, Any]:
    """Those that were found are named, unless --period is to pick among them."""
    given, tables = place_of(network, "network").file, {"demand": demand} if demand else {}
    in_doubt = {
        topic.partition(" ")[0].replace("beside", "turns") for _, topic in reading.questions
    }
    scenario = next((x for x in reading.files if x.suffix.lower() == ".toml"), None)
    is_open = given and given.is_dir() and ("source", "links") in reading.questions
    if scenario or reading.unpacked or is_open or not (given and given.exists()):
        return {"base": scenario or network, **tables}
    tables["network"] = network
    for key, kind in _TABLES.items():
        is_sure = kind not in in_doubt or (kind == "links" and given.is_dir())
        is_by_period = kind == "demand" and reading.periods and kind not in reading.options.table
        if (place := reading.places.get(kind)) and is_sure and not is_by_period:
            is_only_layer = [place.layer] == [*reading.layers.get(place.file, ())]
            tables[key] = place.file if is_only_layer else place
    return tables


def scenario_lines(
    given: Mapping[str, Any], decisions: Sequence[Decision], reading: Reading, folder: Path
) -> Iterator[str]:
    paths = {key: _relative(given[key], folder) for key in _PATHS if key in given}
    answers = [Answer("", paths | {**given} | paths), *(x.answer for x in decisions if x.answer)]
    # A later answer replaces an earlier one, and a table that is named needs no picking.
    last = {
        line.partition(" = ")[0]: (at, line) for at, x in enumerate(answers) for line in x.lines
    }
    for key in paths.keys() & _TABLES.keys() if "network" in paths else ():
        last.pop(f"table.{_TABLES[key]}", None)
    yield from (line for at, line in last.values() if at == 0)
    for number, each in enumerate(decisions, start=1):
        yield ""
        yield from _comment(("" if each.answer else "OPEN: ") + each.question.text, reading)
        if each.proposal and each.answer in (None, each.proposal.answer):
            yield from _comment(f"Proposed: {each.proposal}", reading)
        yield from (line for at, line in last.values() if at == number)
        for answer in () if each.answer else each.question.answers:
            labels = [answer.text, *["together with the line above"] * len(answer.lines)]
            for line, label in zip(answer.lines, labels, strict=False):
                yield _printable(f"# {line}  # {label}" if label else f"# {line}")
    if not reading.questions:
        yield from ("", "# How the files are read")
        for topic, choice in reading.chosen.items():
            yield from _comment(f"{topic}: {choice}", reading)
        for file, uses in itertools.groupby(reading.columns, lambda use: use.file):
            used = (x for x in uses if x.role not in (KEPT, UNREAD))
            if roles := [f"{x.column} is {x.role}" for x in used if x.column != x.role]:
                yield from _comment(f"{file}: {', '.join(roles)}", reading)


def _relative(table: Any, folder: Path) -> str:
    """A name that is no file, as of a public network, stays as it is."""
    place = place_of(table, "table")
    if not (table and place.file and os.path.lexists(place.file)):
        return str(table)
    file, folder = place.file.absolute().parent.resolve() / place.file.name, folder.resolve()
    is_near = file.parts[:2] == folder.parts[:2]
    path = Path(os.path.relpath(file, folder) if is_near else file)
    return path.as_posix() + (f":{place.layer}" if place.layer else "")


def _comment(text: str, reading: Reading) -> list[str]:
    """With the files' names, and not their paths."""
    for path in reading.files:
        text = text.replace(reading.shown(str(path)), path.name)
    lines = textwrap.wrap(_printable(text), 98, subsequent_indent="  ", break_on_hyphens=False)
    return [f"# {line}" for line in lines]


def _printable(text: str) -> str:
    return "".join(x if x.isprintable() else " " for x in text)
