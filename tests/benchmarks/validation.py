"""Three classes with different car equivalents and fixed costs, against AequilibraE."""

import attrs
import numpy as np

import tapkit
from tests.benchmarks import incumbent
from tests.benchmarks.timing import print_header, print_row
from tests.public import public_problem

# Share of the trips, car equivalents, and the cost of the typical link's length beside its time.
CLASSES = {"car": (0.7, 1.0, 0.0), "van": (0.15, 1.5, 0.3), "truck": (0.05, 2.5, 1.0)}


def main():
    print_header(
        "Network", "Its true gap", "tapkit's gap", "Objectives differ by", "Flows differ by at most"
    )
    for name in ("SiouxFalls", "Anaheim"):
        plain = public_problem(name)
        links = plain.network
        pace = float(np.median(links.free_flow_time / links.length))
        classes = [
            tapkit.VehicleClass(
                key, plain.demand.scaled(share), pce=pce, distance_factor=weight * pace
            )
            for key, (share, pce, weight) in CLASSES.items()
        ]
        problem = attrs.evolve(plain, demand=None, classes=classes)
        theirs = [
            incumbent.traffic_class(
                x.name, plain, x.demand, x.distance_factor * links.length, x.pce
            )
            for x in classes
        ]
        incumbent.assign(theirs, 1500, gap=1e-7, threads=1)
        flows = np.array([incumbent.flows_of(each) for each in theirs])
        verdict, ours = (
            tapkit.verify(problem, flows),
            tapkit.solve(problem, direction="bush", gap=1e-12),
        )
        assert verdict.feasible, verdict.faults
        difference = np.abs(np.array([x.pce for x in classes]) @ flows - ours.flows).max()
        print_row(
            name,
            *(
                f"{x:.1e}"
                for x in (
                    verdict.relative_gap,
                    ours.relative_gap,
                    verdict.objective / ours.objective - 1,
                )
            ),
            f"{difference:.1f}, where the busiest link has {ours.flows.max():,.0f}",
        )


if __name__ == "__main__":
    main()
