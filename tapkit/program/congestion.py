"""How a link's time grows with its flow."""

import numpy as np

from tapkit.arrays import FloatArray
from tapkit.model.network import Network


class Congestion:
    """The BPR time of every link, with its derivative and integral."""

    def __init__(self, network: Network) -> None:
        rising = (network.alpha > 0) & (network.free_flow_time > 0)
        # A link of constant time has no capacity to speak of, whatever its row says.
        self.capacity = np.where(rising, network.capacity, np.inf)
        self._free = network.free_flow_time
        self._delay = network.free_flow_time * network.alpha
        self._beta = network.beta

    def costs(self, flows: FloatArray) -> FloatArray:
        return self._free + self._delay * (flows / self.capacity) ** self._beta

    def derivatives(self, flows: FloatArray) -> FloatArray:
        # Below a power of 1 the derivative at zero flow is infinite.
        ratio = np.maximum(flows / self.capacity, 1e-12)
        return self._delay * self._beta / self.capacity * ratio ** (self._beta - 1)

    def objective(self, flows: FloatArray) -> float:
        delay = self._delay * (flows / self.capacity) ** self._beta / (self._beta + 1)
        return float((flows * (self._free + delay)).sum())
