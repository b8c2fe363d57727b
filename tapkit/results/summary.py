"""The summary of a run: what summary.json holds, in its order."""

from typing import Any, Literal

import attrs

from tapkit.formulation.commodities import TripCount
from tapkit.formulation.program import Objective
from tapkit.model.change import Action
from tapkit.model.faults import InputFile
from tapkit.model.places import crs_text
from tapkit.results.adjustment import AdjustmentSummary
from tapkit.results.count_statistics import CountSummary
from tapkit.results.route_data import RouteSummary
from tapkit.results.totals import Totals, Units

FORMAT_VERSION = 1

Status = Literal["converged", "stopped", "stalled", "interrupted"]


@attrs.frozen(kw_only=True)
class Sizes:
    links: int
    nodes: int
    zones: int
    turns: int


@attrs.frozen(kw_only=True)
class ProblemSummary(Sizes):
    name: str
    crs: Any = attrs.field(converter=crs_text)  # tapkit 0.1 stored whatever it was given
    preloaded_links: int
    toll_factor: float
    distance_factor: float
    demand_scale: float
    objective: Objective
    period: str | None = None


@attrs.frozen(kw_only=True)
class ClassSummary:
    name: str
    use: str
    pce: float
    toll_factor: float
    distance_factor: float
    barred_links: int
    demand: TripCount


@attrs.frozen(kw_only=True)
class ComponentSummary:
    name: str
    options: dict[str, Any]
    distribution: str
    version: str | None
    chosen_by: "ComponentSummary | None" = None


@attrs.frozen(kw_only=True)
class Components:
    direction: ComponentSummary
    line_search: ComponentSummary
    shortest_path: ComponentSummary
    stop: list[ComponentSummary]
    delay: list[ComponentSummary]


@attrs.frozen(kw_only=True)
class ChangeSummary:
    action: Action
    description: str
    place: str
    links: list[str]


@attrs.frozen(kw_only=True)
class LinkWorth:
    row: int
    link_id: str
    per_capacity: float


@attrs.frozen(kw_only=True)
class SensitivitySummary:
    """The links on which more capacity changes the total time most."""

    worth_most: list[LinkWorth]
    harmful: list[LinkWorth]


@attrs.frozen(kw_only=True)
class Fingerprints:
    """Digests that show whether the stored flows fit another problem."""

    links: str
    demand: str
    flows: str
    # These go by the zones' ids, and so hold across changes to the network.
    trips: str | None = None
    pairs_left_out: str | None = None


@attrs.frozen(kw_only=True)
class Summary:
    """A key that is added later has a default, so that older folders still open."""

    format_version: int
    tapkit_version: str
    status: Status
    reason: str
    iterations: int
    relative_gap: float
    objective: float
    total_cost: float
    shortest_path_cost: float
    total_time: float  # of car equivalents
    vehicle_time: float | None = None
    solve_seconds: float
    prepare_seconds: float
    threads: int
    warm_start: bool
    fallbacks: list[int]
    direction_bytes: int
    point_bytes: int
    demand: TripCount
    problem: ProblemSummary
    classes: list[ClassSummary]
    components: Components
    inputs: list[InputFile]
    reading: dict[str, str]
    notes: list[str]
    fingerprints: Fingerprints
    selected_links: list[str]
    pairs_without_path: dict[str, int]
    changes: list[ChangeSummary] = attrs.Factory(list)
    units: Units = Units(time=None, length=None, period_hours=None)
    totals: Totals | None = None
    totals_by_class: dict[str, Totals] = attrs.Factory(dict)
    totals_by: dict[str, dict[str, Totals]] = attrs.Factory(dict)  # by column, then by value
    counts: CountSummary | None = None
    route_entropy: float | None = None
    routes: RouteSummary | None = None
    sensitivity: SensitivitySummary | None = None
    adjustment: AdjustmentSummary | None = None
    routine_notes: list[str] = attrs.Factory(list)  # those of the notes that change no figure
    batch_key: str | None = None

    @property
    def flow_columns(self) -> list[str]:
        return flow_columns([each.name for each in self.classes])

    @property
    def in_car_equivalents(self) -> bool:
        """Whether its flows differ from vehicles."""
        return any(each.pce != 1 for each in self.classes)


def flow_columns(class_names: list[str]) -> list[str]:
    """The columns that hold each class's flows, in vehicles."""
    return [f"flow_{name}" for name in class_names] or ["flow"]
