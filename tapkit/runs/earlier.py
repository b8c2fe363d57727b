"""An earlier run on a like network, matched to this one for a direction that can resume."""

from typing import Any

import attrs
import numpy as np

from tapkit.arrays import AnyArray, FloatArray, IntArray, read_only
from tapkit.components.roles import Earlier
from tapkit.errors import InputError
from tapkit.formulation.program import Program
from tapkit.model.ids import MISSING, alike, positions
from tapkit.results.result import Result


def earlier_from(stored: Result, program: Program) -> Earlier:
    network, table = program.network, stored.links
    links = _match(
        (table["from_node_id"], table["to_node_id"]), (network.from_node_id, network.to_node_id)
    )
    if not _are_alike(links, program):
        raise refusal(
            f"it has only {np.sum(links != MISSING):,} of this network's {len(network):,} links, "
            "going by their nodes"
        )
    flows = np.asarray(table["flow"], float)
    passages, places = stored.passages.get("flow", ()), np.arange(program.graph.link_count)
    # Passages have no ids, so they are taken only where the layout is the same.
    if len(flows) + len(passages) == len(places) and np.array_equal(links, places[: len(network)]):
        flows, links = np.append(flows, passages), places
    if not np.all((flows >= 0) & (flows < np.inf)):
        raise refusal("some of its flows are negative or not finite")
    return Earlier(_guide(flows, stored.record.demand.assigned, links, program))


def refusal(reason: str) -> InputError:
    return InputError(f"Cannot start from the stored result: {reason}. Solve without a warm start.")


@attrs.frozen(eq=False)
class Kept:
    """What a run leaves for the next."""

    direction: Any
    program: Program
    flows: FloatArray

    def earlier_for(self, program: Program) -> Earlier | None:
        """None if the network or the classes are others."""
        old, new = self.program.problem, program.problem
        links = _match(*((x.network.from_node_id, x.network.to_node_id) for x in (old, new)))
        same_classes = [x.name for x in old.classes] == [x.name for x in new.classes]
        if not (same_classes and _are_alike(links, program)):
            return None
        zones = positions(old.zones, new.zones)
        links = np.append(links, self._passages(links, zones, program))
        guide = _guide(self.flows, self.program.trips.assigned, links, program)
        return Earlier(guide, self.direction, read_only(links), read_only(zones))

    def _passages(self, links: IntArray, zones: IntArray, program: Program) -> IntArray:
        """Connectors and turns have no ids, so they are known by the links and zones they join."""
        old, new = self.program.graph, program.graph
        nodes = np.full(old.node_count, MISSING)
        for before, now, places in (
            (old.origins, new.origins, zones),
            (old.destinations, new.destinations, zones),
            (old.tails, new.tails, links),
            (old.heads, new.heads, links),
        ):
            kept = np.flatnonzero(places != MISSING)
            nodes[before[kept]] = now[places[kept]]
        start, first = len(links), len(program.network)
        found = _match(
            (nodes[old.tails[start:]], nodes[old.heads[start:]]),
            (new.tails[first:], new.heads[first:]),
        )
        return np.where(found == MISSING, MISSING, first + found)


def _match(old: tuple[AnyArray, AnyArray], new: tuple[AnyArray, AnyArray]) -> IntArray:
    """The new place of each old link, by its two nodes. Parallel links pair off in their order.

    Ids would mislead: where a file has none, they are row numbers, and a closure shifts them.
    """
    tails, heads, new_tails, new_heads = (each.tolist() for each in alike(*old, *new))
    places: dict[tuple[Any, Any], list[int]] = {}
    for place, ends in enumerate(zip(new_tails, new_heads, strict=True)):
        places.setdefault(ends, []).append(place)
    found = (places.get(ends) for ends in zip(tails, heads, strict=True))
    return np.array([each.pop(0) if each else MISSING for each in found], int)


def _are_alike(links: IntArray, program: Program) -> bool:
    return bool(2 * np.sum(links != MISSING) >= len(program.network))


def _guide(flows: FloatArray, trips: float, links: IntArray, program: Program) -> FloatArray:
    guide, kept = np.zeros(program.graph.link_count), links != MISSING
    guide[links[kept]] = flows[kept] * (program.trips.assigned / trips if trips > 0 else 0.0)
    return read_only(guide)
