"""A model as its readers leave it, before it is checked and put together."""

from typing import Any

import attrs

from tapkit.readers.columns import Columns
from tapkit.readers.dialects import Dialect
from tapkit.readers.find import Finder


@attrs.frozen
class ClassDraft:
    """A class whose demand is not read yet. One with no name is a plain demand."""

    name: str
    demand: Any  # a place, a `Demand`, or None for the one beside the network
    traits: dict[str, Any] = attrs.field(factory=dict)  # further arguments of VehicleClass
    place: str = ""  # where it is declared, for messages
    cost_per_mile: float = 0.0  # in units of time


@attrs.define
class ModelSettings:
    """What a model's other files, or the header of a TNTP file, say."""

    units: dict[str, str] = attrs.field(factory=dict)  # by role
    crs: str = ""
    hours: float | None = None
    first_through_node: float | None = None
    zone_count: int = 0
    factors: dict[str, float] = attrs.field(factory=dict)  # of tolls and distance
    period_number: int | None = None
    classes: list[ClassDraft] = attrs.field(factory=list)
    capacity_ratios: dict[str, float] = attrs.field(factory=dict)  # by link id
    mode_names: dict[str, str] = attrs.field(factory=dict)  # by letter
    use_groups: dict[str, set[str]] = attrs.field(factory=dict)
    shapes: dict[str, str] = attrs.field(factory=dict)  # by geometry id


@attrs.frozen
class Model:
    """Its table of links, and what lies round that."""

    links: Columns
    nodes: Columns | None
    dialect: Dialect
    settings: ModelSettings
    classes: list[ClassDraft]
    finder: Finder

    @property
    def crs(self) -> str:
        stated = self.links.reading.options.crs or self.links.table.crs or self.settings.crs
        return stated or (self.nodes.table.crs if self.nodes else "")

    @property
    def hours(self) -> float | None:
        given = self.links.reading.options.period_hours
        return self.settings.hours if given is None else given

    def option(self, name: str) -> Any:
        """What the user says, or else the dialect."""
        return getattr(self.links.reading.options, name) or self.dialect.answers.get(name)

    def use_of(self, each: ClassDraft) -> str:
        """A mode's letter becomes its name, since uses have no case and letters do."""
        use = str(each.traits.get("use") or each.name or self.links.reading.options.plain_use)
        return self.settings.mode_names.get(use, use) if self.dialect.letters_are_modes else use
