"""From the files to a true gap of 1e-4, for both tools, on two threads.

AequilibraE reads no TNTP, so its time includes tapkit's reading. Its own gap is priced at the last
iteration's costs, so it is stopped by a check that recomputes the gap; those checks are not timed.
"""

import subprocess
import sys
import time
from unittest import mock

import tapkit
from tests.benchmarks import incumbent
from tests.benchmarks.timing import print_header, print_row, seconds_of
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
    factors = [f"--{key.replace('_', '-')}={x}" for key, x in FACTORS.get(name, {}).items()]
    command = [sys.executable, "-m", "tapkit", "solve", data_path(f"tntp/{name}"), "--threads=2"]
    return seconds_of(lambda: subprocess.run([*command, *factors], capture_output=True, check=True))


def main():
    ours("Chicago-Sketch")  # fills the kernel cache
    print_header("Network", "AequilibraE", "Its iterations", "`tapkit solve`", "Times faster")
    for name in ("Chicago-Sketch", "Austin-sdb", "chicago-regional"):
        (seconds, iterations), own = theirs(name), ours(name)
        print_row(name, f"{seconds:.1f} s", iterations, f"{own:.1f} s", f"{seconds / own:.1f}")


if __name__ == "__main__":
    main()
