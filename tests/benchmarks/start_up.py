"""Time before the first iteration, and what it means for the threshold of `auto`."""

import os
import subprocess
import sys
import tempfile
from functools import partial

import tapkit
from tests.benchmarks import incumbent
from tests.benchmarks.timing import (
    in_turns,
    print_header,
    print_row,
    seconds_of,
    seconds_per_iteration,
)
from tests.public import data_path, public_problem


def command(*words, **environment):
    words = [sys.executable, *map(str, words)]
    return seconds_of(
        lambda: subprocess.run(words, capture_output=True, env=os.environ | environment)
    )


def first_iteration(*words, **environment):
    return command(
        "-m", "tapkit", "solve", *words, "--max-iterations=1", "--threads=2", **environment
    )


def main():
    first_iteration("--shortest-path=cch")
    taken = in_turns(
        5,
        help=partial(command, "-m", "tapkit", "--help"),
        imports=partial(command, "-c", "import typer, rich, numpy"),
        chicago=partial(first_iteration, data_path("tntp/chicago-regional")),
        igraph=first_iteration,
        warm=partial(first_iteration, "--shortest-path=cch"),
    )
    theirs = incumbent.seconds_per_iteration(public_problem("chicago-regional"), 7)
    with tempfile.TemporaryDirectory() as empty:
        cold = first_iteration("--shortest-path=cch", NUMBA_CACHE_DIR=empty)
    city = tapkit.example_city(27)
    slow, quick = (seconds_per_iteration(city, 20, shortest_path=x) for x in ("igraph", "cch"))
    saving = (slow - quick) / (len(city.zones) * len(city.network))

    print_header("What", "Seconds", "Beside")
    print_row(
        "`tapkit --help`",
        f"{taken['help']:.2f}",
        f"{taken['help'] / taken['imports']:.2f} × importing typer, rich and numpy",
    )
    print_row(
        "Chicago Regional to its first iteration",
        f"{taken['chicago']:.2f}",
        f"{taken['chicago'] / theirs:.2f} AequilibraE iterations",
    )
    for cache, seconds in (
        ("warm", taken["warm"] - taken["igraph"]),
        ("cold", cold - taken["igraph"]),
    ):
        print_row(
            f"Starting `cch`, {cache} cache",
            f"{seconds:.2f}",
            f"repaid in 100 iterations at {seconds / 100 / saving:,.0f} zones × links",
        )


if __name__ == "__main__":
    main()
