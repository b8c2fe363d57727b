"""The choice between the two built-in engines."""

import attrs

from tapkit import Graph, Router, Runtime, ShortestPaths, UnsuitableError, hookimpl, option

# igraph spends about 100 ns on each zone and link, and cch about 3 ns on each triangle.
_TRIANGLES_PER_UNIT_OF_WORK = 10
_LEAST_BUDGET, _GREATEST_BUDGET = 10_000_000, 1_000_000_000


@attrs.define
class Auto:
    """igraph for problems too small or too dense for cch, and else cch."""

    threshold: int = option(200_000, "The least zones × links for which cch is taken.", low=0)

    def prepare(self, graph: Graph, runtime: Runtime) -> Router:
        work = graph.zone_count * graph.link_count
        if work >= self.threshold:
            budget = min(max(_TRIANGLES_PER_UNIT_OF_WORK * work, _LEAST_BUDGET), _GREATEST_BUDGET)
            try:
                return runtime.delegate(f"cch:max_triangles={budget}", graph)
            except UnsuitableError as error:
                runtime.note(f"{error} The engine 'igraph' is used instead.")
        return runtime.delegate("igraph", graph)


@hookimpl
def tapkit_shortest_paths() -> dict[str, type[ShortestPaths]]:
    return {"auto": Auto}
