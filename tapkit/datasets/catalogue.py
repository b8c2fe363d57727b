"""Which public networks there are, and where they are kept once fetched."""

import os
import tomllib
from importlib import resources
from pathlib import Path

import attrs

from tapkit.errors import InputError, suggest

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
    is_solvable: bool = True

    @property
    def path(self) -> Path:
        return cache_folder() / self.name

    @property
    def is_fetched(self) -> bool:
        return all((self.path / file).is_file() for file in self.files)

    @property
    def description(self) -> str:
        factors = {"toll": self.toll_factor, "distance": self.distance_factor}
        given = " and ".join(f"a {name} factor of {x:g}" for name, x in factors.items() if x)
        published = f"is published with {given}" if given else "has no published cost factors"
        optimum = f" Its optimal objective is {self.optimum:,}." if self.optimum else ""
        return f"{self.name} {published}.{optimum} {self.remark}".strip()


def cache_folder() -> Path:
    if own := os.environ.get("TAPKIT_CACHE"):
        return Path(own)
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    return Path(base or Path.home() / ".cache", "tapkit")


def public_networks() -> list[PublicNetwork]:
    listed = tomllib.loads((resources.files(__package__) / "networks.toml").read_text("utf-8"))
    return [PublicNetwork(name, **entry) for name, entry in listed.items()]


def public_network(name: str) -> PublicNetwork:
    networks = public_networks()
    for each in networks:
        if _letters_of(name) in map(_letters_of, (each.name, each.folder)):
            return each
    raise InputError(f"Unknown network '{name}'. {suggest(name, (each.name for each in networks))}")


def _letters_of(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower()))
