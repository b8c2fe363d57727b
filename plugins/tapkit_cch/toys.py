"""Toys compile the kernels, or fetch them from the cache."""

import numpy as np

from tapkit import Demand, Graph
from tapkit_cch.hierarchy import DOWN, UP, Hierarchy, build_hierarchy
from tapkit_cch.router import HierarchyRouter
from tapkit_cch.sieve import RECENT


def load_ordering() -> None:
    nodes = np.arange(200)  # enough to be cut
    ring = Graph(len(nodes), nodes, np.roll(nodes, 1), origins=nodes[:1], destinations=nodes[:1])
    build_hierarchy(ring, np.inf)


def load_sweeps() -> None:
    _load_one_trip(1, as_large=False)


def load_for_large() -> None:
    _load_one_trip(RECENT + 1, as_large=True)  # enough to sift, and to use what is left


def _load_one_trip(times: int, *, as_large: bool) -> None:
    """The hierarchy of one road is written out, so that this needs none of the other kernels."""
    nodes = np.arange(2)
    road = Hierarchy(
        first_edge=np.array([0, 1, 1]),
        slot=nodes.astype(np.uint32),
        zone_at=nodes,
        lower=np.zeros(1, np.uint32),
        upper=np.ones(1, np.uint32),
        first_triangle=np.zeros(2, int),
        top=np.zeros(0, np.uint32),
        way=np.array([UP, DOWN]),
        origins=nodes,
        destinations=nodes,
        graph_node=nodes,
    )
    ends = nodes.copy()  # a graph makes them read-only, for which numba would compile anew
    router = HierarchyRouter(Graph(2, ends, ends[::-1], ends, ends), road, 1, as_large=as_large)
    demand = Demand.from_pairs([0], [1], [1.0])
    for _ in range(times):
        router.load(np.ones(2), [demand])
