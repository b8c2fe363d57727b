"""The working tree beside a past commit: `python -m tests.benchmarks.against COMMIT`."""

import sys

import numpy as np

from tests.benchmarks.past import HERE, installed
from tests.benchmarks.timing import print_header, print_row, seconds_per_iteration
from tests.public import public_problem


def bfw_iteration(network):
    return seconds_per_iteration(public_problem(network), 150)


# Each with its number of turns.
MEASURES = {
    "A BFW iteration, Chicago Regional": (7, lambda x: x.call(bfw_iteration, "chicago-regional")),
    "A BFW iteration, Chicago Sketch": (9, lambda x: x.call(bfw_iteration, "Chicago-Sketch")),
    "`tapkit --help`": (25, lambda x: x.seconds_of("-m", "tapkit", "--help")),
    "`tapkit solve --help`": (25, lambda x: x.seconds_of("-m", "tapkit", "solve", "--help")),
}


def main(commit):
    print_header("What", commit, "Working tree", "Ratio", "Least and greatest ratio of a turn")
    with installed(commit) as past:
        for what, (turns, measure) in MEASURES.items():
            # The first turn fills the caches, and does not count.
            taken = np.array([[measure(past), measure(HERE)] for _ in range(turns + 1)])[1:]
            ratios = taken[:, 1] / taken[:, 0]
            times = (f"{seconds * 1e3:,.2f} ms" for seconds in np.median(taken, axis=0))
            spread = f"{ratios.min():.2f} to {ratios.max():.2f}"
            print_row(what, *times, f"{np.median(ratios):.3f}", spread)


if __name__ == "__main__":
    main(*sys.argv[1:])
