"""An iteration on Chicago Regional by phase, on one thread, beside a floor for each phase."""

import time
from collections import Counter

import numpy as np

import tapkit
from tapkit_cch import router, sweeper
from tapkit_cch.vectors import LANES
from tests.benchmarks.timing import print_header, print_row, seconds_of
from tests.public import public_problem

ITERATIONS = 100
CLOCK = 3.5e9  # cycles a second, assumed
PHASES = {
    "Customize": (router.HierarchyRouter, "_customize"),
    "Climb": (sweeper, "climb"),
    "Descend": (sweeper, "descend_in_ticks"),
    "Carry trips up": (sweeper, "carry_up"),
    "Carry trips down": (sweeper, "carry_down"),
    "Add up and unpack": (router.HierarchyRouter, "_on_links"),
}


def main():
    spent, last = Counter(), {}

    def timed(phase, function):
        def run(*arguments):
            start = time.perf_counter()
            last[phase] = arguments, function(*arguments)
            spent[phase] += time.perf_counter() - start
            return last[phase][1]

        return run

    for phase, (owner, name) in PHASES.items():
        setattr(owner, name, timed(phase, getattr(owner, name)))
    problem = public_problem("chicago-regional")
    result = tapkit.solve(
        problem,
        gap=0,
        max_iterations=ITERATIONS + 1,
        threads=1,
        callback=lambda x: x.iteration == 1 and spent.clear(),
    )
    whole = np.ptp(result.convergence["seconds"])
    spent["Costs, line search, direction, Python"] = whole - spent.total()

    _, down, _, demand, *_ = last["Carry trips up"][0]
    # Each has 512 bits, or is two of 256, and together they hold all origins.
    vectors = -(-len(problem.zones) // LANES) * LANES // 8
    floors = {
        # An add and a minimum, on two vector pipes.
        "Descend": vectors * len(down.way) / CLOCK,
        # The demand has to stream through once.
        "Carry trips up": min(seconds_of(demand.trips.max) for _ in range(20)),
    }
    print_header("Phase", "Share", "Floor")
    for phase, seconds in [*spent.items(), ("Whole iteration", whole)]:
        floor = floors.get(phase, sum(floors.values()) if seconds == whole else None)
        print_row(
            phase, f"{seconds / whole:.0%}", f"{floor * ITERATIONS / whole:.0%}" if floor else ""
        )


if __name__ == "__main__":
    main()
