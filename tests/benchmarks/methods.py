"""Every direction to a gap of 1e-4, on a small, a middling and a large network."""

import tapkit
from tests.benchmarks.timing import print_header, print_row
from tests.public import public_problem

DIRECTIONS = ["fw", "weintraub", "fukushima", "lee-nie", "partan", "cfw", "bfw", "rsd", "bush"]
NETWORKS = ["SiouxFalls", "Chicago-Sketch", "chicago-regional"]


def main():
    runs = [
        tapkit.compare(public_problem(name), DIRECTIONS, threads=2).results for name in NETWORKS
    ]
    print_header("Direction", *NETWORKS, "Link vectors kept")
    for name in DIRECTIONS:
        cells = (
            f"{x[name].iterations:,}; "
            f"{x[name].summary['solve_seconds'] / x['bfw'].summary['solve_seconds']:.1f}"
            for x in runs
        )
        largest = runs[-1][name].summary
        print_row(
            f"`{name}`", *cells, f"{largest['direction_bytes'] / largest['point_bytes']:,.0f}"
        )


if __name__ == "__main__":
    main()
