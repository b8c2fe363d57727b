"""A network as its reader leaves it, before the options and the demand have their say."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import attrs

from tapkit.model.demand import Demand
from tapkit.model.turns import Turns


@attrs.frozen
class ClassDraft:
    """A class whose demand is not read yet. One with no name is a plain demand."""

    name: str | None
    demand: Path
    traits: dict[str, Any] = attrs.field(factory=dict)  # further arguments of VehicleClass
    place: str = ""  # where it is declared, for messages


@attrs.define
class Draft:
    """`columns` holds the arguments of Network, and `zoning` gives more of them."""

    columns: dict[str, Any]
    find_demand: Callable[[], list[ClassDraft]]
    zoning: Callable[[Sequence[Demand]], dict[str, Any]] = lambda _: {}
    turns: Callable[[], Turns | None] = lambda: None
    finish: Callable[[], None] = lambda: None  # called once all the files are read
    toll_factor: float | None = None
    distance_factor: float | None = None
