"""Preparing a shortest-path engine, and calling it with care."""

from collections.abc import Callable, Sequence

import attrs
import numpy as np

from tapkit.arrays import FloatArray, read_only
from tapkit.components.choice import Choice
from tapkit.components.roles import SHORTEST_PATH, Router, Runtime
from tapkit.model.demand import Demand
from tapkit.program.graph import Graph
from tapkit.solver.settings import Method


@attrs.frozen
class Engine:
    """A router whose failures and malformed answers bear the name of the component that ran."""

    choice: Choice
    graph: Graph
    _router: Router

    def load(self, costs: FloatArray, demands: Sequence[Demand]) -> FloatArray:
        component = self.choice.component
        with component.blamed():
            flows = np.array(self._router.load(read_only(costs), demands), dtype=float)
        if flows.shape != (expected := (len(demands), self.graph.link_count)):
            raise component.broke(f"returned flows of shape {flows.shape}, not {expected}.")
        if not (flows.min() >= 0 and flows.max() < np.inf):
            raise component.broke("returned flows that are negative or not finite.")
        return flows


def prepare_engine(method: Method, graph: Graph, announce: Callable[[str], None]) -> Engine:
    chain: list[Choice] = []

    def prepare(choice: Choice, graph: Graph) -> Router:
        chain.append(choice)
        with choice.component.blamed():
            router: Router = choice.build().prepare(graph, runtime)
        return router

    def delegate(name: str, graph: Graph) -> Router:
        return prepare(method.registry.choose(SHORTEST_PATH, name), graph)

    runtime = Runtime(method.threads, announce, delegate)
    router = prepare(method.shortest_path, graph)
    return Engine(chain[-1], graph, router)
