"""A network in any format."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from tapkit.errors import InputError
from tapkit.readers import gmns, plain
from tapkit.readers.demand import PAIRS
from tapkit.readers.draft import ClassDraft, Draft
from tapkit.readers.find import find_demand, find_nodes, table_named
from tapkit.readers.omx import is_omx
from tapkit.readers.options import READING_OPTIONS
from tapkit.readers.reading import Reading
from tapkit.readers.tntp import network as tntp
from tapkit.readers.tntp.header import KNOWN_TAGS, holds_trips, is_tntp, read_header
from tapkit.tables.delimited import has_layout
from tapkit.tables.text import TextFile

_WRONG_WAY_ROUND = "this is a trips file, not a network. Give the network first, then the trips."


def draft_network(path: Path, reading: Reading) -> Draft:
    if is_omx(path):
        raise InputError(f"{path}: {_WRONG_WAY_ROUND}")
    content = reading.text(path)
    if gmns.is_gmns(path, content):
        return gmns.draft_gmns(path, content, reading)
    for name, option in READING_OPTIONS.items():
        if option.group == "GMNS" and getattr(reading.options, name) is not None:
            flag = name.replace("_", "-")
            raise content.error(
                None, f"--{flag} is for GMNS networks, and this is not one. Leave it out."
            )

    draft = Draft({}, lambda: [ClassDraft(None, find_demand(path))])
    is_table = has_layout(content, plain.LINKS) and not is_tntp(content)
    if holds_trips(content) or (not is_table and _lists_trips(content)):
        raise content.error(None, _WRONG_WAY_ROUND)
    if is_tntp(content) or (not is_table and path.suffix.lower() == ".tntp"):
        for tag, (line, _) in read_header(content).tags.items():
            if tag not in KNOWN_TAGS:
                reading.note(f"{path}, line {line}: the tag <{tag}> is unknown, and ignored.")
        draft.columns, draft.toll_factor, draft.distance_factor = tntp.read_network(content)
        draft.columns["coordinates"] = _coordinates(
            find_nodes(path), tntp.read_coordinates, reading
        )
    else:
        draft.columns = plain.read_links(content, reading)
        draft.columns["coordinates"] = _coordinates(
            table_named(path.parent, "nodes?"), plain.read_nodes, reading
        )
    if (turns := table_named(path.parent, "turns")) and not reading.options.turns:
        reading.note(f"{turns} is ignored. To apply it, give --turns, or name it in a scenario.")
    return draft


def _lists_trips(content: TextFile) -> bool:
    return has_layout(content, PAIRS) and "cap" not in content.text[:1000].lower()


def _coordinates(path: Path | None, read: Callable[[TextFile], Any], reading: Reading) -> Any:
    """A faulty node file costs only the map."""
    try:
        return read(reading.text(path)) if path else {}
    except InputError as error:
        reading.note(f"{error} The coordinates are left out.")
        return {}
