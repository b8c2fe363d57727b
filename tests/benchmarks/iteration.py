"""A whole BFW iteration on two threads, side by side with AequilibraE's."""

from functools import partial

from tests.benchmarks import incumbent
from tests.benchmarks.timing import in_turns, print_header, print_row, seconds_per_iteration
from tests.public import public_problem


def main():
    print_header("Network", "AequilibraE", "`cch`", "Times faster", "`igraph`", "Times faster")
    for name in ("chicago-regional", "Austin-sdb", "Chicago-Sketch"):
        problem = public_problem(name)
        theirs, cch = in_turns(
            3,
            theirs=partial(incumbent.seconds_per_iteration, problem, 7),
            cch=partial(seconds_per_iteration, problem, 150),
        ).values()
        igraph = seconds_per_iteration(problem, 4, shortest_path="igraph")
        print_row(
            name,
            f"{theirs * 1e3:,.0f} ms",
            *(f"{cch * 1e3:,.1f} ms", f"{theirs / cch:.0f}"),
            *(f"{igraph * 1e3:,.0f} ms", f"{theirs / igraph:.2f}"),
        )


if __name__ == "__main__":
    main()
