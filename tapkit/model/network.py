"""The road network."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from tapkit.arrays import AnyArray, FloatArray, read_only
from tapkit.errors import InputError
from tapkit.model.faults import Faults, Source, located
from tapkit.model.ids import as_ids, union

_NUMBERS = ("free_flow_time", "capacity", "alpha", "beta", "length", "toll")


def _numbers(values: ArrayLike) -> FloatArray:
    try:
        return np.array(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"A link's figures must be numbers: {error}.") from error


@attrs.frozen(eq=False, kw_only=True, repr=False)
class Network:
    """Directed links, in the user's order. A single number stands for every link.

    A link's time is `free_flow_time · (1 + alpha · (flow / capacity)^beta)`.
    Trips may start and end at `closed_nodes`, but not pass through them.
    Where `zones` is given, demand for any other node is refused.
    """

    from_node_id: AnyArray = attrs.field(converter=as_ids)
    to_node_id: AnyArray = attrs.field(converter=as_ids)
    link_id: AnyArray = attrs.field(converter=as_ids)
    free_flow_time: FloatArray = attrs.field(converter=_numbers)
    capacity: FloatArray = attrs.field(converter=_numbers)
    alpha: FloatArray = attrs.field(default=0.15, converter=_numbers)
    beta: FloatArray = attrs.field(default=4.0, converter=_numbers)
    length: FloatArray = attrs.field(default=0.0, converter=_numbers)
    toll: FloatArray = attrs.field(default=0.0, converter=_numbers)
    closed_nodes: AnyArray = attrs.field(default=(), converter=as_ids)
    zones: AnyArray = attrs.field(default=(), converter=as_ids)
    coordinates: Mapping[Any, tuple[float, float]] = attrs.field(factory=dict)
    source: Source | None = None

    @link_id.default
    def _numbered_from_one(self) -> AnyArray:
        return np.arange(1, len(self.from_node_id) + 1)

    def __attrs_post_init__(self) -> None:
        if not len(self):
            raise InputError("The network has no links.")
        for name in ("to_node_id", "link_id"):
            if (count := len(getattr(self, name))) != len(self):
                raise InputError(f"{name} has {count:,} entries and from_node_id {len(self):,}.")
        for name in _NUMBERS:
            self._spread(name)
        faults = Faults(self.describe)
        for name in _NUMBERS:
            faults.require_amounts(name, getattr(self, name))
        faults.add(
            "Zero capacities",
            (self.capacity == 0) & (self.alpha > 0) & (self.free_flow_time > 0),
            lambda _: "has capacity 0",
            "Give the link a capacity, set its alpha to 0 for a constant time, or remove it.",
        )
        faults.raise_any()

    def _spread(self, name: str) -> None:
        values = getattr(self, name)
        if values.shape not in ((), (len(self),)):
            raise InputError(f"Give one {name}, or one for each of the {len(self):,} links.")
        object.__setattr__(self, name, read_only(np.broadcast_to(values, len(self)).copy()))

    def __len__(self) -> int:
        return len(self.from_node_id)

    def __repr__(self) -> str:
        return f"<Network of {len(self):,} links and {len(self.nodes):,} nodes>"

    @cached_property
    def nodes(self) -> AnyArray:
        """The sorted ids of the nodes that links touch."""
        return union(self.from_node_id, self.to_node_id)

    def describe(self, row: int) -> str:
        """How a message names the link in this row."""
        link = f"link {self.link_id[row]} ({self.from_node_id[row]} to {self.to_node_id[row]})"
        return located(self.source, row, link)
