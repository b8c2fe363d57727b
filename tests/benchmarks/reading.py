"""One reading in a new process, which imports no library that tapkit would not."""

import tapkit
from tests.benchmarks.timing import peak_gigabytes, seconds_of


def measure(network, demand=None):
    """The seconds of the first reading and of the second, and the memory that the first took."""
    demand, read = demand or tapkit.Demand.from_pairs([], [], []), tapkit.read_problem
    registry, before = tapkit.Registry.installed(), peak_gigabytes()
    first = seconds_of(lambda: read(network, demand, registry=registry))
    memory = peak_gigabytes() - before
    return first, seconds_of(lambda: read(network, demand, registry=registry)), memory
