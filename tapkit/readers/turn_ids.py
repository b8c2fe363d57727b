"""Whether the ids in a table of turns are those of links or of nodes."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from numpy.typing import ArrayLike

from tapkit.model.network import LINK_IDS
from tapkit.readers.reading import Reading
from tapkit.readers.roles import TURNS, TURNS_BY_NODES
from tapkit.tables.sheets import Sheet, best_heading, find_heading, read_table
from tapkit.tables.table import Table

NODES = "turn_from", "turn_via", "turn_to"
_LINKS = "from_link", "to_link"


def names_nodes(sheet: Sheet, columns: Mapping[str, Any], reading: Reading) -> bool:
    """The titles decide, unless they are a bare `from` and `to`, which could be either."""
    by_links, by_nodes = map(reading.with_choices, (TURNS, TURNS_BY_NODES))
    heading = (
        find_heading(sheet, lambda x: by_links.fits(x) or by_nodes.fits(x))
        or find_heading(sheet, lambda x: by_links.match(x).keys() >= {*_LINKS})
        or best_heading(sheet, by_nodes)
    )
    if not heading:
        return False
    links, nodes = by_links.match(heading.titles), by_nodes.match(heading.titles)
    if not by_links.fits(heading.titles):
        return len(nodes.keys() & NODES) > max(len(links.keys() & _LINKS), 1)
    if by_nodes.fits(heading.titles) and by_nodes.named_among(heading.titles) & {*NODES}:
        return True
    is_bare = {links[role] for role in _LINKS} == {nodes.get("turn_from"), nodes.get("turn_to")}
    if not is_bare or "turn_via" not in nodes or by_links.chosen_among(heading.titles) & {*_LINKS}:
        return False
    table = read_table(sheet, by_nodes)
    return _fits_better_by_nodes(table, columns, reading, has_via="node_id" not in links)


def _fits_better_by_nodes(
    table: Table, columns: Mapping[str, Any], reading: Reading, *, has_via: bool
) -> bool:
    """A `via` speaks for nodes, and a `node` for links, but the network decides."""
    vias = table.texts("turn_via")
    if not any(vias):
        return False
    if "" in vias:
        _warn_of_bare_titles(
            table, f"links, since {table.line(vias.index(''))} has no via", reading
        )
        return False
    ends, rows = _Ends(columns), id_rows(table, NODES)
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


def middle_nodes(table: Table, columns: Mapping[str, Any], reading: Reading) -> ArrayLike:
    """Beside links, a middle node says at which end they meet, if it does so in every row."""
    at = reading.with_choices(TURNS_BY_NODES).match(table.titles).get("turn_via")
    is_settled = "node_id" in reading.options.columns
    if is_settled or at is None or at in table.found.values() or not table.is_filled(at):
        return ()
    ends, vias = _Ends(columns), table.texts(at)
    fitting = [via in ends.between(*x) for via, x in zip(vias, id_rows(table, _LINKS), strict=True)]
    if all(fitting):
        table.assign("node_id", at)
        return table.ids("node_id")
    table.excuse(at, "not where the links meet")
    reading.warn(
        f"{table.name}: {table.titles[at]} is not used, since on "
        f"{table.line(fitting.index(False))} it is no node at which the links meet."
    )
    return ()


def id_rows(table: Table, roles: Sequence[str]) -> list[tuple[str, ...]]:
    return list(zip(*(table.ids(role).astype(str).tolist() for role in roles), strict=True))
