"""Opening whatever holds a table: a text file, `FILE:LAYER` in any format, or a data frame."""

import os
import re
from pathlib import Path
from typing import Any

from tapkit import limits
from tapkit.components.choice import Choice
from tapkit.components.formats import format_for, using
from tapkit.components.layers import Layer
from tapkit.errors import InputError, suggest
from tapkit.model.columns import name_among
from tapkit.model.faults import InputFile
from tapkit.readers.reading import Reading
from tapkit.tables.delimited import TextSheet
from tapkit.tables.sheets import Sheet
from tapkit.tables.titles import names_another_period
from tapkit.tables.typed import TypedSheet, is_frame, layer_of_frame
from tapkit.tables.unpacking import TEXT_SUFFIXES

Reference = Any  # a Path or a data frame

# The usual names of files and layers, by what they hold.
USUAL_NAMES = {
    "link": r"links?|road_links?",
    "node": r"nodes?",
    "zone": r"zones?|centroids?|zone_?(points|centroids)|tazs?",
    "demand": r"demand|trips|od",
    "turn": r"turns",
    "count": r"counts?",
}
_OTHER_LINK_NAMES = r"roads?|edges|streets?|network|highways?"
_TIMED = "demand", "count"  # a workbook may have one of these for each period
_UNREADABLE = "it cannot be read: {}. If it is damaged or has a password, export it again."
_WORKBOOK_STARTS = (b"\xd0\xcf", b"PK", b"\x09")


def as_reference(table: Any, what: str) -> Reference:
    if is_frame(table):
        return table
    if not isinstance(table, str | os.PathLike):
        raise InputError(f"The {what} is a {type(table).__name__}. Give a path or a data frame.")
    return Path(table)


def split_layer(path: Path) -> tuple[Path, str | None]:
    match = re.fullmatch(r"(.*?\.\w+):([^\\/].*)", str(path), re.DOTALL)
    return (Path(match[1]), match[2]) if match and not os.path.lexists(path) else (path, None)


def table_name(path: Path) -> str:
    """Of the layer, or else of the file, in small letters."""
    file, layer = split_layer(path)
    return (layer or file.name.partition(".")[0]).lower()


def with_period(pattern: str, period: str) -> str:
    """For a name in small letters, such as `demand_pm` or `demand (pm)`."""
    return rf"({pattern})[\W_]*{re.escape(period.lower())}[)\]]?"


def around_period(kind: str, period: str) -> str:
    """For a looser name, such as `pm_demand`, `demand_pm_2024` or `pm peak`."""
    return rf"{filler(kind)}{re.escape(period.lower())}{filler(kind)}"


def filler(kind: str) -> str:
    """For the parts of a name that tell no table of this kind from another."""
    return rf"({USUAL_NAMES[kind]}|matrix|peak|hour|period|[\W\d_])*"


def open_sheet(table: Reference, kind: str, reading: Reading) -> Sheet:
    """`kind` says which layer is wanted, if the file has several and none is named."""
    if is_frame(table):
        layer = layer_of_frame(table, labels_matter=kind == "demand")
        return TypedSheet(InputFile(f"The {kind} frame", ""), layer, reading.decimal)
    file, name = split_layer(reading.real(table))
    if not (choice := table_format(file, reading)):
        if name and file.exists():
            raise InputError(f"{file} has no layers. Leave out ':{name}'.")
        return TextSheet(reading.text(file))

    rows = layers_of(file, reading)
    if name:
        name = _named_layer(file, list(rows), name)
    else:
        name = _usual_layer(file, list(rows), kind, reading.period_name)
        if reading.period_name and kind in _TIMED:
            pattern = around_period(kind, reading.period_name)
            timed = [Path(f"{file}:{x}") for x in rows if re.fullmatch(pattern, x.lower())]
            reading.pass_over(timed, Path(f"{file}:{name}"))
    is_telling = name != file.stem and names_another_period(name, reading.period_name)
    place = reading.shown(f"{file}:{name}" if len(rows) > 1 or is_telling else str(file))
    if kind != "demand":
        limits.require_within(rows[name], limits.MAX_LINKS, "rows", place)
    with using(choice, Path(place), _UNREADABLE, reading.warn):
        layer = choice.build().read(file, name)
    _require_sound(layer, choice)
    if name in (unread := reading.unread_layers.setdefault(file, list(rows))):
        unread.remove(name)
    return TypedSheet(InputFile(place, _record(file, choice, reading)), layer, reading.decimal)


def table_format(file: Path, reading: Reading) -> Choice | None:
    """None for text."""
    if file.suffix.lower() in ("", ".toml", ".zip", *TEXT_SUFFIXES):
        return None
    if file.suffix.lower() == ".xls" and file.is_file():
        with file.open("rb") as stream:
            if not stream.read(2).startswith(_WORKBOOK_STARTS):
                return None  # many programs give this suffix to text with tabs
    return format_for(file, reading.registry)


def layers_of(file: Path, reading: Reading) -> dict[str, int]:
    """Empty for text."""
    if not (choice := table_format(file, reading)):
        return {}
    if not file.is_file():
        raise InputError(f"{file}: No such file. Check the path.")
    if file not in reading.layers:
        limits.require_within(file.stat().st_size, limits.MAX_TEXT_BYTES, "bytes", str(file))
        with using(choice, file, _UNREADABLE, reading.warn):
            reading.layers[file] = dict(choice.build().layers(file))
    return reading.layers[file]


def _named_layer(file: Path, names: list[str], wanted: str) -> str:
    if (name := name_among(names, wanted)) is None:
        raise InputError(f"{file} has no layer '{wanted}'. {suggest(wanted, names)}")
    return name


def _usual_layer(file: Path, names: list[str], kind: str, period: str) -> str:
    def matching(pattern: str) -> list[str]:
        return [name for name in names if re.fullmatch(pattern, name.lower())]

    if not names:
        raise InputError(f"{file}: the file holds no table. Give one that does.")
    others = matching("|".join(x for other, x in USUAL_NAMES.items() if other != kind))
    usual = matching(USUAL_NAMES.get(kind, kind)) or matching(_OTHER_LINK_NAMES) * (kind == "link")
    timed, bare, loose = [], [], []
    if period and kind in _TIMED:
        timed = matching(with_period(USUAL_NAMES[kind], period))
        bare = matching(re.escape(period.lower()))
        loose = matching(around_period(kind, period))
    for found in (names, timed, usual, bare, [name for name in names if name not in others]):
        if len(found) == 1:
            return found[0]
    raise InputError(
        f"{file} holds several layers: {', '.join(names)}. Name the {kind} table, as in "
        f"{file}:{(timed or loose or usual or names)[0]}."
    )


def _require_sound(layer: object, choice: Choice) -> None:
    if not isinstance(layer, Layer):
        raise choice.component.broke(f"returned {type(layer).__name__}, not a Layer.")
    lengths = {*map(len, layer.columns), *filter(None, [len(layer.geometry)])}
    if len(lengths) > 1 or (layer.titles is not None and len(layer.titles) != len(layer.columns)):
        raise choice.component.broke("returned columns of different lengths, or without titles.")


def _record(file: Path, choice: Choice, reading: Reading) -> str:
    """Return the digest of the file itself."""
    suffixes = getattr(choice.template, "companions", ())
    beside = (x for x in file.parent.iterdir() if x.stem == file.stem) if suffixes else ()
    for path in (file, *sorted(x for x in beside if x.suffix.lower() in suffixes)):
        if path not in reading.files:
            reading.record(path)
    return reading.files[file].sha256
