"""The tuned engine: a customizable contraction hierarchy, swept for many origins at once.

After Dibbelt, Strasser and Wagner (2016), and Buchhold, Sanders and Wagner (2019).
The modules, in the order in which they run:

    dissection, ordering, hierarchy, schedule     once for a graph
    batches                                       once for a demand
    metric, sieve, arcs, customizer, shortcuts    once for each set of costs
    sweeps, ticks, sums, trees, sweeper           once for each batch of origins
"""

import attrs

from tapkit import Graph, Router, Runtime, ShortestPaths, hookimpl, option


@attrs.define
class ContractionHierarchy:
    """A contraction hierarchy on vector lanes and threads: exact and fast."""

    max_triangles: int = option(1_000_000_000, "Give up on a graph that contracts to more.", low=0)

    def prepare(self, graph: Graph, runtime: Runtime) -> Router:
        # Importing numba is slow, so it waits until this engine is chosen.
        from tapkit.kernels import announcing_compilation, load_together
        from tapkit_cch.customizer import is_large
        from tapkit_cch.hierarchy import build_hierarchy
        from tapkit_cch.router import HierarchyRouter
        from tapkit_cch.toys import load_for_large, load_ordering, load_sweeps

        load_together(runtime, load_ordering, load_sweeps)
        hierarchy = build_hierarchy(graph, self.max_triangles)
        if as_large := is_large(hierarchy):
            with announcing_compilation(runtime.announce):
                load_for_large()
        return HierarchyRouter(graph, hierarchy, runtime.threads, as_large=as_large)


@hookimpl
def tapkit_shortest_paths() -> dict[str, type[ShortestPaths]]:
    return {"cch": ContractionHierarchy}
