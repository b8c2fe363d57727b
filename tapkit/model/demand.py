"""Trips between zones."""

from __future__ import annotations  # or help() spells out all of ArrayLike

from functools import cached_property
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from tapkit.arrays import AnyArray, FloatArray, IntArray, own_copy, read_only
from tapkit.errors import InputError
from tapkit.model.cells import floats, ids_in_order
from tapkit.model.faults import Faults, Source, located
from tapkit.model.ids import alike, as_ids, positions, union


@attrs.frozen(eq=False, repr=False)
class Demand:
    """Trips between zones. Build one from three columns, or from a matrix:

        Demand.from_pairs(origin=[1, 2], destination=[2, 1], trips=[300, 120])
        Demand.from_matrix([[0, 300], [120, 0]], zones=[1, 2])

    It keeps the pairs that have trips, sorted by origin and then destination. `origins` and
    `destinations` are positions in `zones`, which holds the sorted ids.
    """

    zones: AnyArray = attrs.field(converter=own_copy)
    origins: IntArray = attrs.field(converter=own_copy)
    destinations: IntArray = attrs.field(converter=own_copy)
    trips: FloatArray = attrs.field(converter=own_copy)
    source: Source | None = None

    @classmethod
    def from_pairs(
        cls,
        origin: ArrayLike,
        destination: ArrayLike,
        trips: ArrayLike,
        *,
        source: Source | None = None,
    ) -> Demand:
        """From three columns, the first two of zone ids. Repeated pairs add up."""
        starts, ends = ids_in_order(origin), ids_in_order(destination)
        amounts = _as_trips(trips).flatten()
        if not len(starts) == len(ends) == len(amounts):
            raise InputError(
                f"origin, destination and trips have {len(starts):,}, {len(ends):,} and "
                f"{len(amounts):,} entries. Give one of each for every pair."
            )
        zones = union(starts, ends)
        unchecked = _of(zones, positions(starts, zones), positions(ends, zones), amounts, source)
        return unchecked._checked()

    @classmethod
    def from_matrix(cls, trips: ArrayLike, zones: ArrayLike | None = None) -> Demand:
        """From a square matrix with a row for each origin. Zones default to 1, 2, ...

        A data frame is read by its labels where they put the zones in another order.
        """
        matrix = _as_trips(trips)
        ids = as_ids(np.arange(1, len(matrix) + 1) if zones is None else zones)
        if labels := _contradicting_labels(trips, ids):
            starts, ends = np.meshgrid(*labels, indexing="ij")
            return cls.from_pairs(starts.ravel(), ends.ravel(), matrix)
        if matrix.shape != (len(ids), len(ids)):
            raise InputError(
                f"The matrix has shape {matrix.shape}, but there are {len(ids):,} zones. "
                "Give one row and one column for each zone."
            )
        unique, rank, counts = np.unique(ids, return_inverse=True, return_counts=True)
        if (counts > 1).any():
            raise InputError(f"Zone {unique[counts > 1][0]} is listed twice. List each zone once.")
        rows, columns = np.nonzero(matrix)
        return _of(unique, rank[rows], rank[columns], matrix[rows, columns], None)._checked()

    def __len__(self) -> int:
        return len(self.trips)

    def __repr__(self) -> str:
        return f"<Demand of {self.total:,.10g} trips between {len(self.zones):,} zones>"

    @cached_property
    def total(self) -> float:
        return float(self.trips.sum())

    def to_matrix(self) -> FloatArray:
        """A square matrix with a row for each origin, in the order of `zones`."""
        matrix = np.zeros((len(self.zones), len(self.zones)))
        matrix[self.origins, self.destinations] = self.trips
        return matrix

    def scaled(self, factor: float) -> Demand:
        """The same pairs, with all trips multiplied by a factor."""
        if factor == 1:
            return self
        return attrs.evolve(self, trips=read_only(self.trips * factor))._checked()

    def take(self, pairs: AnyArray) -> Demand:
        """Only the pairs that a mask or a sorted list of positions picks."""
        if pairs.dtype == bool and pairs.all():
            return self
        source = self.source and self.source.take(pairs)
        picked = self.origins[pairs], self.destinations[pairs], self.trips[pairs]
        return _of(self.zones, *picked, source)

    def describe(self, pair: int) -> str:
        """How a message names the pair at this position."""
        origin, destination = self.zones[[self.origins[pair], self.destinations[pair]]]
        return located(self.source, pair, f"the pair from {origin} to {destination}")

    def _checked(self) -> Demand:
        refuse_faulty_trips(self)
        return _in_order(self.take(self.trips > 0))


def refuse_faulty_trips(demand: Demand) -> None:
    if not 0 <= demand.trips.min(initial=0) <= demand.trips.max(initial=0) < np.inf:
        faults = Faults(demand.describe)
        faults.require_amounts("trips", demand.trips)
        faults.raise_any()


def of_positions(
    ids: tuple[AnyArray, AnyArray],
    places: tuple[IntArray, IntArray],
    trips: FloatArray,
    source: Source | None,
) -> Demand:
    """From each pair's place among the ids of the origins, and among those of the destinations."""
    zones = union(*ids)
    origins, ends = (positions(each, zones)[at] for each, at in zip(ids, places, strict=True))
    return _of(zones, origins, ends, trips, source)._checked()


def _of(
    zones: AnyArray, origins: IntArray, ends: IntArray, trips: FloatArray, source: Source | None
) -> Demand:
    """From arrays that nobody else holds, and so need no copy."""
    return Demand(read_only(zones), read_only(origins), read_only(ends), read_only(trips), source)


def _as_trips(values: ArrayLike) -> FloatArray:
    return np.atleast_1d(floats(values, "Trips"))


def _contradicting_labels(frame: Any, zones: AnyArray) -> tuple[AnyArray, AnyArray] | None:
    """A data frame's row and column labels, where going by position would mix up its zones."""
    axes: list[Any] = [getattr(frame, name, None) for name in ("index", "columns")]
    if axes[1] is None or any(list(each) == list(range(len(each))) for each in axes):
        return None
    rows, columns, known = alike(as_ids(axes[0]), as_ids(axes[1]), zones)
    is_shuffled = not np.array_equal(rows, known) and sorted(rows) == sorted(known)
    is_shifted = not np.array_equal(rows, columns) and np.isin(rows, columns).any()
    return (rows, columns) if is_shuffled or is_shifted else None


def _in_order(demand: Demand) -> Demand:
    starts, ends = demand.origins, demand.destinations
    if np.where(starts[1:] == starts[:-1], ends[1:] > ends[:-1], starts[1:] > starts[:-1]).all():
        return demand
    keys = starts * len(demand.zones) + ends
    _, first, pair = np.unique(keys, return_index=True, return_inverse=True)
    return attrs.evolve(demand.take(first), trips=np.bincount(pair, demand.trips).astype(float))


def on_zones(demand: Demand, zones: AnyArray) -> Demand:
    """The same trips, indexed by `zones`, which must hold every zone that has any."""
    if np.array_equal(demand.zones, zones):
        return demand
    moved = positions(demand.zones, zones)
    ends = moved[demand.origins], moved[demand.destinations]
    return _in_order(_of(zones, *ends, demand.trips, demand.source))
