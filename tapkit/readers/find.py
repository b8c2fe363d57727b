"""Finding a model's files by their names."""

import re
from pathlib import Path

from tapkit.errors import InputError

_TNTP_NAME = re.compile(
    r"(?P<model>.*?)(?<![a-z])(?P<kind>net(?:work)?|trips|nodes?)(?P<variant>[^a-z].*)?"
    r"\.(?:tntp|txt)(?:\.gz|\.zip)?"
)
_KINDS = {
    "net": "network",
    "network": "network",
    "trips": "demand",
    "node": "node",
    "nodes": "node",
}
_PLAIN_NAMES = {"network": "links?|road_link", "demand": "demand|trips|od", "node": "nodes?"}
_EXAMPLES = {
    "network": "NAME_net.tntp, link.csv or links.csv",
    "demand": "NAME_trips.tntp, demand.csv or an OMX file",
}


def named(folder: Path, pattern: str) -> list[Path]:
    """The folder's files whose names match, in any letter case."""
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}. Check the path.") from error
    return [
        x for x in paths if re.fullmatch(pattern, x.name.lower()) and not x.name.startswith(".")
    ]


def table_named(folder: Path, stem: str) -> Path | None:
    return next(iter(named(folder, _table(stem))), None)


def find_network(folder: Path) -> Path:
    return _only(_tntp(folder, "network") + _plain(folder, "network"), folder, "network")


def find_demand(network: Path) -> Path:
    folder = network.parent
    tntp, plain = _for_model(network, "demand"), _plain(folder, "demand")
    found = (tntp or plain) if _TNTP_NAME.fullmatch(network.name.lower()) else (plain or tntp)
    others = (x for x in named(folder, r".*\.omx") if "skim" not in x.name.lower())
    return _only(found or [*named(folder, _table(r".*demand.*")), *others], folder, "demand")


def find_nodes(network: Path) -> Path | None:
    found = _for_model(network, "node")
    return found[0] if len(found) == 1 else None


def model_name(network: Path) -> str:
    match = _TNTP_NAME.fullmatch(network.name.lower())
    name = network.name[: match.end("model")] if match else network.name.partition(".")[0]
    generic = re.fullmatch(_PLAIN_NAMES["network"], name.lower())
    return ("" if generic else name.strip("_- ")) or network.resolve().parent.name


def _table(stem: str) -> str:
    return rf"(?:{stem})\.(?:csv|tsv)(?:\.gz)?"


def _plain(folder: Path, kind: str) -> list[Path]:
    return named(folder, _table(_PLAIN_NAMES[kind]))


def _tntp(folder: Path, kind: str) -> list[Path]:
    matches = {path: _TNTP_NAME.fullmatch(path.name.lower()) for path in named(folder, ".*")}
    return [path for path, match in matches.items() if match and _KINDS[match["kind"]] == kind]


def _for_model(network: Path, kind: str) -> list[Path]:
    """TNTP files of this kind for the same model; where the folder holds one model, any of them."""
    found = _tntp(network.parent, kind)
    same = [path for path in found if model_name(path).lower() == model_name(network).lower()]
    shared = any(path.name != network.name for path in _tntp(network.parent, "network"))
    return same if same or shared else found


def _only(found: list[Path], folder: Path, kind: str) -> Path:
    if len(found) == 1:
        return found[0]
    names = ", ".join(path.name for path in found)
    problem = (
        f"several {kind} files ({names})" if found else f"no {kind} file such as {_EXAMPLES[kind]}"
    )
    raise InputError(f"{folder}: found {problem}. Name the {kind} file to use.")
