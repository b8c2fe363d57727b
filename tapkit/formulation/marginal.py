"""Congestion as the system sees it: each driver also pays the delay caused to the others."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np

from tapkit.arrays import FloatArray, IntArray, read_only
from tapkit.errors import PluginError
from tapkit.formulation.congestion import Congestion, DelayGroup

BAND = 1e-4  # of the capacity, on each side of it
_NUDGE = 1e-6
_BESIDE = 1e-10  # of the capacity: so near that only a kink changes the derivative
_KINK = 1e-4  # the least relative change of the derivative that counts as one


class MarginalCongestion(Congestion):
    """The objective is the total time x·t, and a link's cost is its derivative, t + x·t'.

    Where t has a kink at capacity, that cost jumps, and no flow makes it equal to another route's.
    Within a narrow band round such a kink, the objective is the cubic that meets x·t smoothly at
    both ends. Outside the band nothing changes.
    """

    def __init__(
        self, fixed_times: FloatArray, preload: FloatArray, groups: Sequence[DelayGroup]
    ) -> None:
        super().__init__(fixed_times, preload, groups)
        capacity = np.zeros(len(preload))
        for group in groups:
            capacity[group.rows] = group.links.capacity
        room = np.maximum(capacity - preload, 0.0)  # the flow that reaches capacity
        below, above = self._slopes_beside(room, _BESIDE * capacity)
        has_kink = (room > 0) & (np.abs(above - below) > _KINK * np.maximum(above, below))
        self._kinked = np.flatnonzero(has_kink)
        self.falling = np.flatnonzero(has_kink & (above < below))
        # At a flow near 0 the cost jumps by next to nothing, so a narrower band will do.
        half, room = np.minimum(BAND * capacity, room) * has_kink, room * has_kink
        self._start, self._width = (room - half)[self._kinked], 2 * half[self._kinked]
        self._cubic = self._fit(room - half, room + half)

    def costs(self, flows: FloatArray) -> FloatArray:
        costs = self._sharp_costs(flows)
        links, within, (_, b, c, d), _ = self._in_band(flows)
        costs[links] = b + within * (2 * c + within * 3 * d)
        return costs

    def derivatives(self, flows: FloatArray) -> FloatArray:
        # 2t' + x·t'', with a finite difference so that delay functions need no second derivative.
        here, nudged = (self.time_derivatives(flows * scale) for scale in (1, 1 + _NUDGE))
        derivatives = 2 * here + (nudged - here) / _NUDGE
        links, within, (_, _, c, d), width = self._in_band(flows)
        derivatives[links] = (2 * c + within * 6 * d) / width
        return np.maximum(derivatives, 0.0)

    def objective(self, flows: FloatArray) -> float:
        totals = flows * self.times(flows)
        links, within, (a, b, c, d), width = self._in_band(flows)
        totals[links] = width * (a + within * (b + within * (c + within * d)))
        return float(totals.sum())

    @cached_property
    def jumps(self) -> FloatArray:
        flows = np.full(len(self._fixed_times), np.nan)
        flows[self._kinked] = self._start + self._width / 2
        return read_only(flows)

    @np.errstate(all="ignore")
    def _slopes_beside(self, flows: FloatArray, distance: FloatArray) -> FloatArray:
        """Just below and just above these flows. A function that ends at capacity has no kink."""
        slopes = np.zeros((2, len(flows)))
        volumes = flows if self._preload is None else flows + self._preload
        sides = np.maximum([volumes - distance, volumes + distance], 0.0)
        for group in self._groups:
            with suppress(PluginError):
                slopes[:, group.rows] = [
                    group.function.derivative(read_only(x[group.rows]), group.links) for x in sides
                ]
        return slopes

    def _sharp_costs(self, flows: FloatArray) -> FloatArray:
        return self.times(flows) + flows * self.time_derivatives(flows)

    def _fit(self, starts: FloatArray, ends: FloatArray) -> FloatArray:
        """The four coefficients of x·t / width on each band, in the share of it that is passed."""
        value, end_value = ((x * self.times(x))[self._kinked] / self._width for x in (starts, ends))
        cost, end_cost = (self._sharp_costs(x)[self._kinked] for x in (starts, ends))
        mean = end_value - value
        return np.array([value, cost, 3 * mean - 2 * cost - end_cost, cost + end_cost - 2 * mean])

    def _in_band(self, flows: FloatArray) -> tuple[IntArray, FloatArray, FloatArray, FloatArray]:
        """The links that are in their band, how far into it, and its cubic and width."""
        within = (flows[self._kinked] - self._start) / self._width
        at = np.flatnonzero((within > 0) & (within < 1))
        return self._kinked[at], within[at], self._cubic[:, at], self._width[at]
