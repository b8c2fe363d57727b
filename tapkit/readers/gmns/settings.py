"""The small tables of a model: the spec's config.csv, TAPLite's settings.csv, and the modes."""

from collections.abc import Collection, Mapping
from pathlib import Path

from tapkit.errors import InputError
from tapkit.model.uses import uses_in
from tapkit.readers.dialects import Dialect
from tapkit.readers.draft import ModelSettings
from tapkit.readers.find import table_beside
from tapkit.readers.reading import Reading
from tapkit.readers.roles import titles
from tapkit.readers.sources import open_sheet, split_layer, table_format
from tapkit.readers.units import LENGTH_WORDS, SPEED_WORDS
from tapkit.tables.layout import Layout
from tapkit.tables.sheets import find_heading, read_table
from tapkit.tables.table import Table
from tapkit.tables.titles import normalised

_CONFIG = Layout("config", {}, dict.fromkeys(titles("long_length short_length speed crs"), ()))
_START, _END = "demand_period_starting_hours", "demand_period_ending_hours"
_SETTINGS = Layout("settings", {}, dict.fromkeys((_START, _END, "first_through_node_id"), ()))
_GEOMETRY = Layout("geometry", {"geometry_id": (), "geometry": ("wkt",)})
_GROUPS = Layout("use group", {"use_group": (), "uses": ()})
_USES = Layout("mode", {"mode_id": ("mode",), "mode_name": ("use", "description")})
_MODES = Layout("mode", {"mode_id": ("mode",), "mode_name": ("description", "use")})
_HOURS_IN_A_DAY = 24


def read_settings(network: Path | None, reading: Reading) -> ModelSettings:
    settings, options = ModelSettings(), reading.options
    if config := optional_table(network, "config", _CONFIG, reading):
        if not options.length_unit:
            settings.long_length = _unit(config, "long_length", LENGTH_WORDS, "--length-unit")
            settings.short_length = LENGTH_WORDS.get(normalised(config.words("short_length")[0]))
        if not options.speed_unit:
            settings.speed = _unit(config, "speed", SPEED_WORDS, "--speed-unit")
        for role in _CONFIG.optional:
            config.excuse(role, "overridden by an option")
        settings.crs = config.words("crs")[0]
    if table := optional_table(network, "settings", _SETTINGS, reading):
        settings.hours = _hours(table, reading) if _START in table and _END in table else None
        settings.first_through_node = table.numbers("first_through_node_id", -1)[0]
    for each in (x for x in (config, table) if x and len(x) > 1):
        reading.warn(f"{each.name} has {len(each)} rows, and only the first is read.")
    if shapes := optional_table(network, "geometry", _GEOMETRY, reading):
        settings.shapes = dict(zip(*map(shapes.words, _GEOMETRY.required), strict=True))
    return settings


def read_modes(
    network: Path | None, settings: ModelSettings, dialect: Dialect, reading: Reading
) -> None:
    if groups := optional_table(network, "use_group", _GROUPS, reading):
        rows = zip(*map(groups.words, _GROUPS.required), strict=True)
        settings.use_groups = {name.lower(): uses_in(uses) for name, uses in rows}
    # A mode's car equivalents and value of time are a class's, which a scenario gives.
    inert = titles("pce vot alpha beta freespeedconstant")
    for stem, layout in {"modes": _MODES, "use_group": _MODES, "use_definition": _USES}.items():
        if not groups and (modes := optional_table(network, stem, layout, reading, inert)):
            rows = zip(*map(modes.words, layout.required), strict=True)
            fold = str if dialect.letters_are_modes else str.lower
            settings.mode_names = {fold(code): name.lower() for code, name in rows}
            return


def optional_table(
    network: Path | None, stem: str, layout: Layout, reading: Reading, inert: Collection[str] = ()
) -> Table | None:
    """Other tools use the same file names for other things. Those files count as not read."""
    if not (path := table_beside(network, stem, reading)):
        return None
    was_read = path in reading.files
    try:
        sheet = open_sheet(path, layout.kind, reading)
    except InputError as error:
        if not table_format(split_layer(path)[0], reading):
            raise
        reading.warn(f"{error} The table is left out.")
        return None
    if heading := find_heading(sheet, lambda x: layout.fits(x) and bool(layout.match(x))):
        return reading.watch(read_table(sheet, layout, heading), layout, inert)
    if not was_read:
        reading.files.pop(path, None)
    return None


def _hours(table: Table, reading: Reading) -> float:
    start, end = (table.numbers(name)[0] for name in (_START, _END))
    hours = float(end - start if end > start else end - start + _HOURS_IN_A_DAY)
    if not (reading.options.period_hours or (start != end and 0 < hours <= _HOURS_IN_A_DAY)):
        raise table.error(0, _END, "Correct the period, or give --period-hours.")
    return hours


def _unit(config: Table, column: str, known: Mapping[str, str], flag: str) -> str | None:
    word = normalised(config.words(column)[0])
    if word and word not in known:
        raise config.error(
            0, column, f"Give one of {', '.join(dict.fromkeys(known.values()))}, or {flag}."
        )
    return known.get(word)
