"""Where a table is, and opening it: a text file, `FILE:LAYER` in any format, or a data frame."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from tapkit import limits
from tapkit.components.choice import Choice
from tapkit.components.formats import format_for, using
from tapkit.components.layers import Layer
from tapkit.errors import InputError, suggest
from tapkit.model.columns import name_among
from tapkit.model.faults import InputFile
from tapkit.readers.reading import Reading
from tapkit.tables import omx
from tapkit.tables.delimited import TextSheet
from tapkit.tables.numbers import is_number
from tapkit.tables.sheets import Sheet
from tapkit.tables.typed import TypedSheet, is_frame, layer_of_frame
from tapkit.tables.unpacking import TEXT_SUFFIXES

_UNREADABLE = "it cannot be read: {}. If it is damaged or has a password, export it again."


@attrs.frozen
class Place:
    """With the options that belong to this table alone."""

    file: Path | None
    layer: str | None = None
    frame: Any = attrs.field(default=None, eq=id)
    columns: Mapping[str, str] = attrs.field(factory=dict)
    where: Mapping[str, str] = attrs.field(factory=dict)
    encoding: str | None = None
    decimal: str | None = None
    is_found: bool = False  # by tapkit, and not named by the user

    def __str__(self) -> str:
        return f"{self.file}{f':{self.layer}' if self.layer else ''}"

    __fspath__ = __str__

    @property
    def stem(self) -> str:
        name = re.sub(r"(?i)\.(gz|zip)$", "", self.file.name) if self.file else ""
        return Path(name).stem

    @property
    def is_omx(self) -> bool:
        return self.file is not None and self.file.suffix.lower() in omx.SUFFIXES


def place_of(table: Any, what: str) -> Place:
    if isinstance(table, Place):
        return table
    if is_frame(table):
        return Place(None, frame=table)
    if not isinstance(table, str | os.PathLike):
        raise InputError(f"The {what} is a {type(table).__name__}. Give a path or a data frame.")
    match = re.fullmatch(r"(.*?\.\w+):([^\\/].*)", str(path := Path(table)), re.DOTALL)
    return Place(Path(match[1]), match[2]) if match and not os.path.lexists(path) else Place(path)


def table_format(file: Path, reading: Reading) -> Choice | None:
    """None for text."""
    if file.suffix.lower() in ("", ".toml", ".zip", *TEXT_SUFFIXES):
        return None
    choice = format_for(file, reading.registry)
    if choice and hasattr(choice.template, "claims") and file.is_file():
        with using(choice, file, _UNREADABLE, reading.note):
            return choice if choice.template.claims(file) else None
    return choice


def layers_of(file: Path, reading: Reading) -> dict[str, int]:
    """Those that are not hidden, with their rows. Text has none."""
    is_omx, choice = Place(file).is_omx, table_format(file, reading)
    if file not in reading.layers and (is_omx or choice):
        if not file.is_file():
            raise InputError(f"{file}: No such file. Check the path.")
        if choice:
            limits.require_within(file.stat().st_size, limits.MAX_TEXT_BYTES, "bytes", str(file))
            with using(choice, file, _UNREADABLE, reading.note):
                reading.layers[file] = dict(choice.build().layers(file))
        else:
            with omx.opened(file) as (matrices, _):
                reading.layers[file] = dict.fromkeys(matrices, 0)
    return reading.layers.get(file, {})


def open_sheet(place: Place, kind: str, reading: Reading) -> Sheet:
    """`place` must name its layer, where the file has several."""
    reading.opened.append(place)
    if (file := place.file) is None:
        layer = layer_of_frame(place.frame, labels_matter=kind == "demand")
        return TypedSheet(InputFile(f"The {kind} frame", ""), layer)
    if place.is_omx:
        raise InputError(f"{file}: this is a trips file. Give the network first, then the trips.")
    if not (choice := table_format(file, reading)):
        if place.layer and file.exists():
            raise InputError(f"{file} has no layers. Leave out ':{place.layer}'.")
        return TextSheet(reading.text(file, place.encoding))
    rows, table_format_ = layers_of(file, reading), choice.build()
    if hasattr(table_format_, "encoding"):
        table_format_.encoding = place.encoding or reading.options.encoding
    shown = reading.shown(str(place if place.layer and len(rows) > 1 else file))
    with using(choice, Path(shown), _UNREADABLE, reading.note):
        hidden = getattr(table_format_, "hidden_layers", None)
        name = _layer_named(place, [*rows, *(hidden(file) if hidden and place.layer else ())])
        if kind != "demand":
            limits.require_within(rows.get(name, 0), limits.MAX_LINKS, "rows", shown)
        layer = table_format_.read(file, name)
    _require_sound(layer, choice)
    for path in parts_of(file, choice):
        reading.record(path)
    return TypedSheet(InputFile(shown, reading.files[file].sha256), layer)


def holds_figures(place: Place, reading: Reading) -> bool:
    """A workbook's sheet of notes can be no table. Other layers are not opened to find out."""
    if place.is_omx or (place.file and layers_of(place.file, reading).get(str(place.layer))):
        return True
    top = next(open_sheet(place, "demand", reading).tops())
    reading.opened.pop()
    cells = [list(filter(None, row.cells)) for row in top]
    return any(len(row) > 1 and any(map(is_number, row)) for row in cells)


def parts_of(file: Path, choice: Choice | None) -> list[Path]:
    """The file, its companions, and the journal in which SQLite keeps the latest edits."""
    suffixes = getattr(choice.template, "companions", ()) if choice else ()
    beside = (x for x in file.parent.iterdir() if x.stem == file.stem) if suffixes else ()
    journals = filter(Path.is_file, [Path(f"{file.resolve()}-wal")])
    return [file, *sorted(x for x in beside if x.suffix.lower() in suffixes), *journals]


def _layer_named(place: Place, names: list[str]) -> str:
    if not names:
        raise InputError(f"{place.file}: the file holds no table. Give one that does.")
    if (name := name_among(names, wanted := place.layer or names[0])) is None:
        raise InputError(f"{place.file} has no layer '{wanted}'. {suggest(wanted, names)}")
    return name


def _require_sound(layer: object, choice: Choice) -> None:
    if not isinstance(layer, Layer):
        raise choice.component.broke(f"returned {type(layer).__name__}, not a Layer.")
    lengths = {*map(len, layer.columns), *filter(None, [len(layer.geometry)])}
    if len(lengths) > 1 or (layer.titles is not None and len(layer.titles) != len(layer.columns)):
        raise choice.component.broke("returned columns of different lengths, or without titles.")
