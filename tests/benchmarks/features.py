"""What each modelling feature costs on Chicago Regional, and what a warm start saves."""

from functools import partial

import attrs
import numpy as np

import tapkit
from tapkit.runs import run
from tests.benchmarks.timing import (
    in_turns,
    print_header,
    print_row,
    seconds_of,
    seconds_per_iteration,
    spread,
)
from tests.public import public_problem


def seconds_to_skim(problem):
    skim_all, taken = run.skim_all, []
    run.skim_all = lambda *parts: taken.append(seconds_of(partial(skim_all, *parts))) or {}
    tapkit.solve(problem, max_iterations=10, skims=True, threads=2)
    run.skim_all = skim_all
    return taken[0]


def main():
    problem = public_problem("chicago-regional")
    third = problem.demand.scaled(1 / 3)
    classes = [tapkit.VehicleClass(f"c{at}", third, toll_factor=0.05 * at) for at in (1, 2, 3)]
    busiest = int(tapkit.solve(problem, gap=1e-2).flows.argmax()) + 1
    iteration = partial(seconds_per_iteration, iterations=40)
    measures = {
        "A plain iteration": partial(iteration, problem),
        "Three classes with different costs": partial(
            iteration, attrs.evolve(problem, demand=None, classes=classes)
        ),
        "The busiest link selected": partial(iteration, problem, select_link=busiest),
        "All three skims, once": partial(seconds_to_skim, problem),
    }
    taken = in_turns(5, **measures)
    plain = taken.pop("A plain iteration")
    print_header("What", "Plain iterations")
    for name, seconds in taken.items():
        print_row(name, spread(seconds / plain))

    sketch = public_problem("Chicago-Sketch")
    base = tapkit.solve(sketch)
    links, roads = sketch.network, sketch.network.free_flow_time > 0
    halved = np.arange(len(links)) == (base.flows * roads).argmax()
    narrowed = attrs.evolve(
        sketch, network=attrs.evolve(links, capacity=links.capacity / (1 + halved))
    )
    print_header("Cold iterations", "Warm iterations")
    print_row(*(tapkit.solve(narrowed, warm_start=start).iterations for start in (None, base)))


if __name__ == "__main__":
    main()
