"""Two threads against one on Chicago Regional, beside the most that two cores give."""

from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

import tapkit
from tests.benchmarks.timing import in_turns, print_header, print_row, seconds_per_iteration, spread
from tests.public import public_problem


def iteration(threads):
    return seconds_per_iteration(public_problem("chicago-regional"), 50, threads=threads)


def main():
    with ProcessPoolExecutor(2) as pool:
        taken = in_turns(
            7,
            one=partial(iteration, 1),
            two=partial(iteration, 2),
            pair=lambda: np.mean(list(pool.map(iteration, (1, 1)))),
        )
    problem = public_problem("chicago-regional")
    first, *others = (tapkit.solve(problem, max_iterations=30, threads=n).flows for n in (1, 2, 5))
    print_header("Speed-up", "Of two separate runs", "Same bits on 1, 2, 5")
    print_row(
        spread(taken["one"] / taken["two"]),
        spread(2 * taken["one"] / taken["pair"]),
        all(np.array_equal(first, other) for other in others),
    )


if __name__ == "__main__":
    main()
