"""A table of turn penalties and bans, by links or by nodes."""

import itertools
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

from tapkit.arrays import FloatArray
from tapkit.model.faults import Faults, located
from tapkit.model.network import LINK_IDS
from tapkit.model.turns import BANNED, Turns
from tapkit.model.units import time_in
from tapkit.readers.brackets import has_scale, says_more
from tapkit.readers.reading import Reading
from tapkit.readers.roles import TURNS, TURNS_BY_NODES
from tapkit.readers.sources import as_reference, open_sheet
from tapkit.readers.turn_ids import NODES, id_rows, middle_nodes, names_nodes
from tapkit.readers.units import TIME_WORDS, unit_in_title
from tapkit.tables.table import Table
from tapkit.tables.titles import bracketed, words_of

_OR_BANNED = f", or the word {BANNED}"


def read_named_turns(columns: Mapping[str, Any], reading: Reading) -> Turns | None:
    """`columns` are the network's."""
    if (named := reading.options.turns) is None or (isinstance(named, str) and not named):
        return None
    sheet = open_sheet(as_reference(named, "table of turns"), "turn", reading)
    is_by_nodes = names_nodes(sheet, columns, reading)
    table = reading.table(sheet, TURNS_BY_NODES if is_by_nodes else TURNS)
    penalties = _penalties(table, columns.get("time_unit"), reading)
    if is_by_nodes:
        return _by_nodes(table, penalties, columns)
    nodes = table.ids("node_id") if "node_id" in table else middle_nodes(table, columns, reading)
    links = table.ids("from_link"), table.ids("to_link")
    return Turns(*links, penalties, node_id=nodes, source=table.source)


def _penalties(table: Table, links_unit: str | None, reading: Reading) -> FloatArray:
    """In the unit of the links' times, where both units are known."""
    cells = table.texts("penalty")
    if any(cell.lower() == BANNED for cell in cells):
        table.numbers_among_words(
            "penalty", ["inf" if x.lower() == BANNED else x for x in cells], _OR_BANNED
        )
    penalties, title = table.numbers("penalty", hint=_OR_BANNED), table.title("penalty")
    unit = None if has_scale(title) else unit_in_title(title, TIME_WORDS, reading.period_name)
    if unit and (links_unit or unit == "min"):
        table.use("penalty", unit)
        return time_in(links_unit, penalties, unit)
    if unit:
        reading.warn(
            f"{table.name}: {title} is not converted, since the links' times name no unit. If "
            "those are minutes, give --time-unit min."
        )
    elif says_more(title, (), reading.period_name):
        reading.warn(
            f"{table.name}: {bracketed(title)} is no unit that tapkit knows, so {title} is not "
            "converted. Use s, min or h."
        )
    elif word := next((x for x in words_of(title) if x in TIME_WORDS), None):
        reading.warn(
            f"{table.name}: {title} is not converted. If {word} is its unit, title the column "
            f"'penalty ({word})'."
        )
    elif "free_flow_time" in reading.converted:
        reading.warn(
            f"{table.name}: the penalties are read in minutes, though the links' times were "
            f"not. For seconds, title the column '{title} (s)'."
        )
    return penalties


def _by_nodes(table: Table, penalties: FloatArray, columns: Mapping[str, Any]) -> Turns:
    """A row holds for all the links that join its nodes."""
    between = defaultdict(list)
    ids, tails, heads = (columns[name] for name in LINK_IDS)
    for link, ends in enumerate(zip(tails.astype(str), heads.astype(str), strict=True)):
        between[ends].append(link)
    nodes = id_rows(table, NODES)
    gaps = [[x for x in itertools.pairwise(each) if x not in between] for each in nodes]
    faults = Faults(lambda row: located(table.source, row, f"the turn {'-'.join(nodes[row])}"))
    faults.add(
        "Unknown links",
        np.array(list(map(bool, gaps)), bool),
        lambda row: "finds no link from node {} to node {}".format(*gaps[row][0]),
        "Use the network's node ids, in the order of travel.",
    )
    faults.raise_any()
    turns = [
        (row, first, second)
        for row, (start, via, end) in enumerate(nodes)
        for first, second in itertools.product(between[start, via], between[via, end])
    ]
    rows, firsts, seconds = np.array(turns, int).reshape(-1, 3).T
    source = table.source.take(rows)
    return Turns(ids[firsts], ids[seconds], penalties[rows], node_id=heads[firsts], source=source)
