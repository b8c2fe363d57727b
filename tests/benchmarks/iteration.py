"""A whole BFW iteration on two threads, side by side with AequilibraE's."""

from functools import partial

from tests.benchmarks import incumbent
from tests.benchmarks.timing import in_turns, print_header, print_row, seconds_per_iteration, spread
from tests.public import public_problem


def main():
    print_header("Network", "AequilibraE, ms", "`cch`, times faster", "`igraph`, times faster")
    for name in ("chicago-regional", "Austin-sdb", "Chicago-Sketch"):
        problem = public_problem(name)
        theirs, cch, igraph = in_turns(
            3,
            theirs=partial(incumbent.seconds_per_iteration, problem, 7),
            cch=partial(seconds_per_iteration, problem, 150),
            igraph=partial(seconds_per_iteration, problem, 4, shortest_path="igraph"),
        ).values()
        print_row(name, *map(spread, (theirs * 1e3, theirs / cch, theirs / igraph)))


if __name__ == "__main__":
    main()
