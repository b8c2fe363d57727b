"""Trips with no path, and what would give them one."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from tapkit.arrays import BoolArray, padded
from tapkit.errors import counted
from tapkit.formulation.graph import Graph, build_graph
from tapkit.formulation.reach import has_path
from tapkit.model.change import Change
from tapkit.model.demand import Demand
from tapkit.model.faults import Faults
from tapkit.model.ids import alike, positions
from tapkit.model.network import Network
from tapkit.model.problem import Problem
from tapkit.model.uses import open_to

# The keys are the keywords of `_connected`.
_EASINGS = {
    "closed": "trips may not pass through closed zones. With --centroids open",
    "barred": "the links' allowed uses keep out '{use}'. With --use any, or the right use",
    "one_way": "the links are one-way. With --links two-way",
}
_MOST_NAMED = 10
_FLAGS = {"closed": "--centroids open", "barred": "--use any", "one_way": "--links two-way"}


def stranded_faults(stranded: Demand, whose: str, causes: list[str]) -> Faults:
    advice = (
        f"{'Or connect' if causes else 'Connect'} the zones. As a last resort, leave out these "
        f"{stranded_amount(stranded)} with --unreachable skip."
    )
    faults = Faults(stranded.describe)
    faults.add(
        "Trips with no path",
        np.ones(len(stranded), dtype=bool),
        lambda pair: f"has no path for its {stranded.trips[pair]:,.10g} trips{whose}",
        "\n  ".join([*causes, advice]),
    )
    return faults


def stranded_amount(stranded: Demand) -> str:
    return f"{stranded.total:,.10g} trips in {counted(len(stranded), 'pair')}"


def likely_causes(problem: Problem, graph: Graph, use: str, stranded: Demand) -> list[str]:
    """Each reading that may be wrong is eased in turn. The one that recovers most comes first."""
    if not len(stranded):
        return []
    if closures := list(_closures_at_fault(problem, graph, use, stranded)):
        return closures
    network = problem.network
    without_turns = _connected(problem, use, stranded)
    recovered = {"some turns are banned. Without the bans": without_turns}
    for easing, words in _easings(network).items():
        eased = _connected(problem, use, stranded, **{easing: False})
        recovered[words.format(use=use)] = eased & ~without_turns
    if not any(each.any() for each in recovered.values()):
        recovered = _eased_together(problem, use, stranded)
    amounts = {words: float(stranded.trips[pairs].sum()) for words, pairs in recovered.items()}
    return [
        *_zones_without_nodes(network, stranded),
        *_zones_without_links(network, stranded),
        *(
            f"A likely cause: {words}, {amount:,.10g} of these trips would have a path."
            for words, amount in sorted(amounts.items(), key=lambda each: -each[1])
            if amount
        ),
    ]


def _easings(network: Network) -> dict[str, str]:
    """Where some roads have both directions, the others are one-way on purpose."""
    tails, heads = (positions(x, network.nodes) for x in (network.from_node_id, network.to_node_id))
    size = len(network.nodes)
    has_two_way = np.isin(tails * size + heads, (heads * size + tails)[tails != heads]).any()
    return {name: x for name, x in _EASINGS.items() if not (name == "one_way" and has_two_way)}


def _closures_at_fault(problem: Problem, graph: Graph, use: str, stranded: Demand) -> Iterator[str]:
    """Each change of uses is undone alone, and if that helps nowhere, all are."""
    closures = [each for each in problem.changes if each.earlier_uses is not None]
    allowed = padded(problem.network.open_to(use), graph.link_count, fill=True)

    def recovered(undone: Sequence[Change]) -> float:
        reopened = allowed.copy()
        for each in undone:
            reopened[each.rows] |= open_to(np.asarray(each.earlier_uses), use)
        return float(stranded.trips[has_path(graph, reopened, stranded)].sum())

    if not (closures and (total := recovered(closures))):
        return
    amounts = {str(each): amount for each in closures if (amount := recovered([each]))}
    for change, amount in amounts.items():
        yield (
            f"The cause is a change: {change}. Without it, {amount:,.10g} of these trips would "
            "have a path."
        )
    if not amounts:
        yield (
            f"The cause is these changes together: {'; '.join(map(str, closures))}. Without them, "
            f"{total:,.10g} of these trips would have a path."
        )


def _eased_together(problem: Problem, use: str, stranded: Demand) -> dict[str, BoolArray]:
    """The fewest readings that recover all that can be recovered."""
    easings = _easings(problem.network)
    groups = [*itertools.combinations(easings, 2), tuple(easings)]
    tried = {x: _connected(problem, use, stranded, **dict.fromkeys(x, False)) for x in groups}
    best = max(groups, key=lambda group: tried[group].sum())
    flags = " and ".join(_FLAGS[easing] for easing in best)
    return {f"several readings together. With {flags}": tried[best]}


def _connected(
    problem: Problem,
    use: str,
    demand: Demand,
    *,
    closed: bool = True,
    barred: bool = True,
    one_way: bool = True,
) -> BoolArray:
    network = problem.network
    tails, heads = network.from_node_id, network.to_node_id
    allowed = network.open_to(use) | (not barred)
    if not one_way:
        tails, heads = np.concatenate(alike(tails, heads)), np.concatenate(alike(heads, tails))
        allowed = np.tile(allowed, 2)
    bare = Network(
        from_node_id=tails,
        to_node_id=heads,
        free_flow_time=0,
        capacity=0,
        closed_nodes=network.closed_nodes if closed else (),
        zone_nodes=network.zone_nodes,
    )
    graph, *_ = build_graph(bare, problem.zones)
    return has_path(graph, padded(allowed, graph.link_count, fill=True), demand)


def _zones_without_nodes(network: Network, stranded: Demand) -> Iterator[str]:
    ends = set(map(str, stranded.zones[np.union1d(stranded.origins, stranded.destinations)]))
    if empty := [x for x, nodes in network.zone_nodes.items() if not nodes and str(x) in ends]:
        others = f", or in {len(empty) - 1:,} more" if len(empty) > 1 else ""
        yield (
            f"No node lies in zone {empty[0]}{others}. Give a node that zone_id. If the demand's "
            "zones are node ids, give --zones node-id."
        )


def _zones_without_links(network: Network, stranded: Demand) -> Iterator[str]:
    members = {str(zone): nodes for zone, nodes in network.zone_nodes.items()}
    ways = {
        "leaves": (stranded.origins, network.from_node_id),
        "reaches": (stranded.destinations, network.to_node_id),
    }
    for verb, (ends, nodes) in ways.items():
        linked, zones = set(nodes.astype(str).tolist()), stranded.zones[np.unique(ends)].astype(str)
        own = {zone: list(map(str, members.get(zone, [zone]))) for zone in zones.tolist()}
        if bare := [zone for zone, each in own.items() if each and linked.isdisjoint(each)]:
            more = f", and {len(bare) - _MOST_NAMED:,} more" if len(bare) > _MOST_NAMED else ""
            yield f"No link {verb} these zones: {', '.join(bare[:_MOST_NAMED])}{more}."
