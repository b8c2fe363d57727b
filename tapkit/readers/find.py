"""Finding a model's files by their names."""

import re
from pathlib import Path

from tapkit.errors import InputError

_TNTP_NAME = re.compile(
    r"(?P<model>.*?)(?<![a-z])(?P<kind>net(?:work)?|trips|nodes?)(?P<variant>[^a-z].*)?"
    r"\.(?:tntp|txt)(?:\.gz)?"
)
_KINDS = {"net": "network", "network": "network", "trips": "trips", "node": "node", "nodes": "node"}


def find_network(folder: Path) -> Path:
    return _only(_files(folder, "network"), folder, "network", "NAME_net.tntp")


def find_trips(network: Path) -> Path:
    return _only(_beside(network, "trips"), network.parent, "trips", "NAME_trips.tntp")


def find_nodes(network: Path) -> Path | None:
    found = _beside(network, "node")
    return found[0] if len(found) == 1 else None


def model_name(network: Path) -> str:
    match = _TNTP_NAME.fullmatch(network.name.lower())
    name = network.name[: match.end("model")] if match else network.name.partition(".")[0]
    return name.strip("_- ") or network.resolve().parent.name


def _files(folder: Path, kind: str) -> list[Path]:
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}. Check the path.") from error
    matches = {path: _TNTP_NAME.fullmatch(path.name.lower()) for path in paths}
    return [
        path
        for path, match in matches.items()
        if match and _KINDS[match["kind"]] == kind and not path.name.startswith(".")
    ]


def _beside(network: Path, kind: str) -> list[Path]:
    """Files of this kind for the same model; where the folder holds one model, any of them."""
    found = _files(network.parent, kind)
    same = [path for path in found if model_name(path).lower() == model_name(network).lower()]
    shared = any(path.name != network.name for path in _files(network.parent, "network"))
    return same if same or shared else found


def _only(found: list[Path], folder: Path, kind: str, example: str) -> Path:
    if len(found) == 1:
        return found[0]
    names = ", ".join(path.name for path in found)
    problem = f"several {kind} files ({names})" if found else f"no {kind} file such as {example}"
    raise InputError(f"{folder}: found {problem}. Name the {kind} file to use.")
