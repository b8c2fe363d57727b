"""The road network."""

from __future__ import annotations  # or help() spells out all of ArrayLike

import functools
import warnings
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, TypeVar

import attrs
import numpy as np
from numpy.typing import ArrayLike

from tapkit import limits
from tapkit.arrays import AnyArray, BoolArray, FloatArray, read_only
from tapkit.errors import InputError
from tapkit.model import cells
from tapkit.model.change import Change
from tapkit.model.faults import Faults, Source, amount, located
from tapkit.model.ids import as_ids, union
from tapkit.model.places import crs_text
from tapkit.model.units import KM_PER_LENGTH, SECONDS_PER_TIME, unit_among
from tapkit.model.uses import open_to

_T = TypeVar("_T")

DEFAULT_DELAY = "bpr"
DEFAULT_ALPHA = 0.15
DEFAULT_BETA = 4.0
BLANKS = {"alpha": DEFAULT_ALPHA, "beta": DEFAULT_BETA, "length": 0.0, "toll": 0.0, "preload": 0.0}
LINK_IDS = ("link_id", "from_node_id", "to_node_id")
NUMBERS = ("free_flow_time", "capacity", "alpha", "beta", "length", "toll", "preload")


def _delays(values: ArrayLike) -> AnyArray:
    names = cells.names(values)
    names[names == ""] = DEFAULT_DELAY
    return names


def _taking_frames(cls: type[_T]) -> type[_T]:
    """Let the constructor take a data frame's columns as they come."""
    plain_init, fields = cls.__init__, attrs.fields_dict(cls)  # type: ignore[arg-type]
    columns = fields.keys() - {"source", "attributes", "crs"}

    @functools.wraps(plain_init)
    def init(self: _T, /, **given: Any) -> None:
        series = {title: x for title, x in given.items() if hasattr(x, "fillna")}
        if own := {title: given.pop(title) for title in series if title not in columns}:
            warnings.warn(
                "These columns are kept with the results, and otherwise ignored: "
                f"{', '.join(own)}. If any should count, rename it, or give the frame to "
                "read_problem.",
                stacklevel=2,
            )
            given["attributes"] = {**given.get("attributes", {}), **own}
        for title in series.keys() & BLANKS.keys():
            given[title] = series[title].fillna(BLANKS[title])
        if crs := getattr(series.get("geometry"), "crs", None):
            given.setdefault("crs", crs)
        plain_init(self, **given)

    cls.__init__ = init  # type: ignore[method-assign, assignment]
    return cls


@_taking_frames
@attrs.frozen(eq=False, kw_only=True, repr=False)
class Network:
    """Directed links, as columns. A single value stands for every link.

        Network(from_node_id=[1, 1], to_node_id=[2, 2], free_flow_time=[10, 20], capacity=100)

    The columns are those of links.csv. `attributes` holds your own, by title, for the results.
    `Network(**data_frame)` works too: blanks get their defaults, and other columns become
    attributes. For a frame with other titles, or with two-way rows, use `read_problem`.

    Trips may start and end at `closed_nodes`, but not pass through them.
    Where `zones` is given, demand for any other node is refused. Where zones have ids of their
    own, `zone_nodes` maps each to its nodes, at any of which its trips may start and end.

    `time_unit` (s, min or h), `length_unit` (km, m, mile or foot) and `period_hours` say what the
    figures mean, for reports. They convert nothing.
    """

    from_node_id: AnyArray = attrs.field(converter=cells.ids_in_order)
    to_node_id: AnyArray = attrs.field(converter=cells.ids_in_order)
    link_id: AnyArray = attrs.field(converter=cells.ids_in_order)
    free_flow_time: FloatArray = attrs.field(converter=cells.numbers)
    capacity: FloatArray = attrs.field(converter=cells.numbers)
    alpha: FloatArray = attrs.field(default=DEFAULT_ALPHA, converter=cells.numbers)
    beta: FloatArray = attrs.field(default=DEFAULT_BETA, converter=cells.numbers)
    length: FloatArray = attrs.field(default=0.0, converter=cells.numbers)
    toll: FloatArray = attrs.field(default=0.0, converter=cells.numbers)
    preload: FloatArray = attrs.field(default=0.0, converter=cells.numbers)
    allowed_uses: AnyArray = attrs.field(default="", converter=cells.uses)
    delay: AnyArray = attrs.field(default=DEFAULT_DELAY, converter=_delays)
    geometry: AnyArray = attrs.field(default="", converter=cells.shapes)
    closed_nodes: AnyArray = attrs.field(default=(), converter=as_ids)
    zones: AnyArray = attrs.field(default=(), converter=as_ids)
    zone_nodes: Mapping[Any, Sequence[Any]] = attrs.field(
        factory=dict, converter=cells.nodes_by_zone
    )
    crs: str = attrs.field(default="", converter=crs_text)
    coordinates: Mapping[Any, tuple[float, float]] = attrs.field(
        factory=dict, converter=cells.places
    )
    source: Source | None = None
    attributes: Mapping[str, AnyArray] = attrs.field(factory=dict, converter=cells.own_columns)
    time_unit: str | None = attrs.field(default=None, validator=unit_among(SECONDS_PER_TIME))
    length_unit: str | None = attrs.field(default=None, validator=unit_among(KM_PER_LENGTH))
    period_hours: float | None = attrs.field(
        default=None, validator=attrs.validators.optional(amount)
    )
    changes: tuple[Change, ...] = ()

    @link_id.default
    def _numbered_from_one(self) -> AnyArray:
        return np.arange(1, len(self.from_node_id) + 1)

    def __attrs_post_init__(self) -> None:
        if not len(self):
            raise InputError("The network has no links.")
        limits.require_within(len(self), limits.MAX_LINKS, "links", "The network")
        for name in ("to_node_id", "link_id"):
            if (count := len(getattr(self, name))) != len(self):
                raise InputError(f"{name} has {count:,} entries and from_node_id {len(self):,}.")
        for name in (*NUMBERS, "allowed_uses", "delay", "geometry"):
            self._spread(name)
        if any(len(column) != len(self) for column in self.attributes.values()):
            # As after attrs.evolve to other links.
            warnings.warn(
                "The attributes are not one for each link, so are left out.", stacklevel=1
            )
            object.__setattr__(self, "attributes", {})
        object.__setattr__(self, "changes", tuple(x for x in self.changes if x.fits(self.link_id)))
        # A restricted link, such as a footpath, needs figures only once some class may use it.
        self.require_figures(self.allowed_uses == "")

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

    @cached_property
    def declared_zones(self) -> AnyArray:
        """Empty where the demand alone says which nodes are zones."""
        return union(self.zones, as_ids(list(self.zone_nodes)))

    @property
    def possible_zones(self) -> AnyArray:
        return self.declared_zones if self.declared_zones.size else self.nodes

    @cached_property
    def constant(self) -> BoolArray:
        """Whether a link's time is the same at any flow."""
        no_delay = (self.alpha == 0) | (self.free_flow_time == 0)
        return read_only((self.delay == DEFAULT_DELAY) & no_delay)

    @property
    def columns(self) -> dict[str, AnyArray]:
        """All by title. One of your own stands in place of a figure with the same title."""
        names = *LINK_IDS, *NUMBERS, "allowed_uses", "delay"
        own = {title.lower() for title in self.attributes}
        return {**self.attributes, **{x: getattr(self, x) for x in names if x not in own}}

    @property
    def ids(self) -> dict[str, AnyArray]:
        """The columns by which a link can be named."""
        return {**self.attributes, **{name: getattr(self, name) for name in LINK_IDS}}

    def open_to(self, use: str) -> BoolArray:
        """Whether each link admits this use, such as "car"."""
        return open_to(self.allowed_uses, use)

    def require_figures(self, links: BoolArray) -> None:
        faults = Faults(self.describe)
        for name in NUMBERS:
            values = np.where(links, getattr(self, name), 0.0)
            faults.require_amounts(name, np.abs(values) if name == "toll" else values)
        faults.add(
            "Zero capacities",
            links & (self.capacity == 0) & ~self.constant,
            "has capacity 0",
            "Give the link a capacity, set its alpha to 0 for a constant time, or close it.",
        )
        faults.raise_any()

    def describe(self, row: int) -> str:
        """How a message names the link in this row."""
        if row >= len(self):
            return "a turn or a zone's connector"
        link = f"link {self.link_id[row]} ({self.from_node_id[row]} to {self.to_node_id[row]})"
        return located(self.source, row, link)
