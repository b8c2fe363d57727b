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
    spread,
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


def with_an_empty_cache(*words):
    with tempfile.TemporaryDirectory() as empty:
        return first_iteration(*words, NUMBA_CACHE_DIR=empty)


def saving_of_cch():
    """In an iteration, for each zone and link."""
    city = tapkit.example_city(27)
    slow, quick = (seconds_per_iteration(city, 20, shortest_path=x) for x in ("igraph", "cch"))
    return (slow - quick) / (len(city.zones) * len(city.network))


def main():
    first_iteration("--shortest-path=cch")
    taken = in_turns(
        3,
        help=partial(command, "-m", "tapkit", "--help"),
        imports=partial(command, "-c", "import typer, rich, numpy"),
        chicago=partial(first_iteration, data_path("tntp/chicago-regional")),
        theirs=partial(incumbent.seconds_per_iteration, public_problem("chicago-regional"), 7),
        igraph=first_iteration,
        warm=partial(first_iteration, "--shortest-path=cch"),
        cold=partial(with_an_empty_cache, "--shortest-path=cch"),
        saving=saving_of_cch,
    )
    print_header("What", "Figure", "In")
    print_row(
        "`tapkit --help`",
        spread(taken["help"] / taken["imports"]),
        "Imports of typer, rich and numpy",
    )
    print_row(
        "Chicago Regional, from the command through its first iteration",
        spread(taken["chicago"] / taken["theirs"]),
        "AequilibraE iterations",
    )
    for cache in ("warm", "cold"):
        print_row(
            f"Starting `cch`, {cache} cache",
            spread((taken[cache] - taken["igraph"]) / 100 / taken["saving"] / 1000),
            "Thousands of zones × links, at which 100 iterations repay it",
        )


if __name__ == "__main__":
    main()
