"""Finding a model's tables by their names: as files beside its network, or as layers in it."""

import re
from pathlib import Path

from tapkit.errors import InputError
from tapkit.readers.reading import Reading
from tapkit.readers.sources import (
    USUAL_NAMES,
    around_period,
    layers_of,
    split_layer,
    table_format,
    with_period,
)
from tapkit.tables.titles import distance_from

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
_EXAMPLES = {
    "network": "NAME_net.tntp, link.csv, links.csv or a GIS layer",
    "demand": "NAME_trips.tntp, demand.csv or an OMX file",
}
_PROJECT = r"project_database\.sqlite"
_NO_NETWORK = r"(flows|thumbs|.*demand.*)\..*"


def entries_matching(folder: Path, pattern: str) -> list[Path]:
    """The files and folders in it whose names match, in any letter case."""
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}. Check the path.") from error
    visible = (x for x in paths if not x.name.startswith((".", "~$")))
    return [x for x in visible if re.fullmatch(pattern, x.name.lower())]


def _tables_beside(network: Path | None, stem: str, reading: Reading) -> list[Path]:
    """Layers of the network's own file, or else files in its format, or in text, or in any."""
    if network is None:
        return []
    file, _ = split_layer(network)
    layers = layers_of(file, reading)
    inside = [Path(f"{file}:{x}") for x in layers if re.fullmatch(stem, x.lower())]
    if inside and len(layers) > 1:
        return inside
    texts = [x for x in _texts(file.parent, stem) if x != file]
    if texts and not layers:
        return texts
    others = [x for x in _in_other_formats(file.parent, stem, reading) if x != file]
    return [x for x in others if x.suffix == file.suffix] or texts or others


def table_beside(network: Path | None, stem: str, reading: Reading) -> Path | None:
    return next(iter(_tables_beside(network, stem, reading)), None)


def find_network(folder: Path, reading: Reading) -> Path:
    links, others = USUAL_NAMES["link"], "|".join(USUAL_NAMES.values())
    found = (
        _tntp(folder, "network") + _texts(folder, links)
        or entries_matching(folder, _PROJECT)
        or _in_other_formats(folder, links, reading)
        or _texts(folder, "edges|roads|network")
        or [
            path
            for path in _in_other_formats(folder, rf"(?!({others})\.).*", reading)
            if not re.fullmatch(_NO_NETWORK, path.name.lower())
        ]
    )
    return _only(found, folder, "network")


def find_demand(network: Path | None, reading: Reading, period: str = "") -> Path:
    if network is None:
        raise InputError("The network is a data frame, so has no trips beside it. Give the demand.")
    folder, usual = split_layer(network)[0].parent, USUAL_NAMES["demand"]
    if period and (found := _trips_beside(network, with_period(usual, period), reading)):
        return _only(found, folder, "demand")
    tntp, plain = _for_model(network, "demand"), _tables_beside(network, usual, reading)
    found = (tntp or plain) if _TNTP_NAME.fullmatch(network.name.lower()) else (plain or tntp)
    found = found or [*_texts(folder, ".*demand.*"), *_matrices(folder, r"(?!.*skim).*\.omx")]
    # AequilibraE's own matrices cannot be read, but finding one gives the message that says so.
    found = found or _tables_beside(network, ".*demand.*", reading) or _matrices(folder, r".*\.aem")
    demand = _only(sorted(found, key=lambda x: distance_from(period, x.name)), folder, "demand")
    if reading.period_name:
        timed = _trips_beside(network, around_period("demand", reading.period_name), reading)
        reading.pass_over(timed, demand)
    return demand


def _trips_beside(network: Path, stem: str, reading: Reading) -> list[Path]:
    folder = split_layer(network)[0].parent
    return _tables_beside(network, stem, reading) or _matrices(folder, rf"(?:{stem})\.omx")


def _matrices(folder: Path, pattern: str) -> list[Path]:
    folders = folder, *filter(Path.is_dir, entries_matching(folder, "matrices"))
    return [x for each in folders for x in entries_matching(each, pattern)]


def find_tntp_nodes(network: Path) -> Path | None:
    found = _for_model(network, "node")
    return found[0] if len(found) == 1 else None


def model_name(network: Path) -> str:
    network, _ = split_layer(network)
    match = _TNTP_NAME.fullmatch(network.name.lower())
    name = network.name[: match.end("model")] if match else network.name.partition(".")[0]
    generic = re.fullmatch(f"{USUAL_NAMES['link']}|project_database", name.lower())
    return ("" if generic else name.strip("_- ")) or network.resolve().parent.name


def _texts(folder: Path, stem: str) -> list[Path]:
    return entries_matching(folder, rf"(?:{stem})\.(?:csv|tsv)(?:\.gz)?")


def _in_other_formats(folder: Path, stem: str, reading: Reading) -> list[Path]:
    """Most .json files hold no table, so those are read only if they are named."""
    return [
        x
        for x in entries_matching(folder, rf"(?:{stem})\.(?!json$)\w+")
        if table_format(x, reading)
    ]


def _tntp(folder: Path, kind: str) -> list[Path]:
    matches = {
        path: _TNTP_NAME.fullmatch(path.name.lower()) for path in entries_matching(folder, ".*")
    }
    return [path for path, match in matches.items() if match and _KINDS[match["kind"]] == kind]


def _for_model(network: Path, kind: str) -> list[Path]:
    """TNTP files of this kind for the same model; where the folder holds one model, any of them."""
    network, _ = split_layer(network)
    found = _tntp(network.parent, kind)
    same = [path for path in found if model_name(path).lower() == model_name(network).lower()]
    shared = any(path.name != network.name for path in _tntp(network.parent, "network"))
    return same if same or shared else found


def _only(found: list[Path], folder: Path, kind: str) -> Path:
    if len(found) == 1:
        return found[0]
    if not found:
        raise InputError(
            f"{folder}: found no {kind} file such as {_EXAMPLES[kind]}. Name the {kind} file to "
            "use."
        )
    names = ", ".join(str(path.relative_to(folder)) for path in found)
    raise InputError(
        f"{folder}: found several {kind} files ({names}). Name the {kind} file to use, "
        f"such as {found[0]}."
    )
