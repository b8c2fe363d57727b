"""Free-flow times in minutes, and the units that lengths and speeds are in."""

import re
from typing import Any

import numpy as np

from tapkit.arrays import FloatArray
from tapkit.errors import counted
from tapkit.model.places import is_longitude_latitude
from tapkit.readers.gmns.settings import FolderSettings
from tapkit.readers.options import KM_PER_LENGTH, KMH_PER_SPEED
from tapkit.readers.reading import Reading
from tapkit.tables.table import Table

Places = dict[Any, tuple[float, float]]

_KM_PER_DEGREE = 111.2
# No road network's typical link is this many miles or kilometres long.
_LONGEST_TYPICAL = 60
_SHORT_FOR = {"mile": "foot", "km": "m"}
_SPEED_FOR = {"mile": "mph", "foot": "mph", "km": "kmh", "m": "kmh"}


def free_flow_times(
    links: Table, places: Places, settings: FolderSettings, reading: Reading
) -> tuple[FloatArray, FloatArray]:
    """The times, NaN where a row gives none, and the lengths in the file's own unit."""
    options = reading.options
    by_speed, lengths, units = _length_over_speed(links, places, settings, reading)
    stated = links.numbers("vdf_fftt1")
    if options.time_from == "speed":
        stated = np.full(len(links), np.nan)
    elif options.time_from == "column":
        by_speed = np.full(len(links), np.nan)
    blank = np.isnan(stated)

    if blank.all():
        source = "length / speed"
    else:
        rest = f", or length / speed on {counted(blank.sum(), 'link')}" if blank.any() else ""
        source = links.title("vdf_fftt1") + rest
    reading.chosen["Time"] = f"{source}, in minutes (--time-from)"
    reading.chosen["Units"] = f"{units} (--length-unit, --speed-unit)"
    reading.hints["Blank free_flow_time"] = "Or give its length and speed, or --default-speed."
    return np.where(blank, by_speed, stated), np.nan_to_num(lengths, posinf=np.inf)


def _length_over_speed(
    links: Table, places: Places, settings: FolderSettings, reading: Reading
) -> tuple[FloatArray, FloatArray, str]:
    options = reading.options
    lengths, speeds = links.numbers("length"), links.numbers("free_speed")
    miles, mph = links.numbers("vdf_length_mi"), links.numbers("vdf_free_speed_mph")
    if np.isnan(lengths).all():
        lengths, length_unit, why = miles, options.length_unit or "mile", "vdf_length_mi"
    else:
        length_unit, why = _length_unit(links, lengths, miles, places, settings, reading)
    speed_unit = options.speed_unit or settings.speed or _SPEED_FOR[length_unit]
    reading.km_per_length = KM_PER_LENGTH[length_unit]

    kmh = np.where(speeds > 0, speeds, options.default_speed or np.nan) * KMH_PER_SPEED[speed_unit]
    units = f"lengths in {length_unit}, by {why}; speeds in {speed_unit}"
    if not options.speed_unit:
        # osm2gmns may copy the number of "35 mph" into a column that is otherwise km/h.
        raw = (re.fullmatch(r"(\d+) ?mph", cell) for cell in links.texts("free_speed_raw"))
        posted = np.array([float(match[1]) if match else np.nan for match in raw])
        mph = np.where(posted == speeds, speeds, mph)
        if (in_mph := mph > 0).any():
            kmh = np.where(in_mph, mph * KMH_PER_SPEED["mph"], kmh)
            units += f", or a column's mph on {counted(in_mph.sum(), 'link')}"
    # In this order, miles over mph lose nothing to the conversion.
    return 60 * lengths / (kmh / reading.km_per_length), lengths, units


def _length_unit(
    links: Table,
    lengths: FloatArray,
    miles: FloatArray,
    places: Places,
    settings: FolderSettings,
    reading: Reading,
) -> tuple[str, str]:
    if named := reading.options.length_unit:
        return named, "the option"
    if (both := (lengths > 0) & (miles > 0)).any():
        return _nearest_unit(miles[both] * KM_PER_LENGTH["mile"] / lengths[both]), "vdf_length_mi"

    crow = _crow_km(links, places)
    if (both := (lengths > 0) & (crow > 0)).any():
        evidence, seen = "the coordinates", _nearest_unit(crow[both] / lengths[both])
    else:
        short = (lengths > 0).any() and np.median(lengths[lengths > 0]) > _LONGEST_TYPICAL
        evidence, seen = "their size", "m" if short else "mile"
    # Miles and kilometres are too close to tell apart, so the speed's unit decides.
    speed = reading.options.speed_unit or settings.speed
    if seen in _SHORT_FOR and speed:
        seen = "mile" if speed == "mph" else "km"
    stated = settings.long_length
    if not stated:
        return seen, evidence
    if stated not in _SHORT_FOR or seen in _SHORT_FOR:
        return stated, "config.csv"
    unit = seen if both.any() else settings.short_length or _SHORT_FOR[stated]
    reading.note(
        f"config.csv gives lengths in {stated}, which is implausible by {evidence}. "
        f"They are read in {unit}. Give --length-unit to settle it."
    )
    return unit, evidence


def _nearest_unit(km_per_length: FloatArray) -> str:
    typical = np.median(km_per_length)
    return min(KM_PER_LENGTH, key=lambda unit: abs(np.log(KM_PER_LENGTH[unit] / typical)))


def _crow_km(links: Table, places: Places) -> FloatArray:
    """Straight-line lengths, or NaN unless the coordinates are longitude and latitude."""
    nowhere = np.nan, np.nan
    a, b = (
        np.array([places.get(node, nowhere) for node in links.ids(end).tolist()]).T
        for end in ("from_node_id", "to_node_id")
    )
    east, north = (b[0] - a[0]) * np.cos(np.radians(a[1])), b[1] - a[1]
    crow: FloatArray = _KM_PER_DEGREE * np.hypot(east, north)
    # The small whole numbers of a sketch would pass for degrees too.
    sketch = all(x.is_integer() and y.is_integer() for x, y in places.values())
    real = not sketch and is_longitude_latitude(*np.array(list(places.values())).T)
    return crow if real else np.full(len(links), np.nan)
