"""The plain graph that engines see."""

import attrs
import numpy as np

from tapkit.arrays import AnyArray, IntArray, read_only
from tapkit.model.ids import MISSING, alike, as_ids, positions, union
from tapkit.model.network import Network


@attrs.frozen(eq=False)
class Graph:
    """What an engine gets: directed links between nodes that are numbered from 0.

    Link i leads from `tails[i]` to `heads[i]`, and a path may pass through any node. Zone z's trips
    leave from node `origins[z]` and arrive at node `destinations[z]`. No two zones share either.
    Parallel links, self-loops and isolated nodes all occur.
    """

    node_count: int
    tails: IntArray = attrs.field(converter=read_only)
    heads: IntArray = attrs.field(converter=read_only)
    origins: IntArray = attrs.field(converter=read_only)
    destinations: IntArray = attrs.field(converter=read_only)

    @property
    def link_count(self) -> int:
        return len(self.tails)

    @property
    def zone_count(self) -> int:
        return len(self.origins)


def build_graph(network: Network, zones: AnyArray) -> tuple[Graph, AnyArray, IntArray]:
    """The graph, as yet without turns; the user's id of each node; and the links that stay put.

    A node is closed by giving its incoming links a dead end of their own. A zone of several nodes
    gets a start and an end, joined to each of them by connectors that follow the network's links.
    """
    of_zone = {str(zone): list(dict.fromkeys(nodes)) for zone, nodes in network.zone_nodes.items()}
    members = [of_zone.get(str(zone), [zone]) for zone in zones.tolist()]
    sizes = np.array([len(each) for each in members], dtype=int)
    member_ids = as_ids([node for each in members for node in each])
    nodes = union(network.nodes, member_ids)
    closed = np.setdiff1d(positions(network.closed_nodes, nodes), [MISSING])
    arrival = np.arange(len(nodes))
    arrival[closed] = len(nodes) + np.arange(len(closed))

    member, zone = positions(member_ids, nodes), np.repeat(np.arange(len(zones)), sizes)
    virtual = sizes != 1
    shared = np.bincount(member)[member] > 1
    virtual[zone[shared]] = True
    # Between zones at one closed node, trips need a way that leads from its start to their ends.
    stays = shared & (arrival[member] != member)
    stay_node, stay_zone = member[stays], zone[stays]
    joined, first = virtual[zone], len(nodes) + len(closed)
    origins = first + 2 * (np.cumsum(virtual) - 1)
    destinations = origins + 1
    origins[~virtual], destinations[~virtual] = member[~joined], arrival[member[~joined]]
    member, zone = member[joined], zone[joined]

    labels = as_ids([f"zone {each}" for each in zones[virtual].repeat(2)])
    node_ids = np.concatenate(alike(nodes, nodes[closed], labels))
    tails = positions(network.from_node_id, nodes), origins[zone], arrival[member], stay_node
    heads = (
        arrival[positions(network.to_node_id, nodes)],
        member,
        destinations[zone],
        destinations[stay_zone],
    )
    graph = Graph(
        len(node_ids), np.concatenate(tails), np.concatenate(heads), origins, destinations
    )
    return graph, node_ids, graph.link_count - len(stay_node) + np.arange(len(stay_node))
