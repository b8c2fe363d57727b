"""Reading a whole problem."""

from os import PathLike
from pathlib import Path

import attrs
import numpy as np

from tapkit.errors import InputError, counted
from tapkit.model.problem import Problem
from tapkit.readers.find import find_network, find_nodes, find_trips, model_name
from tapkit.readers.text import read_text
from tapkit.readers.tntp.network import read_coordinates, read_network
from tapkit.readers.tntp.trips import read_trips


def read_problem(
    network: str | PathLike[str],
    demand: str | PathLike[str] | None = None,
    *,
    toll_factor: float | None = None,
    distance_factor: float | None = None,
    demand_scale: float = 1.0,
) -> Problem:
    """Read a TNTP network file or folder. Without `demand`, the trips are found beside it.

    A factor that is not given comes from the file's header, or else is 0.
    """
    path = find_network(Path(network)) if Path(network).is_dir() else Path(network)
    network_text = read_text(path)
    read = read_network(network_text)
    trips_text = read_text(find_trips(path) if demand is None else Path(demand))
    trips, notes = read_trips(trips_text)

    links = read.network
    if nodes := find_nodes(path):
        try:
            links = attrs.evolve(links, coordinates=read_coordinates(read_text(nodes)))
        except InputError as error:
            notes.append(f"{error} The coordinates are left out.")
    toll_factor = read.toll_factor if toll_factor is None else toll_factor
    distance_factor = read.distance_factor if distance_factor is None else distance_factor
    if toll_factor is None and (tolled := np.count_nonzero(links.toll)):
        notes.append(
            f"The tolls on {counted(tolled, 'link')} are ignored. Give --toll-factor to count them."
        )
    return Problem(
        links,
        trips,
        toll_factor=toll_factor or 0.0,
        distance_factor=distance_factor or 0.0,
        demand_scale=demand_scale,
        name=model_name(path),
        notes=tuple(notes),
        files=(network_text.file, trips_text.file),
    )
