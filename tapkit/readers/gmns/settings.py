"""The one-row files of a GMNS folder: the spec's config.csv and TAPLite's settings.csv."""

from pathlib import Path

import attrs

from tapkit.readers.find import table_named
from tapkit.readers.reading import Reading
from tapkit.tables.delimited import has_layout, read_table
from tapkit.tables.table import Layout, Table, normalised

_CONFIG = Layout("config", {"long_length": ()}, {"short_length": (), "speed": (), "crs": ()})
_PERIOD = Layout(
    "settings",
    {"demand_period_starting_hours": (), "demand_period_ending_hours": ()},
    {"first_through_node_id": ()},
)
_LENGTHS = {
    **dict.fromkeys(("mile", "miles", "mi"), "mile"),
    **dict.fromkeys(("km", "kilometer", "kilometers", "kilometre", "kilometres"), "km"),
    **dict.fromkeys(("m", "meter", "meters", "metre", "metres"), "m"),
    **dict.fromkeys(("foot", "feet", "ft"), "foot"),
}
_SPEEDS = {"mph": "mph", **dict.fromkeys(("kph", "kmh", "kmph", "kmhr"), "kmh")}
_HOURS_IN_A_DAY = 24


@attrs.define
class FolderSettings:
    long_length: str | None = None
    short_length: str | None = None
    speed: str | None = None
    crs: str = ""
    hours: float | None = None
    first_through_node: float = 0


def read_settings(folder: Path, reading: Reading) -> FolderSettings:
    settings, options = FolderSettings(), reading.options
    if config := optional_table(folder, "config", _CONFIG, reading):
        if not options.length_unit:
            settings.long_length = _unit(config, "long_length", _LENGTHS, "--length-unit")
            settings.short_length = _LENGTHS.get(normalised(config.texts("short_length")[0]))
        if not options.speed_unit:
            settings.speed = _unit(config, "speed", _SPEEDS, "--speed-unit")
        settings.crs = config.texts("crs")[0]
    if period := optional_table(folder, "settings", _PERIOD, reading):
        start, end = (period.numbers(name)[0] for name in _PERIOD.required)
        settings.hours = float(end - start if end > start else end - start + _HOURS_IN_A_DAY)
        if not (options.period_hours or (start != end and 0 < settings.hours <= _HOURS_IN_A_DAY)):
            raise period.error(
                0, "demand_period_ending_hours", "Correct the period, or give --period-hours."
            )
        settings.first_through_node = period.numbers("first_through_node_id", 0.0)[0]
    return settings


def optional_table(folder: Path, stem: str, layout: Layout, reading: Reading) -> Table | None:
    """Other tools use the same file names for other things. Those files count as not read."""
    if not (path := table_named(folder, stem)):
        return None
    content = reading.text(path)
    if has_layout(content, layout):
        return read_table(content, layout)
    del reading.files[str(path)]
    return None


def _unit(config: Table, column: str, known: dict[str, str], flag: str) -> str | None:
    word = normalised(config.texts(column)[0])
    if word and word not in known:
        raise config.error(
            0, column, f"Give one of {', '.join(dict.fromkeys(known.values()))}, or {flag}."
        )
    return known.get(word)
