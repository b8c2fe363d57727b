"""An independent judge of flows: plain Python, and nothing of tapkit's solver."""

import heapq
import math
from collections import defaultdict


def links_of(problem):
    network = problem.network
    return list(zip(network.from_node_id.tolist(), network.to_node_id.tolist(), strict=True))


def pairs_of(demand):
    ends = demand.zones[demand.origins].tolist(), demand.zones[demand.destinations].tolist()
    return [(o, d, q) for o, d, q in zip(*ends, demand.trips.tolist(), strict=True) if o != d]


def distances_from(origin, leaving, closed):
    settled, queue = {}, [(0.0, origin)]
    while queue:
        distance, node = heapq.heappop(queue)
        if node not in settled:
            settled[node] = distance
            if node == origin or node not in closed:
                for head, cost in leaving[node]:
                    heapq.heappush(queue, (distance + cost, head))
    return settled


def shortest_path_cost(problem, costs):
    """Over the pairs that have a path."""
    leaving = defaultdict(list)
    for (tail, head), cost in zip(links_of(problem), costs, strict=True):
        leaving[tail].append((head, cost))
    closed = set(problem.network.closed_nodes.tolist())
    pairs = pairs_of(problem.demand)
    trees = {o: distances_from(o, leaving, closed) for o in {o for o, _, _ in pairs}}
    return math.fsum(q * trees[o].get(d, 0.0) for o, d, q in pairs)


def gap_and_objective(problem, flows):
    n = problem.network
    costs, areas = [], []
    for i, x in enumerate(flows.tolist()):
        fixed = problem.toll_factor * n.toll[i] + problem.distance_factor * n.length[i]
        delay = n.alpha[i] * (x / n.capacity[i]) ** n.beta[i]
        costs.append(float(fixed + n.free_flow_time[i] * (1 + delay)))
        areas.append(x * (fixed + n.free_flow_time[i] * (1 + delay / (n.beta[i] + 1))))
    total = math.fsum(x * cost for x, cost in zip(flows, costs, strict=True))
    return (total - shortest_path_cost(problem, costs)) / total, math.fsum(areas)


def worst_imbalance(problem, flows):
    balance = defaultdict(float)
    for (tail, head), flow in zip(links_of(problem), flows.tolist(), strict=True):
        balance[tail] -= flow
        balance[head] += flow
    for origin, destination, trips in pairs_of(problem.demand):
        balance[origin] += trips
        balance[destination] -= trips
    return max(map(abs, balance.values()))
