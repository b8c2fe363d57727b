"""Flows by origin, after Dial's Algorithm B (2006) and Bar-Gera's paired segments (2010).

The modules, from the kernels up:

    bushes      each origin's acyclic links and flows, and their renewal
    pairs       alternative segments, found in each bush and shared among origins
    shifting    moving flow between the segments of each pair
    selecting   select link
    forest      those kernels, run on all the bushes
    solver      one iteration
"""

from typing import TYPE_CHECKING, ClassVar

import attrs

from tapkit import Direction, Point, Runtime, Search, State, hookimpl, option

if TYPE_CHECKING:
    from tapkit_bush.solver import BushSolver


@attrs.define
class Bush:
    """Bushes and paired segments: flows by origin, down to machine precision.

    It needs no line search. Its memory grows with zones × nodes.
    """

    keeps_own_flows: ClassVar[bool] = True

    rounds: int = option(30, "Rounds of shifting flow between renewals of the bushes.", low=1)
    _solver: "BushSolver" = attrs.field(init=False, default=None)

    def prepare(self, runtime: Runtime) -> None:
        # Importing numba is slow, so it waits until this direction is chosen.
        from tapkit.kernels import announcing_compilation
        from tapkit_bush.forest import load_kernels
        from tapkit_bush.solver import BushSolver

        with announcing_compilation(runtime.announce):
            load_kernels()
        self._solver = BushSolver(runtime.threads, self.rounds)

    def advance(self, state: State, search: Search) -> Point:
        return self._solver.advance(state)


@hookimpl
def tapkit_directions() -> dict[str, type[Direction]]:
    return {"bush": Bush}
