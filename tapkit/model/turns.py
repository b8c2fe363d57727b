"""Turn penalties and bans."""

from __future__ import annotations  # or help() spells out all of ArrayLike

from collections import Counter, defaultdict

import attrs
import numpy as np
from numpy.typing import ArrayLike

from tapkit.arrays import AnyArray, FloatArray, IntArray, read_only
from tapkit.errors import InputError
from tapkit.model.cells import ids_in_order
from tapkit.model.columns import links_named
from tapkit.model.faults import Faults, Source, located
from tapkit.model.ids import as_ids
from tapkit.model.network import Network

BANNED = "banned"


def _penalties(values: ArrayLike) -> FloatArray:
    cells = np.array(values, dtype=object, ndmin=1)
    times = [np.inf if str(cell).lower() == BANNED else cell for cell in cells]
    try:
        return read_only(np.array(times, float))
    except (TypeError, ValueError) as error:
        raise InputError(f"A penalty must be a time or the word {BANNED}: {error}.") from error


@attrs.frozen(eq=False)
class Turns:
    """Movements from one link into the next, each with a time or the word `banned`.

        Turns(from_link=[1, 1], to_link=[2, 3], penalty=[0.5, "banned"])

    A turn that is not listed is free. `node_id` is needed only where both directions of a road
    share a link id, so that two links meet at either end.
    """

    from_link: AnyArray = attrs.field(converter=ids_in_order)
    to_link: AnyArray = attrs.field(converter=ids_in_order)
    penalty: FloatArray = attrs.field(converter=_penalties)
    node_id: AnyArray = attrs.field(default=(), converter=as_ids, kw_only=True)
    source: Source | None = attrs.field(default=None, kw_only=True)

    def __attrs_post_init__(self) -> None:
        sizes = {len(self.to_link), len(self.penalty), len(self.node_id) or len(self)}
        if sizes != {len(self)}:
            raise InputError("Give one from_link, one to_link and one penalty for each turn.")
        faults = Faults(self.describe)
        faults.require_amounts("penalty", np.where(self.penalty == np.inf, 0.0, self.penalty))
        faults.raise_any()

    def __len__(self) -> int:
        return len(self.from_link)

    def describe(self, row: int) -> str:
        turn = f"the turn from link {self.from_link[row]} to link {self.to_link[row]}"
        return located(self.source, row, turn)


def place_turns(turns: Turns, network: Network) -> IntArray:
    """For each turn, the rows of its two links in the network."""
    if not len(turns):
        return np.empty((0, 2), dtype=int)
    rows = defaultdict(list)
    for row, link in enumerate(network.link_id.astype(str).tolist()):
        rows[link].append(row)
    tails, heads = (ends.astype(str) for ends in (network.from_node_id, network.to_node_id))
    firsts, seconds = (links.astype(str).tolist() for links in (turns.from_link, turns.to_link))
    for name in {x for x in (*firsts, *seconds) if x not in rows and ":" in x}:
        if (named := links_named(name, network.ids)).any():
            rows[name] = np.flatnonzero(named).tolist()
    pairs = list(zip(firsts, seconds, strict=True))
    nodes = turns.node_id.astype(str).tolist() or [None] * len(turns)
    unknown = [[link for link in pair if link not in rows] for pair in pairs]
    anywhere = [
        [(i, j) for i in rows.get(a, ()) for j in rows.get(b, ()) if heads[i] == tails[j]]
        for a, b in pairs
    ]
    meetings = [
        tuple((i, j) for i, j in each if node in (None, "", heads[i]))
        for each, node in zip(anywhere, nodes, strict=True)
    ]
    listings = Counter(meetings)
    lost = np.array([bool(each) for each in unknown], dtype=bool)
    found = np.array([len(each) for each in meetings], dtype=int)
    meet = np.array([bool(each) for each in anywhere], dtype=bool)
    repeated = np.array([listings[each] > 1 for each in meetings], dtype=bool)

    faults = Faults(turns.describe)
    faults.add(
        "Unknown links",
        lost,
        lambda row: f"names link {unknown[row][0]}, which the network lacks",
        "Use the network's link ids.",
    )
    faults.add(
        "Turns between links that do not meet",
        ~lost & ~meet,
        "joins links that do not meet",
        "The first link must end where the second starts.",
    )
    faults.add(
        "Turns at the wrong node",
        meet & (found == 0),
        lambda row: (
            f"joins links that meet at node {heads[anywhere[row][0][0]]}, not at {nodes[row]}"
        ),
        "Correct its node_id.",
    )
    faults.add(
        "Ambiguous turns",
        found > 1,
        "fits more than one pair of links",
        "Give the links distinct ids"
        + (", as --column link_id= does." if len(turns.node_id) else ", or the turn a node_id."),
    )
    faults.add(
        "Repeated turns",
        repeated & (found == 1),
        "is listed more than once",
        "List each turn once.",
    )
    faults.raise_any()
    return np.array([each[0] for each in meetings], dtype=int).reshape(-1, 2)
