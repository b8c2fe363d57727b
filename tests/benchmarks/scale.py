"""Time and memory against size, each in a process of its own, with BFW to a gap of 1e-4."""

import numpy as np

import tapkit
from tests.benchmarks.timing import in_new_process, peak_gigabytes, print_header, print_row
from tests.public import data_path, public_problem


def sydney():
    """Its trips are not at hand, so each zone sends 250, to the nearer zones most."""
    network = tapkit.read_problem(
        data_path("tntp/Sydney"), tapkit.Demand.from_pairs([], [], [])
    ).network
    places = network.coordinates
    east, north = (np.array([places[zone] for zone in network.zones.tolist()]) * (92, 111)).T
    pull = np.exp(-np.hypot(east[:, None] - east, north[:, None] - north) / 6)
    np.fill_diagonal(pull, 0)
    return tapkit.Problem(
        network, tapkit.Demand.from_matrix((250 * pull.T / pull.sum(axis=1)).T.round(3))
    )


def measure(name):
    named = {
        "Sydney": sydney,
        "Chicago Regional, to 1e-5": lambda: public_problem("chicago-regional"),
    }
    problem = named[name]() if name in named else tapkit.example_city(name)
    gap = 1e-5 if "1e-5" in str(name) else 1e-4
    result = tapkit.solve(problem, gap=gap, threads=2, unreachable="skip")
    assert result.converged
    iteration = float(np.median(np.diff(result.convergence["seconds"])))
    sizes = len(problem.network), len(problem.zones), len(problem.demand)
    return *sizes, result.iterations, result.summary["prepare_seconds"], iteration, peak_gigabytes()


def main():
    print_header(
        "Problem",
        "Links",
        "Zones",
        "Pairs",
        "Iterations",
        "Preparing, in its own iterations",
        "An iteration, in Chicago's",
        "Peak memory",
    )
    cities, chicago = [], None
    for name in ("Chicago Regional, to 1e-5", "Sydney", 80, 160, 240, 330):
        *counts, preparing, iteration, memory = in_new_process(measure, name)
        chicago = chicago or iteration
        label = name if isinstance(name, str) else f"`example_city({name})`"
        print_row(
            label,
            *(f"{x:,}" for x in counts),
            f"{preparing / iteration:.0f}",
            f"{iteration / chicago:.1f}",
            f"{memory:.2f} GB",
        )
        cities += [] if isinstance(name, str) else [(counts[0], memory)]
    # The two largest give the slope, since pairs grow with links once trips stop crossing the city.
    (small, little), (large, much) = cities[-2:]
    print(
        "\n64 GB would hold a city of "
        f"{large + (64 - much) * (large - small) / (much - little):,.0f} links."
    )


if __name__ == "__main__":
    main()
