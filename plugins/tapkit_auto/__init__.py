"""The choice between the two built-in engines."""

import attrs

from tapkit import Graph, Router, Runtime, ShortestPaths, hookimpl, option


@attrs.define
class Auto:
    """igraph for problems too small to repay numba's start-up, else cch."""

    threshold: int = option(200_000, "The least zones × links for which cch is taken.", low=0)

    def prepare(self, graph: Graph, runtime: Runtime) -> Router:
        small = graph.zone_count * graph.link_count < self.threshold
        return runtime.delegate("igraph" if small else "cch", graph)


@hookimpl
def tapkit_shortest_paths() -> dict[str, type[ShortestPaths]]:
    return {"auto": Auto}
