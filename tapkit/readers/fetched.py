"""A fetched public network, given by its name."""

import os
from pathlib import Path

from tapkit.datasets.catalogue import public_network
from tapkit.errors import InputError
from tapkit.readers.reading import Reading
from tapkit.readers.scenario import Scenario


def fetched_scenario(path: Path, reading: Reading) -> Scenario | None:
    """For a bare name that is in the catalogue. A file or folder of that name comes first."""
    if len(path.parts) != 1 or os.path.lexists(path):
        return None
    try:
        network = public_network(path.name)
    except InputError:
        return None
    if not network.is_fetched:
        raise InputError(
            f"{path}: No such file. For the public network, run: tapkit fetch {network.name}"
        )
    (reading.warn if network.remark else reading.note)(network.description)
    factors = {name: getattr(network, name) or None for name in ("toll_factor", "distance_factor")}
    return Scenario(network.path, network.name, options=factors)
