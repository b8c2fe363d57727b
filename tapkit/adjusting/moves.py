"""How far cells, zone totals and trip lengths have moved."""

import attrs
import numpy as np

from tapkit.adjusting.spiess import Factors, Stage
from tapkit.arrays import FloatArray
from tapkit.formulation.program import Program
from tapkit.results.adjustment import CellMoves, LengthBand, TripLengths, ZoneMove

_PERCENTAGES = (10, 25, 50)
_ZONES, _BANDS = 8, 5
_NEAR = 0.99  # bands that end closer than this would get the same label


@attrs.frozen(eq=False)
class Moves:
    """Of the trips that are routed, in vehicles, with all classes in one list."""

    program: Program
    before: FloatArray
    factors: FloatArray

    @classmethod
    def of(cls, program: Program, factors: Factors) -> "Moves":
        classes = zip(program.demands, program.problem.vehicles, strict=True)
        before = np.concatenate([demand.trips / vehicles.pce for demand, vehicles in classes])
        return cls(program, before, np.concatenate(factors))

    @property
    def after(self) -> FloatArray:
        return self.before * self.factors

    def cells(self) -> CellMoves:
        sizes, total = np.abs(self.factors - 1), self.before.sum()
        return CellMoves(
            least_factor=float(self.factors.min()),
            greatest_factor=float(self.factors.max()),
            moved_by_over={
                f"{x}%": float(self.before[sizes > x / 100 + 1e-9].sum() / total)
                for x in _PERCENTAGES
            },
        )

    def zones(self) -> tuple[float, list[ZoneMove]]:
        """The mean move, and the largest ones."""
        ids, demands = self.program.problem.zones, self.program.demands
        origins = np.concatenate([each.origins for each in demands])
        destinations = np.concatenate([each.destinations for each in demands])
        before, after = (
            np.concatenate([np.bincount(x, trips, len(ids)) for x in (origins, destinations)])
            for trips in (self.before, self.after)
        )
        sizes = np.abs(after - before)
        largest = [
            ZoneMove(
                zone_id=str(ids[at % len(ids)]),
                way="from" if at < len(ids) else "to",
                before=float(before[at]),
                after=float(after[at]),
            )
            for at in np.argsort(-sizes, kind="stable")[:_ZONES]
            if sizes[at]
        ]
        return float(sizes.sum() / before.sum()), largest

    def trip_lengths(self, start: Stage) -> TripLengths:
        routes, lengths = start.routes, self.program.lengths
        times = self.program.congestion.times(routes.flows.sum(axis=0))
        amounts = lengths if lengths.any() else times
        by_class = np.broadcast_to(amounts, routes.flows.shape)
        of_pairs = np.concatenate(routes.subnetworks.mean_sums(routes.weights, by_class))
        shares = np.arange(1, _BANDS) / _BANDS
        edges = np.quantile(of_pairs, shares, weights=self.before, method="inverted_cdf")
        edges = np.unique([*edges, of_pairs.max()])
        edges = edges[np.append(edges[:-1] < _NEAR * edges[1:], True)]
        band = np.searchsorted(edges, of_pairs)
        sums = (np.bincount(band, trips).tolist() for trips in (self.before, self.after))
        return TripLengths(
            measure="length" if lengths.any() else "time",
            mean_before=float(np.average(of_pairs, weights=self.before)),
            mean_after=float(np.average(of_pairs, weights=self.after)),
            bands=[
                LengthBand(up_to=x, before=a, after=b)
                for x, a, b in zip(edges.tolist(), *sums, strict=True)
            ],
        )
