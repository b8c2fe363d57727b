"""What the benchmarks share."""

import numpy as np

import tapkit


def seconds_per_iteration(problem, iterations=60, **settings):
    """The median, past the first three iterations, which are not yet biconjugate."""
    settings = {"direction": "bfw", "threads": 2, "shortest_path": "cch", **settings}
    result = tapkit.solve(problem, gap=0, max_iterations=iterations, **settings)
    return float(np.median(np.diff(result.convergence["seconds"])[2:]))


def print_row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*cells):
    print()
    print_row(*cells)
    print("|" + "---|" * len(cells))
