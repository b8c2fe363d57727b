"""From the files to a true gap of 1e-4, for both tools, on two threads.

AequilibraE reads no TNTP, so its time includes tapkit's reading. Its own gap is priced at the last
iteration's costs, so it is stopped by a check that recomputes the gap; those checks are not timed.
"""

import time
from unittest import mock

import numpy as np

import tapkit
from tests.benchmarks import incumbent
from tests.benchmarks.past import HERE
from tests.benchmarks.timing import print_header, print_row, solve_command, spread
from tests.public import FACTORS, data_path

GAP = 1e-4


def theirs(name):
    start, own_check = time.perf_counter(), incumbent.LinearApproximation.check_convergence
    problem = tapkit.read_problem(data_path(f"tntp/{name}"), **FACTORS.get(name, {}))
    classes, untimed = incumbent.one_class(problem), []

    def truly_converged(solver):
        own_check(solver)
        if solver.rgap > 2 * GAP:
            return False
        began = time.perf_counter()
        gap = tapkit.verify(problem, incumbent.flows_of(classes[0])).relative_gap
        untimed.append(time.perf_counter() - began)
        return gap <= GAP

    with mock.patch.object(incumbent.LinearApproximation, "check_convergence", truly_converged):
        iterations = incumbent.assign(classes, 1000).assignment.iter
    return time.perf_counter() - start - sum(untimed), iterations


def ours(name):
    return HERE.seconds_of(*solve_command(name))


def main():
    """Its run is long, so there is one, between two turns of tapkit and two more."""
    print_header("Network", "AequilibraE's iterations", "Times faster")
    for name in ("chicago-regional", "Austin-sdb", "Chicago-Sketch"):
        before, (seconds, iterations) = [ours(name), ours(name)], theirs(name)
        print_row(name, iterations, spread(seconds / np.array([*before, ours(name), ours(name)])))


if __name__ == "__main__":
    main()
