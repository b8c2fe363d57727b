"""Which public networks there are, and where they are kept once fetched."""

import os
import tomllib
from importlib import resources
from pathlib import Path

import attrs

from tapkit.errors import InputError, suggest
from tapkit.readers.reading import Reading
from tapkit.readers.scenario import Scenario
from tapkit.readers.table import normalised

COMMIT = "d1639b4ef218c17928ba573e806ddf8ba5e7ae6d"
SOURCE = (
    "Transportation Networks for Research Core Team, Transportation Networks for Research, "
    f"https://github.com/bstabler/TransportationNetworks, commit {COMMIT[:7]}"
)
TERMS = "For academic research only. Name the source in whatever you publish."


@attrs.frozen
class PublicNetwork:
    name: str
    folder: str
    files: dict[str, str]
    toll_factor: float = 0.0
    distance_factor: float = 0.0
    optimum: float | None = None
    remark: str = ""

    @property
    def path(self) -> Path:
        return cache_folder() / self.name

    @property
    def is_fetched(self) -> bool:
        return all((self.path / file).is_file() for file in self.files)

    @property
    def facts(self) -> str:
        factors = (
            f"a toll factor of {self.toll_factor:g} and a distance factor of "
            f"{self.distance_factor:g}"
        )
        optimum = f" With those, its optimal objective is {self.optimum:,}." if self.optimum else ""
        return f"{self.name} is published with {factors}.{optimum} {self.remark}".strip()


def cache_folder() -> Path:
    if own := os.environ.get("TAPKIT_CACHE"):
        return Path(own)
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    return Path(base or Path.home() / ".cache", "tapkit")


def public_networks() -> list[PublicNetwork]:
    listed = tomllib.loads((resources.files(__package__) / "networks.toml").read_text("utf-8"))
    return [PublicNetwork(name, **facts) for name, facts in listed.items()]


def public_network(name: str) -> PublicNetwork:
    networks = public_networks()
    for each in networks:
        if normalised(name) in map(normalised, (each.name, each.folder)):
            return each
    raise InputError(f"Unknown network '{name}'. {suggest(name, (each.name for each in networks))}")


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
    reading.note(network.facts)
    factors = {name: getattr(network, name) or None for name in ("toll_factor", "distance_factor")}
    return Scenario(network.path, network.name, options=factors)
