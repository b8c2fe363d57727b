"""Small problems whose equilibria follow by hand."""

from collections.abc import Sequence
from typing import Any

import attrs

from tapkit.datasets.city import example_city
from tapkit.model.classes import VehicleClass
from tapkit.model.demand import Demand
from tapkit.model.network import Network
from tapkit.model.problem import Problem


@attrs.frozen
class Case:
    """A `problem`, and its link `flows` at equilibrium. `known_cases` lists some."""

    problem: Problem
    flows: tuple[float, ...]

    @property
    def name(self) -> str:
        return self.problem.name


Rows = Sequence[tuple[float, ...]]


def linear_network(links: Rows, **more: Any) -> Network:
    """From rows of (from, to, free-flow time, capacity). `more` may make the costs other."""
    names = "from_node_id", "to_node_id", "free_flow_time", "capacity"
    columns: dict[str, Any] = dict(zip(names, zip(*links, strict=True), strict=True))
    return Network(**{**columns, "alpha": 1, "beta": 1, **more})


def small_problem(name: str, links: Rows, trips: Rows, **more: Any) -> Problem:
    demand = Demand.from_pairs(*zip(*trips, strict=True))
    return Problem(linear_network(links, **more), demand, toll_factor=1, name=name)


def known_cases() -> list[Case]:
    """Small problems to test a method on, each with the flows that it should find.

    for case in known_cases():
        assert tapkit.solve(case.problem, gap=1e-8).flows == approx(case.flows, abs=0.1)
    """
    roads = [(1, 2, 10, 100), (1, 2, 20, 200)]
    trips = [(1, 2, 300)]
    free_cycle = [*roads, (3, 1, 0, 1), (1, 4, 0, 1), (4, 1, 0, 1)]
    shortcut = [roads[0], (3, 1, 1, 1), (3, 2, 15, 1)]
    braess = [
        (1, 3, 1e-8, 1),
        (1, 4, 50, 1),
        (3, 2, 50, 1),
        (3, 4, 10, 1),
        (4, 2, 1e-8, 1),
    ]
    three = [(1, 2, 10, 50), (1, 2, 10, 100), (1, 2, 10, 150)]
    return [
        Case(small_problem("two parallel links", roads, trips), (200, 100)),
        Case(small_problem("a toll", roads, trips, toll=[10, 0]), (150, 150)),
        Case(small_problem("three quartic links", three, trips, beta=4), (50, 100, 150)),
        Case(small_problem("a free cycle", free_cycle, [(3, 2, 300)]), (200, 100, 300, 0, 0)),
        Case(
            small_problem("a full step", shortcut, [(1, 2, 200), (3, 2, 10)], alpha=[1, 0, 0]),
            (200, 0, 10),
        ),
        Case(
            small_problem(
                "Braess's paradox", braess, [(1, 2, 6)], alpha=[1e9, 0.02, 0.02, 0.1, 1e9]
            ),
            (4, 2, 2, 2, 4),
        ),
    ]


def case_with_a_ban() -> Case:
    links = [(1, 2, 10, 100), (1, 2, 20, 200), (1, 2, 20, 100)]
    roads = linear_network(links, allowed_uses=["car", "", ""])
    trips = {"car": 50, "lorry": 300}
    classes = [VehicleClass(name, Demand.from_pairs([1], [2], [x])) for name, x in trips.items()]
    problem = Problem(roads, classes=classes, name="a link that lorries may not use")
    return Case(problem, (50, 200, 100))


def congested_city() -> Problem:
    return attrs.evolve(example_city(12), demand_scale=3, name="a congested city")
