"""An independent judge of whole results. It takes its formulas from the manual, not from tapkit."""

import cmath
import heapq
import math
from collections import defaultdict

import numpy as np
from pytest import approx

from tests.reference import pairs_of

BAND = 1e-4  # of the capacity, within which the manual lets a marginal cost's jump be smoothed


def time_at(network, link, volume):
    """It takes complex volumes, whose imaginary part then gives an exact derivative."""
    t0, alpha, beta = (
        float(getattr(network, x)[link]) for x in ("free_flow_time", "alpha", "beta")
    )
    u = volume / float(network.capacity[link])
    match network.delay[link]:
        case "bpr":
            return t0 * (1 + alpha * u**beta)
        case "bpr2":
            return t0 * (1 + alpha * u ** (beta if u.real <= 1 else 2 * beta))
        case "conical":
            b, w = (2 * alpha - 1) / (2 * alpha - 2), alpha * (1 - u)
            return t0 * (2 + cmath.sqrt(w * w + b * b) - w - b)
        case "inrets":
            return t0 * (
                (1.1 - alpha * u) / (1.1 - u) if u.real <= 1 else (11 - 10 * alpha) * u * u
            )
        case "akcelik":
            return t0 + alpha * (u - 1 + cmath.sqrt((u - 1) ** 2 + beta * u))


def marginal_cost(network, link, flow):
    volume = flow + float(network.preload[link])
    nudged = time_at(network, link, complex(volume, 1e-30 * flow))
    return nudged.real + 1e30 * nudged.imag


def area(network, link, flow):
    """By tanh-sinh quadrature, which bears a root at 0 and a kink at either end."""
    start, steps = float(network.preload[link]), np.arange(-3.5, 3.51, 1 / 16)
    shares = 1 / (1 + np.exp(-math.pi * np.sinh(steps)))
    weights = math.pi * np.cosh(steps) * shares * shares[::-1] / 16
    kink = min(max(float(network.capacity[link]), start), start + flow)
    return sum(
        (b - a) * weights @ [time_at(network, link, a + (b - a) * x).real for x in shares.tolist()]
        for a, b in ((start, kink), (kink, start + flow))
        if b > a
    )


class Judge:
    def __init__(self, problem, result, objective):
        self.problem, self.result, self.network = problem, result, problem.network
        self.is_system = objective == "system"
        self.tails = self.network.from_node_id.tolist()
        self.heads = self.network.to_node_id.tolist()
        turns = problem.turns
        self.turns = list(zip(turns.from_link - 1, turns.to_link - 1, strict=True))
        self.penalty = defaultdict(float, zip(self.turns, turns.penalty.tolist(), strict=True))
        self.volumes = result.flows + self.network.preload
        self.times = np.array([time_at(self.network, *x).real for x in enumerate(self.volumes)])

    def check_all(self):
        """Return the true gap."""
        result, summary = self.result, self.result.summary
        congestion, trips = self.congestion(), defaultdict(float)
        totals, usable = defaultdict(float), np.zeros(len(self.tails), dtype=bool)
        equivalents = np.zeros(len(self.tails))
        for name, pce, demand, fixed, allowed in self.classes():
            flows = result.links[f"flow_{name}" if name else "flow"]
            turning = self.turning_time(name, flows)
            assert flows.min() >= 0
            assert not flows[~allowed].any()
            costs = np.where(allowed, congestion + fixed, math.inf)
            least = self.check_trips(name, demand, flows, costs, trips)
            usable |= allowed
            equivalents += pce * flows
            totals["fixed"] += pce * (flows @ fixed + turning)
            totals["shortest_path_cost"] += pce * least
            totals["total_cost"] += pce * (flows @ (congestion + fixed) + turning)
            totals["vehicle_time"] += flows @ self.times + turning
            totals["total_time"] += pce * (flows @ self.times + turning)
        assert result.flows == approx(equivalents, rel=1e-12)
        assert result.times[usable] == approx(self.times[usable], rel=1e-9)
        ratios = self.volumes / self.network.capacity
        assert result.links["volume_over_capacity"][usable] == approx(ratios[usable])
        assert summary["demand"] == approx({key: trips[key] for key in summary["demand"]})
        self.check_objective(totals.pop("fixed"))
        self.check_selected_link()
        assert {key: summary[key] for key in totals} == approx(totals, rel=1e-9, abs=1e-9)
        total = totals["total_cost"]
        gap = 1 - totals["shortest_path_cost"] / total if total > 1e-9 else 0.0
        assert result.relative_gap == approx(gap, abs=1e-9)
        return gap

    def classes(self):
        problem, network = self.problem, self.network
        uses = network.allowed_uses
        for each in problem.classes or [None]:
            toll, distance = problem.toll_factor, problem.distance_factor
            if each and each.value_of_time:
                toll = 60 / each.value_of_time
            elif each and each.toll_factor is not None:
                toll = each.toll_factor
            if each and each.distance_factor is not None:
                distance = each.distance_factor
            fixed = toll * network.toll + distance * network.length
            allowed = (uses == "") | (uses == (each.use or each.name if each else "car"))
            own = (each.name, each.pce, each.demand) if each else ("", 1, problem.demand)
            yield *own, fixed, allowed

    def in_band(self):
        return np.abs(self.volumes / self.network.capacity - 1) <= BAND

    def congestion(self):
        if not self.is_system:
            return self.times
        flows = self.result.flows.tolist()
        costs = np.array([marginal_cost(self.network, *each) for each in enumerate(flows)])
        for link in np.flatnonzero(self.in_band() & (self.result.flows > 0)):
            # Any cost between those on the two sides of the jump supports the optimum.
            room = self.network.capacity[link] * (1 + np.array([-BAND, BAND]))
            ends = np.maximum(room - self.network.preload[link], 0).tolist()
            low, high = sorted(marginal_cost(self.network, link, x) for x in ends)
            costs[link] = self.times[link] + self.result.links["marginal_toll"][link]
            assert low * (1 - 1e-9) <= costs[link] <= high * (1 + 1e-9)
        return costs

    def turning_time(self, name, flows):
        if not self.turns:
            return 0.0
        volumes = self.result.turns[f"flow_{name}" if name else "flow"].tolist()
        leaving, entering = np.zeros((2, len(flows)))
        for (a, b), volume in zip(self.turns, volumes, strict=True):
            assert volume == 0 or (volume > 0 and self.penalty[a, b] < math.inf)
            leaving[a] += volume
            entering[b] += volume
        assert (np.maximum(leaving, entering) <= flows + 1e-7).all()
        return sum(x * self.penalty[turn] for turn, x in zip(self.turns, volumes, strict=True) if x)

    def check_trips(self, name, demand, flows, costs, trips):
        """Return what the trips would cost on their cheapest paths."""
        skim = self.result.skims[f"{name}_cost" if name else "cost"]
        place = {zone: at for at, zone in enumerate(self.result.skim_zones.tolist())}
        trees = {zone: self.distances_from(zone, costs) for zone in place}
        starting, ending, least = defaultdict(float), defaultdict(float), 0.0
        trips["total"] += demand.total
        trips["intrazonal"] += np.trace(demand.to_matrix())
        for origin, destination, count in pairs_of(demand):
            cost = trees[origin].get(destination, math.inf)
            assert skim[place[origin], place[destination]] == approx(cost, rel=1e-9, abs=1e-9)
            trips["assigned" if cost < math.inf else "unreachable"] += count
            if cost < math.inf:
                starting[origin] += count
                ending[destination] += count
                least += count * cost
        for node in self.network.nodes.tolist():
            out, back = (flows[np.equal(ends, node)].sum() for ends in (self.tails, self.heads))
            assert out - starting[node] == approx(back - ending[node], abs=1e-7)
            if node in self.network.closed_nodes:
                assert out == approx(starting[node], abs=1e-7)
        return least

    def distances_from(self, origin, costs):
        """Dijkstra's algorithm on links, since the cost of a turn depends on the way in."""
        queue = [(costs[link], link) for link, tail in enumerate(self.tails) if tail == origin]
        heapq.heapify(queue)
        settled, distances = set(), {}
        while queue:
            cost, link = heapq.heappop(queue)
            if link in settled or cost == math.inf:
                continue
            settled.add(link)
            distances.setdefault(node := self.heads[link], cost)
            for onward, tail in enumerate(self.tails):
                if tail == node and node not in self.network.closed_nodes:
                    heapq.heappush(
                        queue, (cost + self.penalty[link, onward] + costs[onward], onward)
                    )
        return distances

    def check_objective(self, fixed):
        flows, slack = self.result.flows, 1e-9
        if self.is_system:
            expected = flows @ self.times
            band = self.in_band()
            # A quarter of the jump times half the band. The jump is within 110 times the time,
            # or for akcelik twice its alpha.
            jumps = np.maximum(110 * self.times, 2 * self.network.alpha)[band]
            slack += 0.3 * BAND * self.network.capacity[band] @ jumps
        else:
            expected = sum(area(self.network, *each) for each in enumerate(flows.tolist()))
        assert self.result.objective == approx(expected + fixed, rel=1e-7, abs=slack)

    def check_selected_link(self):
        (link,) = map(int, self.result.summary["selected_links"])
        flow, traced = self.result.flows[link - 1], self.result.links[f"select_{link}"]
        assert self.result.selected_trips["flow"].sum() == approx(flow, abs=1e-7)
        assert traced[link - 1] == approx(flow, abs=1e-7)
        assert (traced <= self.result.flows + 1e-7).all()
