"""Seeded models that are hard on a solver: overloaded, steep or flat, with every feature."""

import numpy as np

import tapkit

ALPHAS = {
    "bpr": [0, 0.15, 1, 5],
    "bpr2": [0.15, 1],
    "conical": [1.5, 4, 12],
    "inrets": [0, 0.9, 1],
    "akcelik": [1, 15],
}
BETAS = [0.2, 0.5, 0.8, 1, 2, 4, 6.5, 10]


def awkward_model(seed):
    """A problem, and the settings to solve it with."""
    random = np.random.default_rng(seed)
    nodes = int(random.integers(4, 16))
    zones = random.permutation(nodes)[: random.integers(2, min(nodes, 6) + 1)]
    network = _network(random, nodes, zones)
    load = random.choice([0.3, 1, 1, 3, 10]) * 200 / len(zones)

    def demand():
        shape = len(zones), len(zones)
        trips = load * random.uniform(0, 1, shape) * (random.random(shape) < 0.7)
        return tapkit.Demand.from_matrix(trips.round(2), zones)

    classes = [
        tapkit.VehicleClass("car", demand(), value_of_time=random.choice([10, 60])),
        tapkit.VehicleClass("lorry", demand().scaled(0.2), pce=2.5, distance_factor=0.3),
        tapkit.VehicleClass("van", demand().scaled(0.3), pce=1.2, use="car", toll_factor=0),
    ][: random.choice([0, 0, 2, 3])]
    problem = tapkit.Problem(
        network,
        None if classes else demand(),
        classes=classes,
        turns=_turns(random, network, share=random.choice([0, 0, 0.15, 0.4])),
        toll_factor=random.choice([0, 0.5]),
        distance_factor=random.choice([0, 0.1]),
        name=f"awkward model {seed}",
    )
    return problem, {
        "objective": "system" if random.random() < 0.35 else "user",
        "shortest_path": str(random.choice(["igraph", "cch"])),
        "select_link": int(random.integers(len(network))) + 1,
        "unreachable": "skip",
        "skims": True,
    }


def _network(random, nodes, zones):
    """A two-way ring, and chords among which are parallel links and loops."""
    ring, chords = np.arange(nodes), random.integers(nodes, size=(2, random.integers(3 * nodes)))
    tails = np.concatenate([ring, np.roll(ring, 1), chords[0]])
    heads = np.concatenate([np.roll(ring, 1), ring, chords[1]])
    count = len(tails)

    def sometimes(share, values, otherwise=0):
        return np.where(random.random(count) < share, values, otherwise)

    def per_link(choices):
        """In half of the models, all links get the same."""
        return np.resize(random.choice(choices, random.choice([1, count])), count)

    delay, capacity = per_link(list(ALPHAS)), random.uniform(30, 300, count).round()
    akcelik_beta = random.choice([0, 1e-7, 0.01, 0.4], count)
    return tapkit.Network(
        from_node_id=tails,
        to_node_id=heads,
        free_flow_time=sometimes(0.92, random.uniform(0.5, 12, count).round(random.choice([0, 3]))),
        capacity=capacity,
        delay=delay,
        alpha=[random.choice(ALPHAS[name]) for name in delay],
        beta=np.where(delay == "akcelik", akcelik_beta, per_link(BETAS)),
        length=random.uniform(0.2, 9, count),
        toll=sometimes(0.2, random.uniform(0, 3, count)),
        preload=sometimes(random.choice([0, 0.4]), capacity * random.uniform(0, 1.3, count)),
        allowed_uses=sometimes(0.12, random.choice(["car", "lorry", "walk"], count), ""),
        zones=zones,
        closed_nodes=zones[: random.choice([0, 0, 1, len(zones)])],
    )


def _turns(random, network, share):
    meeting = np.argwhere(network.to_node_id[:, None] == network.from_node_id)
    listed = meeting[random.random(len(meeting)) < share]
    penalties = random.choice([0, 0.5, 4, np.inf], len(listed))
    return tapkit.Turns(*network.link_id[listed].T, penalties)
