"""The reference engine: igraph's distances, and trees loaded with array operations."""

import attrs

from tapkit import Graph, Router, Runtime, ShortestPaths, hookimpl, option
from tapkit_igraph.router import IgraphRouter


@attrs.define
class Igraph:
    """One igraph search for each origin: the reference engine."""

    algorithm: str = option(
        "dijkstra", "Label-setting, or label-correcting.", choices=("dijkstra", "bellman-ford")
    )

    def prepare(self, graph: Graph, runtime: Runtime) -> Router:
        return IgraphRouter(graph, self.algorithm.replace("-", "_"))


@hookimpl
def tapkit_shortest_paths() -> dict[str, type[ShortestPaths]]:
    return {"igraph": Igraph}
