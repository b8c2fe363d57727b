"""The tuned engine: a customizable contraction hierarchy, swept for many origins at once.

After Dibbelt, Strasser and Wagner (2016), and Buchhold, Sanders and Wagner (2019).
The modules, in the order in which they run:

    ordering, hierarchy    once for a graph
    batches                once for a demand
    metric                 once for each set of costs
    sweeps, sums           once for each batch of origins, on several threads
"""

import attrs

from tapkit import Graph, Router, Runtime, ShortestPaths, hookimpl


@attrs.define
class ContractionHierarchy:
    """A contraction hierarchy on vector lanes and threads: exact and fast."""

    def prepare(self, graph: Graph, runtime: Runtime) -> Router:
        # Importing numba is slow, so it waits until this engine is chosen.
        from tapkit_cch.router import prepare_router

        return prepare_router(graph, runtime)


@hookimpl
def tapkit_shortest_paths() -> dict[str, type[ShortestPaths]]:
    return {"cch": ContractionHierarchy}
