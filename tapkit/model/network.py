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


def _per_link(values: ArrayLike, network: Any, field: Any) -> FloatArray:
    count = len(network.from_node_id)
    try:
        return read_only(np.broadcast_to(np.asarray(values, dtype=float), count).copy())
    except (TypeError, ValueError) as error:
        raise InputError(
            f"{field.name} must be one number, or a number for each of the {count:,} links."
        ) from error


_PER_LINK = attrs.Converter(_per_link, takes_self=True, takes_field=True)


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
    free_flow_time: FloatArray = attrs.field(converter=_PER_LINK)
    capacity: FloatArray = attrs.field(converter=_PER_LINK)
    alpha: FloatArray = attrs.field(default=0.15, converter=_PER_LINK)
    beta: FloatArray = attrs.field(default=4.0, converter=_PER_LINK)
    length: FloatArray = attrs.field(default=0.0, converter=_PER_LINK)
    toll: FloatArray = attrs.field(default=0.0, converter=_PER_LINK)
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
        faults = Faults(self.describe)
        for name in ("free_flow_time", "capacity", "alpha", "beta", "length", "toll"):
            faults.require_amounts(name, getattr(self, name))
        faults.add(
            (self.capacity == 0) & (self.alpha > 0) & (self.free_flow_time > 0),
            lambda _: "has capacity 0",
            "Give the link a capacity, set its alpha to 0 for a constant time, or remove it.",
        )
        faults.raise_any()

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
