"""The working tree beside a past commit: `python -m tests.benchmarks.against COMMIT`."""

import os
import sys
import tempfile

import numpy as np

import tapkit
from tests.benchmarks.past import HERE, compile_sources, installed
from tests.benchmarks.timing import (
    peak_gigabytes,
    print_header,
    print_row,
    seconds_per_iteration,
    solve_command,
)
from tests.public import public_problem


def bfw_iteration(network):
    return seconds_per_iteration(public_problem(network), 150)


def call(function, *arguments):
    return lambda x: x.call(function, *arguments)


def whole_command(name, *flags):
    return lambda x: x.seconds_of(*solve_command(name, *flags))


def first_run(installation):
    with tempfile.TemporaryDirectory() as empty:
        words = solve_command("Chicago-Sketch", "--direction=bush")
        return installation.seconds_of(*words, env=os.environ | {"NUMBA_CACHE_DIR": empty})


def solving(name, direction, gap=1e-4):
    settings = {"direction": direction, "gap": gap, "threads": 2}
    runs = (tapkit.solve(public_problem(name), **settings) for _ in range(3))
    return min(each.summary["solve_seconds"] for each in runs)


def bush_megabytes(name):
    tapkit.solve(public_problem(name), direction="bush", gap=1e-12, threads=2)
    return peak_gigabytes()  # which is shown in thousandths, as the seconds are


def fill_the_cache():
    tapkit.solve(tapkit.example_city(), direction="bush", shortest_path="cch")


LARGE = "chicago-regional", "Austin-sdb"
# Each with its number of turns.
MEASURES = {
    **{
        f"`bush` to {gap}, {name}": (3, whole_command(name, "--direction=bush", f"--gap={gap}"))
        for name in LARGE
        for gap in ("1e-8", "1e-12")
    },
    **{f"Memory of `bush` in MB, {name}": (1, call(bush_megabytes, name)) for name in LARGE},
    **{
        f"Solving with `bush`, {name}": (3, call(solving, name, "bush"))
        for name in ("SiouxFalls", "Chicago-Sketch")
    },
    "BFW to 1e-4, Chicago Regional": (5, whole_command("chicago-regional")),
    "`bush` with an empty kernel cache, Chicago Sketch": (3, first_run),
    "A BFW iteration, Chicago Regional": (7, call(bfw_iteration, "chicago-regional")),
    "A BFW iteration, Chicago Sketch": (9, call(bfw_iteration, "Chicago-Sketch")),
    "`tapkit --help`": (25, lambda x: x.seconds_of("-m", "tapkit", "--help")),
    "`tapkit solve --help`": (25, lambda x: x.seconds_of("-m", "tapkit", "solve", "--help")),
}


def main(commit, only=""):
    """`only` picks the rows that hold this text."""
    print_header(
        "What, in ms", commit, "Working tree", "Ratio", "Least and greatest ratio of a turn"
    )
    compile_sources()
    with installed(commit) as past:
        for each in (past, HERE):
            each.call(fill_the_cache)
            each.run(*solve_command(LARGE[0]))
        for what, (turns, measure) in MEASURES.items():
            if only not in what:
                continue
            taken = np.array([[measure(past), measure(HERE)] for _ in range(turns)])
            ratios = taken[:, 1] / taken[:, 0]
            times = (f"{figure * 1e3:,.2f}" for figure in np.median(taken, axis=0))
            spread = f"{ratios.min():.2f} to {ratios.max():.2f}"
            print_row(what, *times, f"{np.median(ratios):.3f}", spread)


if __name__ == "__main__":
    main(*sys.argv[1:])
