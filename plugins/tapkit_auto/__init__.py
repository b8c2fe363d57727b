"""The choice between the two built-in engines."""

import attrs

from tapkit import Graph, InputError, Router, Runtime, ShortestPaths, hookimpl, option

# igraph spends about 100 ns on each zone and link, and cch about 3 ns on each triangle.
_TRIANGLES_PER_UNIT_OF_WORK = 10
_LEAST_BUDGET, _GREATEST_BUDGET = 10_000_000, 1_000_000_000


@attrs.define
class Auto:
    """igraph for problems too small or too dense for cch, and else cch."""

    threshold: int = option(200_000, "The least zones × links for which cch is taken.", low=0)

    def prepare(self, graph: Graph, runtime: Runtime) -> Router:
        work = graph.zone_count * graph.link_count
        budget = min(max(_TRIANGLES_PER_UNIT_OF_WORK * work, _LEAST_BUDGET), _GREATEST_BUDGET)
        engines = [f"cch:max_triangles={budget}", "igraph"]
        best, other = engines if work >= self.threshold else reversed(engines)
        try:
            return runtime.delegate(best, graph)
        except InputError as error:  # it does not suit this graph, or it is disabled
            runtime.note(f"{error} The engine '{other.partition(':')[0]}' is used instead.")
        return runtime.delegate(other, graph)


@hookimpl
def tapkit_shortest_paths() -> dict[str, type[ShortestPaths]]:
    return {"auto": Auto}
