"""A network and its demand, checked against each other."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from tapkit import limits
from tapkit.arrays import AnyArray, BoolArray, FloatArray, read_only
from tapkit.errors import InputError, counted
from tapkit.imports import Displayed
from tapkit.model.change import Change
from tapkit.model.classes import VehicleClass
from tapkit.model.counts import Counts
from tapkit.model.demand import Demand, refuse_faulty_trips
from tapkit.model.faults import Faults, InputFile, amount
from tapkit.model.ids import MISSING, positions, union
from tapkit.model.network import Network
from tapkit.model.turns import Turns, place_turns
from tapkit.model.uses import DEFAULT_USE

_IGNORED_TOLLS = "The tolls on "
_NO_FACTOR = float("0")  # this very object stands for a 0 that the user did not choose


def _listed(values: Iterable[Any]) -> tuple[Any, ...]:
    return tuple(values)


def _turns(turns: Turns | None) -> Turns:
    return Turns((), (), ()) if turns is None else turns


def _copied(mapping: Mapping[str, Any]) -> dict[str, Any]:
    return {key: [*x] if isinstance(x, list) else x for key, x in mapping.items()}


@attrs.frozen(eq=False)
class Problem(Displayed):
    """What to assign, and to which network: one `demand`, or `classes`.

    A link's cost is its time, plus `toll_factor · toll`, plus `distance_factor · length`.
    Change a problem with `attrs.evolve`, `change_links` or `add_links`. The readers fill in
    `notes`, `reading` and `files`, which pass on to the result, and `settings`, which holds
    defaults for `solve`. The fields after those are tapkit's own.
    """

    network: Network = attrs.field(validator=attrs.validators.instance_of(Network))
    demand: Demand | None = None
    classes: tuple[VehicleClass, ...] = attrs.field(default=(), converter=_listed, kw_only=True)
    turns: Turns = attrs.field(default=None, converter=_turns, kw_only=True)
    toll_factor: float = attrs.field(default=_NO_FACTOR, validator=amount, kw_only=True)
    distance_factor: float = attrs.field(default=0.0, validator=amount, kw_only=True)
    demand_scale: float = attrs.field(default=1.0, validator=amount, kw_only=True)
    use: str = attrs.field(default=DEFAULT_USE, kw_only=True)
    name: str = attrs.field(default="problem", kw_only=True)
    notes: tuple[str, ...] = attrs.field(default=(), converter=_listed, kw_only=True)
    reading: Mapping[str, str] = attrs.field(factory=dict, converter=_copied, kw_only=True)
    files: tuple[InputFile, ...] = attrs.field(default=(), converter=_listed, kw_only=True)
    settings: Mapping[str, Any] = attrs.field(factory=dict, converter=_copied, kw_only=True)
    counts: Counts | None = attrs.field(default=None, kw_only=True)
    period: str | None = attrs.field(default=None, kw_only=True)  # its name, for the counts
    routine_notes: tuple[str, ...] = attrs.field(default=(), converter=_listed, kw_only=True)

    def __attrs_post_init__(self) -> None:
        if bool(self.classes) == isinstance(self.demand, Demand):
            raise InputError("Give a problem either a tapkit.Demand or classes.")
        if not all(isinstance(each, VehicleClass) for each in self.classes):
            raise InputError("Give the classes as a list of tapkit.VehicleClass.")
        names = [each.name.lower() for each in self.classes]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise InputError(f"Two classes are named '{repeated[0]}'. Give each its own name.")
        self.network.require_figures(self.usable & (self.network.allowed_uses != ""))
        for each in self.vehicles:
            refuse_faulty_trips(each.demand)
            refuse_unknown_zones(self.network, each.demand)
            if each.toll is not None:
                tolled = attrs.evolve(self.network, toll=each.toll)
                tolled.require_figures(self.network.open_to(str(each.use)))
            _refuse_negative_costs(self.network, each)
        limits.require_within(len(self.zones), limits.MAX_ZONES, "zones", "The problem")
        place_turns(self.turns, self.network)
        # An earlier note may have come along with a change that made it untrue.
        notes = list(self.notes)
        earlier = (at for at, note in enumerate(notes) if str(note).startswith(_IGNORED_TOLLS))
        at = next(earlier, len(notes))
        notes[at : at + 1] = self._ignored_tolls()
        object.__setattr__(self, "notes", tuple(notes))

    def _ignored_tolls(self) -> Iterator[str]:
        unpriced = [each for each in self.vehicles if each.toll_factor is _NO_FACTOR]
        tolled = np.zeros(len(self.network), dtype=bool)
        for each in unpriced:
            tolled |= _tolls_of(each, self.network) != 0
        if tolled.any():
            whom = " by the classes with no toll factor" * (len(unpriced) < len(self.vehicles))
            yield (
                f"{_IGNORED_TOLLS}{counted(tolled.sum(), 'link')} are ignored{whom}. "
                "Give --toll-factor to count them."
            )

    def require_counted_links(self) -> None:
        """Refuse counts that this problem has no links or classes for."""
        if self.counts:
            self.counts.rows_in(self.network.ids, [each.name for each in self.classes])

    @property
    def changes(self) -> tuple[Change, ...]:
        """Those that were made to the network."""
        return self.network.changes

    @cached_property
    def vehicles(self) -> tuple[VehicleClass, ...]:
        """The classes with their factors and uses filled in. A plain demand makes one class."""
        plain = () if self.demand is None else (VehicleClass("car", self.demand, use=self.use),)
        factors = self.toll_factor, self.distance_factor
        return tuple(
            each.resolved(*factors, self.network.time_unit) for each in self.classes or plain
        )

    @property
    def tolls(self) -> FloatArray:
        """What each class pays on each link."""
        own = (_tolls_of(each, self.network) for each in self.vehicles)
        return np.array([np.broadcast_to(each, len(self.network)) for each in own])

    @cached_property
    def usable(self) -> BoolArray:
        """Whether some class may take each link."""
        allowed = [self.network.open_to(str(each.use)) for each in self.vehicles]
        return read_only(np.any(allowed, axis=0))

    @cached_property
    def zones(self) -> AnyArray:
        """The sorted ids of all zones, with or without trips."""
        if self.network.declared_zones.size:
            return self.network.declared_zones
        return union(*(each.demand.zones for each in self.vehicles))


def _tolls_of(vehicles: VehicleClass, network: Network) -> FloatArray:
    return network.toll if vehicles.toll is None else vehicles.toll


def _refuse_negative_costs(network: Network, vehicles: VehicleClass) -> None:
    toll = _tolls_of(vehicles, network)
    if not (toll < 0).any():
        return
    costs = network.free_flow_time + (vehicles.toll_factor or 0) * toll
    costs += (vehicles.distance_factor or 0) * network.length
    faults = Faults(network.describe)
    faults.add(
        "Negative costs",
        (costs < 0) & network.open_to(str(vehicles.use)),
        lambda row: f"costs {costs[row]:g} at free flow, because of its negative toll",
        "A toll may be negative, but a cost may not. Raise the toll, or lower the toll factor.",
    )
    faults.raise_any()


def refuse_unknown_zones(network: Network, demand: Demand) -> None:
    known = network.possible_zones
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
        + (f", which has {known.size:,} zones." if network.declared_zones.size else "."),
    )
    faults.raise_any()
