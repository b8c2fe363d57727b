"""Counts as sums of link flows, and the choice of those that are held out."""

from collections.abc import Sequence

import numpy as np

from tapkit.arrays import BoolArray, FloatArray, IntArray
from tapkit.errors import InputError
from tapkit.formulation.program import Program
from tapkit.model.columns import links_named
from tapkit.model.counts import Counts


class Sites:
    def __init__(self, counts: Counts, program: Program) -> None:
        problem = program.problem
        self.counts, self._links = counts, problem.network.ids
        self._rows = counts.rows_in(self._links, [each.name for each in problem.classes])
        terms = [
            (count, number, row)
            for count, wanted in enumerate(counts.vehicle_class)
            for number, each in enumerate(problem.vehicles)
            if not problem.classes or wanted.lower() in ("", each.name.lower())
            for row in self._rows[count]
        ]
        self._count, self._class, self._link = np.array(terms).T
        self._pces = np.array([each.pce for each in problem.vehicles])
        self._shape = program.fixed_costs.shape

    @property
    def links(self) -> IntArray:
        return np.unique(self._link)

    def seen(self, flows: FloatArray) -> FloatArray:
        """The vehicles at each count, from car equivalents as [class, link]."""
        vehicles = flows[self._class, self._link] / self._pces[self._class]
        return np.asarray(np.bincount(self._count, vehicles), float)

    def spread(self, values: FloatArray) -> FloatArray:
        """For [class, link], the sum of the values of the counts that see it."""
        sums = np.zeros(self._shape)
        np.add.at(sums, (self._class, self._link), values[self._count])
        return sums

    def held_out(self, share: float, seed: int, links: Sequence[str]) -> BoolArray:
        """Counts on one link go together, or those that stay would give the others away."""
        sites = self._sites()
        if links:
            marks = np.array([links_named(name, self._links) for name in links])
            is_named = np.array([marks[:, rows].any(axis=1) for rows in self._rows])
            if (uncounted := np.array(links)[~is_named.any(axis=0)]).size:
                raise InputError(f"Link {uncounted[0]} has no count to hold out. Check its id.")
            chosen = sites[is_named.any(axis=1)]
        else:
            distinct = np.unique(sites)
            size = min(round(share * len(distinct)), len(distinct) - 1)
            chosen = np.random.default_rng(seed).permutation(distinct)[:size]
        if (is_held := np.isin(sites, chosen)).all():
            raise InputError("Every count is held out, so there is none to fit. Hold out fewer.")
        return is_held

    def _sites(self) -> IntArray:
        """A number for each count, which is the same for counts that have links in common."""
        of_link = np.arange(self._shape[1])
        for rows in (each for each in self._rows if len(each) > 1):
            of_link[np.isin(of_link, of_link[rows])] = of_link[rows].min()
        return of_link[[rows[0] for rows in self._rows]]
