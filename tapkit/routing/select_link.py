"""Select link: which trips use a link, and where else they drive.

The answer is linear in the all-or-nothing loads, so every point holds it, in one vector that is
blended with the flows: first the selected trips' flows on all links, then the share of each pair
that has ever used the link.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from tapkit.arrays import AnyArray, BoolArray, FloatArray, IntArray
from tapkit.components.roles import Trace
from tapkit.errors import InputError
from tapkit.formulation.program import Program
from tapkit.formulation.state import Selected
from tapkit.model.columns import links_named
from tapkit.model.demand import Demand
from tapkit.results.frames import Columns

_NO_SLOT = -1


class Selection:
    def __init__(self, program: Program, link_ids: Sequence[object]) -> None:
        network = program.network
        self.names = list(dict.fromkeys(map(str, link_ids)))
        where = network.source.file.path if network.source else "the network"
        self.marks = marks_of(self.names, network.ids, program.graph.link_count, where)
        self._program = program
        self._size = self.marks.size
        self._slots = [
            [np.full(len(each.demand), _NO_SLOT, np.int32) for each in program.commodities]
            for _ in self.names
        ]

    def traced(self, traces: Sequence[Trace]) -> FloatArray:
        """From one trace for each of the program's groups."""
        shares = [
            (self._slots_of(slots[row], pairs), 1.0)
            for rows, trace in zip(self._program.groups, traces, strict=True)
            for slots, by_demand in zip(self._slots, trace.pairs, strict=True)
            for row, pairs in zip(rows, by_demand, strict=True)
        ]
        return self._packed(np.sum([trace.marked_flows for trace in traces], axis=0), shares)

    def traced_of(self, selected: Sequence[Selected]) -> FloatArray:
        """From a direction that keeps its own flows."""
        shares = [
            (self._slots_of(slots, np.flatnonzero(each)), each[each != 0])
            for by_commodity, link in zip(self._slots, selected, strict=True)
            for slots, each in zip(by_commodity, link.shares, strict=True)
        ]
        return self._packed(np.array([link.flows for link in selected]), shares)

    def _packed(
        self, flows: FloatArray, shares: Sequence[tuple[AnyArray, FloatArray | float]]
    ) -> FloatArray:
        traced = np.zeros(self._size)
        traced[: self.marks.size] = flows.ravel()
        for slots, share in shares:
            traced[slots] = share
        return traced

    def _slots_of(self, slots: AnyArray, pairs: IntArray) -> AnyArray:
        found: AnyArray = slots[pairs]
        new = np.flatnonzero(found == _NO_SLOT)
        slots[pairs[new]] = found[new] = self._size + np.arange(len(new))
        self._size += len(new)
        return found

    def selected(self, traced: FloatArray) -> list[Selected]:
        """What `traced` holds, for each link."""

        def shares(slots: AnyArray) -> FloatArray:
            known = (slots != _NO_SLOT) & (slots < len(traced))
            return np.where(known, traced[slots * known].clip(0, 1), 0.0)

        flows = np.maximum(traced[: self.marks.size].reshape(self.marks.shape), 0.0)
        return [Selected(x, list(map(shares, y))) for x, y in zip(flows, self._slots, strict=True)]


def marks_of(names: Sequence[str], links: Columns, link_count: int, where: str) -> BoolArray:
    """For each name, the links of the graph that have it as their id."""
    marks = np.zeros((len(names), link_count), dtype=bool)
    for name, row in zip(names, marks, strict=True):
        row[: len(links["link_id"])] = links_named(name, links)
        if not row.any():
            raise InputError(f"Cannot select link {name}: {where} has no such link id.")
    return marks


def selected_tables(
    selected: Mapping[str, Selected],
    link_ids: AnyArray,
    demands: Sequence[Demand],
    classes: Mapping[str, float],
) -> tuple[Columns, Columns]:
    """More columns for the links, and the table of trips. `classes` gives each name's pce."""
    parts, pces = [], classes or {"": 1}
    for name, each in selected.items():
        link = next(iter(link_ids[link_ids.astype(str) == name]), name)
        for demand, shares, (kind, pce) in zip(demands, each.shares, pces.items(), strict=True):
            pairs = np.flatnonzero(flows := shares * demand.trips)
            part = {"link_id": np.full(len(pairs), link)}
            if classes:
                part["class"] = np.full(len(pairs), kind)
            part["origin"] = demand.zones[demand.origins[pairs]]
            part["destination"] = demand.zones[demand.destinations[pairs]]
            parts.append(part | {"trips": flows[pairs] / pce, "flow": flows[pairs]})
    columns = {f"select_{name}": each.flows[: len(link_ids)] for name, each in selected.items()}
    return columns, {x: np.concatenate([part[x] for part in parts]) for x in next(iter(parts), ())}
