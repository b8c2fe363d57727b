"""A network and its demand, checked against each other."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from tapkit.arrays import AnyArray
from tapkit.model.demand import Demand
from tapkit.model.faults import Faults, InputFile, amount
from tapkit.model.ids import MISSING, positions, union
from tapkit.model.network import Network


@attrs.frozen(eq=False)
class Problem:
    """What to assign, and to which network. Change one with `attrs.evolve`.

    A link's cost is its time, plus `toll_factor · toll`, plus `distance_factor · length`.
    `notes` holds what a reader wants the user to know; it is passed on to the result.
    `settings` holds defaults for the arguments of `solve`, as a scenario file may give them.
    """

    network: Network = attrs.field(validator=attrs.validators.instance_of(Network))
    demand: Demand = attrs.field(validator=attrs.validators.instance_of(Demand))
    toll_factor: float = attrs.field(default=0.0, validator=amount, kw_only=True)
    distance_factor: float = attrs.field(default=0.0, validator=amount, kw_only=True)
    demand_scale: float = attrs.field(default=1.0, validator=amount, kw_only=True)
    name: str = attrs.field(default="problem", kw_only=True)
    notes: tuple[str, ...] = attrs.field(default=(), kw_only=True)
    files: tuple[InputFile, ...] = attrs.field(default=(), kw_only=True)
    settings: Mapping[str, Any] = attrs.field(factory=dict, kw_only=True)

    def __attrs_post_init__(self) -> None:
        _refuse_unknown_zones(self.network, self.demand)

    @cached_property
    def zones(self) -> AnyArray:
        """The sorted ids of all zones, with or without trips."""
        declared = self.network.zones
        return union(declared if declared.size else self.demand.zones)


def _refuse_unknown_zones(network: Network, demand: Demand) -> None:
    known = network.zones if network.zones.size else network.nodes
    unknown = positions(demand.zones, known) == MISSING
    if not unknown.any():
        return
    culprit = np.where(unknown[demand.origins], demand.origins, demand.destinations)
    faults = Faults(demand.describe)
    faults.add(
        "Zones that the network lacks",
        unknown[culprit],
        lambda pair: f"uses zone {demand.zones[culprit[pair]]}, which the network lacks",
        "Check that the demand belongs to this network"
        + (f", which has {known.size:,} zones." if network.zones.size else "."),
    )
    faults.raise_any()
