"""Shortest-path trees of several origins, side by side in flat arrays."""

from collections.abc import Iterator

import attrs
import numpy as np

from tapkit import BoolArray, FloatArray, Graph, IntArray


@attrs.frozen
class Trees:
    """Cell `tree · nodes + node` is entered by `links[cell]` from the cell `parents[cell]`.

    Roots and unreached nodes hang from one spare cell at the end, by one spare link.
    """

    links: IntArray
    parents: IntArray
    reached: BoolArray
    link_count: int

    def load(self, arriving: FloatArray) -> FloatArray:
        """The link flows that bring `arriving[tree, node]` trips from each root."""
        passing = np.append(arriving, 0.0)
        for ancestors in self._ancestors():
            passing += np.bincount(ancestors, passing, len(passing))
        return np.bincount(self.links, passing, self.link_count + 1)[:-1].astype(float, copy=False)

    def sums(self, attribute: FloatArray) -> FloatArray:
        """The attribute summed from its root to each cell."""
        sums = np.append(attribute, 0.0)[self.links]
        for ancestors in self._ancestors():
            sums += sums[ancestors]
        return np.where(self.reached, sums[:-1], np.inf)

    def _ancestors(self) -> Iterator[IntArray]:
        """Each cell's ancestor 1, 2, 4, ... links up: a tree of any depth takes few rounds."""
        ancestors = self.parents
        while ancestors.min() < len(ancestors) - 1:
            yield ancestors
            ancestors = ancestors[ancestors]


def grow_trees(graph: Graph, costs: FloatArray, roots: IntArray, distances: FloatArray) -> Trees:
    """igraph gives only distances. A link is on a shortest path where they add up exactly."""
    distances[distances == np.inf] = np.nan  # equal to nothing, so no link looks tight there
    tight = distances.take(graph.tails, axis=1) + costs == distances.take(graph.heads, axis=1)
    tree, link = np.divmod(np.flatnonzero(tight), graph.link_count)
    tail, head = (tree * graph.node_count + ends[link] for ends in (graph.tails, graph.heads))

    spare = distances.size
    links, parents = np.full(spare + 1, graph.link_count), np.full(spare + 1, spare)
    attached = np.zeros(spare, dtype=bool)
    attached[np.arange(len(roots)) * graph.node_count + roots] = True
    # Links that add nothing to the distance could close a cycle, so they come last, and then
    # only from a node that is attached already.
    ready = distances.take(tail) < distances.take(head)
    while True:
        links[head[ready]] = link[ready]
        attached[head[ready]] = True
        waiting = ~attached[head]
        link, tail, head = link[waiting], tail[waiting], head[waiting]
        if not (ready := attached[tail]).any():
            break
    entered = np.flatnonzero(links < graph.link_count)
    parents[entered] = entered - entered % graph.node_count + graph.tails[links[entered]]
    return Trees(links, parents, attached, graph.link_count)
