"""The direction `bush` at tight gaps, beside pytraf, and beside BFW in AequilibraE's iterations."""

import time
from functools import partial

import numpy as np

import tapkit
from tests.benchmarks.timing import (
    in_new_process,
    in_turns,
    peak_gigabytes,
    print_header,
    print_row,
    seconds_of,
    spread,
)
from tests.public import public_problem

POWERS = 4, 5, 6, 8, 10, 12


def measure(name, direction, limit):
    """The seconds to each gap, from the start of reading, and then the peak memory."""
    start, times = time.perf_counter(), {}

    def note(progress):
        for power in POWERS:
            if progress.relative_gap <= 10.0**-power:
                times.setdefault(power, time.perf_counter() - start)

    settings = {"gap": 1e-12, "max_time": limit, "threads": 2}
    tapkit.solve(public_problem(name), direction=direction, callback=note, **settings)
    return [*(times.get(power, np.nan) for power in POWERS), peak_gigabytes()]


def beside_pytraf():
    from tests.benchmarks import paths_peer  # kept out of the measured processes

    print_header("Network", "Times faster than pytraf to 1e-6", "To 1e-8", "To 1e-10")
    for name in ("Chicago-Sketch", "Winnipeg", "Anaheim"):
        problem, cells = public_problem(name), []
        ours = partial(tapkit.solve, problem, direction="bush", threads=2)
        ours()
        for gap in (1e-6, 1e-8, 1e-10):
            taken = in_turns(
                3,
                theirs=partial(paths_peer.seconds_to_gap, problem, gap),
                ours=partial(seconds_of, partial(ours, gap=gap)),
            )
            cells.append(spread(taken["theirs"] / taken["ours"]))
        print_row(name, *cells)


def beside_aequilibrae():
    from tests.benchmarks import incumbent

    print_header("AequilibraE iterations to", *(f"1e-{power}" for power in POWERS), "Memory")
    for name in ("chicago-regional", "Austin-sdb"):
        taken = in_turns(
            3,
            bfw=partial(in_new_process, measure, name, "bfw", 25),
            theirs=partial(incumbent.seconds_per_iteration, public_problem(name), 7),
            bush=partial(in_new_process, measure, name, "bush", 200),
        )
        for direction in ("bfw", "bush"):
            *times, memory = taken[direction].T
            cells = ("" if np.isnan(x).any() else spread(x / taken["theirs"]) for x in times)
            print_row(f"{name}, `{direction}`", *cells, f"{memory.max():.2f} GB")


if __name__ == "__main__":
    beside_pytraf()
    beside_aequilibrae()
