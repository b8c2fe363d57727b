"""A table of turn penalties and bans, by links or by nodes."""

import itertools
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tapkit.arrays import FloatArray
from tapkit.model.faults import Faults, located
from tapkit.model.network import LINK_IDS
from tapkit.model.turns import BANNED, Turns
from tapkit.model.units import time_in
from tapkit.readers.reading import Reading
from tapkit.readers.roles import TURNS, TURNS_BY_NODES
from tapkit.readers.sources import as_reference, open_sheet
from tapkit.readers.units import TIME_WORDS, bracketed, unit_in_title
from tapkit.tables.layout import normalised, words_of
from tapkit.tables.sheets import Sheet, best_heading, find_heading, read_table
from tapkit.tables.table import Table

_OR_BANNED = f", or the word {BANNED}"
_NODES = "turn_from", "turn_via", "turn_to"
_LINKS = "from_link", "to_link"


def read_named_turns(columns: Mapping[str, Any], reading: Reading) -> Turns | None:
    """`columns` are the network's."""
    if (named := reading.options.turns) is None or (isinstance(named, str) and not named):
        return None
    sheet = open_sheet(as_reference(named, "table of turns"), "turn", reading)
    is_by_nodes = _is_by_nodes(sheet, columns, reading)
    table = reading.table(sheet, TURNS_BY_NODES if is_by_nodes else TURNS)
    penalties = _penalties(table, columns.get("time_unit"), reading)
    if is_by_nodes:
        return _by_nodes(table, penalties, columns)
    nodes = table.ids("node_id") if "node_id" in table else _vias(table, columns, reading)
    links = table.ids("from_link"), table.ids("to_link")
    return Turns(*links, penalties, node_id=nodes, source=table.source)


def _is_by_nodes(sheet: Sheet, columns: Mapping[str, Any], reading: Reading) -> bool:
    """The titles decide, unless they are a bare `from` and `to`, which could be either."""
    by_links, by_nodes = map(reading.with_choices, (TURNS, TURNS_BY_NODES))
    fitting = find_heading(sheet, lambda x: by_links.fits(x) or by_nodes.fits(x))
    if not (heading := fitting or best_heading(sheet, by_nodes)):
        return False
    links, nodes = by_links.match(heading.titles), by_nodes.match(heading.titles)
    if not by_links.fits(heading.titles):
        return len(nodes.keys() & _NODES) > max(len(links.keys() & _LINKS), 1)
    chosen = {role for role in by_nodes.chosen_among(heading.titles) if by_nodes.chosen[role]}
    if chosen & {*_NODES}:
        return True
    is_bare = {links[role] for role in _LINKS} == {nodes.get("turn_from"), nodes.get("turn_to")}
    if not is_bare or "turn_via" not in nodes or by_links.chosen_among(heading.titles) & {*_LINKS}:
        return False
    return _fits_better_by_nodes(read_table(sheet, by_nodes), columns, reading)


def _fits_better_by_nodes(table: Table, columns: Mapping[str, Any], reading: Reading) -> bool:
    """A `via` speaks for nodes, and a `node` for links, but the network decides."""
    has_via, vias = (
        not normalised(table.title("turn_via")).startswith("node"),
        table.texts("turn_via"),
    )
    if not any(vias):
        return False
    if "" in vias:
        _warn_of_bare_titles(
            table, f"links, since {table.line(vias.index(''))} has no via", reading
        )
        return False
    ends, rows = _Ends(columns), _texts(table, _NODES)
    as_nodes = sum({(first, via), (via, last)} <= ends.joined for first, via, last in rows)
    as_links = sum(bool(ends.between(first, last)) for first, _, last in rows)
    is_by_nodes = has_via if as_nodes == as_links else as_nodes > as_links
    if as_nodes == as_links == len(rows):
        kind = "nodes" if is_by_nodes else "links"
        _warn_of_bare_titles(table, f"{kind}, but could be either", reading)
    elif has_via and not is_by_nodes:
        _warn_of_bare_titles(table, "links, since they do not fit as nodes", reading)
    return is_by_nodes


def _warn_of_bare_titles(table: Table, read_as: str, reading: Reading) -> None:
    reading.warn(
        f"{table.name}: from and to are read as {read_as}. To settle it, title them from_node "
        "and to_node, or from_link and to_link."
    )


class _Ends:
    """Of the network's links. All ids are text here."""

    def __init__(self, columns: Mapping[str, Any]) -> None:
        ids, tails, heads = (columns[name].astype(str).tolist() for name in LINK_IDS)
        self.joined = set(zip(tails, heads, strict=True))
        self._tails: dict[str, set[str]] = defaultdict(set)
        self._heads: dict[str, set[str]] = defaultdict(set)
        for link, tail, head in zip(ids, tails, heads, strict=True):
            self._tails[link].add(tail)
            self._heads[link].add(head)

    def between(self, first: str, second: str) -> set[str]:
        """The nodes at which one link leads on to another."""
        return self._heads[first] & self._tails[second]


def _vias(table: Table, columns: Mapping[str, Any], reading: Reading) -> ArrayLike:
    """Beside links, a middle node says at which end they meet, if it does so in every row."""
    at = reading.with_choices(TURNS_BY_NODES).match(table.titles).get("turn_via")
    if at is None or at in table.found.values() or not table.is_filled(at):
        return ()
    ends, vias = _Ends(columns), table.texts(at)
    fitting = [via in ends.between(*x) for via, x in zip(vias, _texts(table, _LINKS), strict=True)]
    if all(fitting):
        table.assign("node_id", at)
        return table.ids("node_id")
    reading.warn(
        f"{table.name}: {table.titles[at]} is not used, since on "
        f"{table.line(fitting.index(False))} it is no node at which the links meet."
    )
    return ()


def _texts(table: Table, roles: Sequence[str]) -> list[tuple[str, ...]]:
    return list(zip(*(table.ids(role).astype(str).tolist() for role in roles), strict=True))


def _penalties(table: Table, links_unit: str | None, reading: Reading) -> FloatArray:
    """In the unit of the links' times, where both units are known."""
    cells = table.texts("penalty")
    if any(cell.lower() == BANNED for cell in cells):
        table.numbers_among_words(
            "penalty", ["inf" if x.lower() == BANNED else x for x in cells], _OR_BANNED
        )
    penalties, title = table.numbers("penalty", hint=_OR_BANNED), table.title("penalty")
    stated = bracketed(title)
    unit = None if any(map(str.isdigit, stated)) else unit_in_title(title, TIME_WORDS)
    if unit and (links_unit or unit == "min"):
        table.use("penalty", unit)
        return time_in(links_unit, penalties, unit)
    if unit:
        reading.warn(
            f"{table.name}: {title} is not converted, since the links' times name no unit. If "
            "those are minutes, give --time-unit min."
        )
    elif stated:
        reading.warn(
            f"{table.name}: {stated} is no unit that tapkit knows, so {title} is not converted. "
            "Use s, min or h."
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
    nodes = _texts(table, _NODES)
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
