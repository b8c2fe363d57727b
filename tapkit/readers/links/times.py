"""Free-flow times: from their column, or from length and speed, in minutes."""

import re
from typing import Any

import attrs
import numpy as np

from tapkit.arrays import FloatArray
from tapkit.errors import counted
from tapkit.model.units import KM_PER_LENGTH, KMH_PER_SPEED, time_in
from tapkit.readers.dialects import TNTP
from tapkit.readers.links.lengths import BY_SIZE, Lengths, lengths_of
from tapkit.readers.links.rows import Links
from tapkit.readers.links.time_doubts import doubt_sources
from tapkit.readers.units import SPEED_WORDS, TIME_WORDS
from tapkit.tables.titles import normalised

_SPEED_FOR = {"mile": "mph", "foot": "mph", "km": "kmh", "m": "kmh"}
_WITH_UNIT = re.compile(r"([\d.,]+)\s*([a-z][a-z/]*)", re.IGNORECASE)
_SPEEDS = ("speed", "vdf_free_speed_mph", "free_speed_raw")
_LONG_LINK = 20  # so many could be metres in a town
_FASTEST_KMH, _SLOWEST_KMH = 200, 3  # for the typical link


def has_times(links: Links) -> bool:
    has_length = "length" in links or "vdf_length_mi" in links or "geometry" in links
    has_speed = _has_speeds(links) or links.reading.options.default_speed
    return "free_flow_time" in links or "travel_time" in links or bool(has_length and has_speed)


def times_and_lengths(links: Links, crow_km: FloatArray, crs: str) -> dict[str, Any]:
    """Those arguments of `Network`. A time may be NaN. The lengths stay in the file's own unit."""
    options, reading = links.reading.options, links.reading
    role = _time_role(links)
    stated = np.full(len(links), np.nan) if options.time_from == "speed" else links.numbers(role)
    by_speed = np.isnan(stated) & (options.time_from != "column")
    if not (_has_speeds(links) or options.default_speed) or links.dialect is TNTP:
        by_speed &= options.time_from == "speed"
    wants_lengths = bool(by_speed.any() or options.distance_factor)
    lengths = lengths_of(links, crow_km, crs, are_needed=wants_lengths)

    times, unit = _in_minutes(stated, role, links, is_mixed=bool(by_speed.any()))
    of_speeds = ""
    if by_speed.any():
        kmh, lengths, speed_units = _speeds(links, lengths)
        # In this order, miles over mph lose nothing to the conversion.
        times = np.where(by_speed, 60 * lengths.values / (kmh / KM_PER_LENGTH[lengths.unit]), times)
        of_speeds = f"; speeds in {speed_units}"
    else:
        for column in (x for speed in _SPEEDS for x in links.columns(speed)):
            links.table.excuse(column, "not needed: the times are given")
    doubt_sources(role, by_speed, links)
    if options.time_from == "speed":
        for column in links.columns(role):
            links.table.excuse(column, "overridden by --time-from")

    is_known = lengths.is_stated or not links.dialect.is_plain or bool(by_speed.any())
    if is_known:
        reading.km_per_length = KM_PER_LENGTH[lengths.unit]
        links.state_unit("length", lengths.unit)
        units = f"lengths in {lengths.unit}, by {lengths.evidence}{of_speeds}"
        reading.chosen["Units"] = f"{units} (--length-unit, --speed-unit)"
    source = "length / speed" if by_speed.all() else links.title(role)
    if by_speed.any() and not by_speed.all():
        source += f", or length / speed on {counted(by_speed.sum(), 'link')}"
    is_routine = role == "free_flow_time" and not (by_speed.any() or unit)
    minutes = ", in minutes" if unit or by_speed.any() else ""
    links.explain("Time", f"{source}{minutes} (--time-from, --time-unit)", is_routine=is_routine)
    is_relied_on = by_speed.any() and lengths.evidence != BY_SIZE
    reading.hints["Blank free_flow_time"] = _remedy_for_blanks(role, links)
    return {
        "free_flow_time": times,
        "length": _without_blanks(lengths, links),
        "time_unit": "min" if minutes else _stated_unit(role, links),
        "length_unit": lengths.unit if lengths.is_stated or is_relied_on else None,
    }


def _remedy_for_blanks(role: str, links: Links) -> str:
    time_from = links.reading.options.time_from
    if time_from == "speed":
        return "With --time-from speed, it needs a length and a speed, or --default-speed."
    if time_from == "column":
        remedy = "Or leave out --time-from, so that a length and a speed will do."
    else:
        remedy = "Or give its length and speed, or --default-speed."
    if links.is_filled("travel_time") and not links.is_filled(role):
        remedy += f" To read the times from {links.title('travel_time')}, give --time-from column."
    return links.with_picked_title(role, remedy)


def _stated_unit(role: str, links: Links) -> str | None:
    return links.titled_unit(role, TIME_WORDS) or links.usual_unit(role)


def _has_speeds(links: Links) -> bool:
    return "speed" in links or "vdf_free_speed_mph" in links


def _time_role(links: Links) -> str:
    options = links.reading.options
    is_trusted = links.dialect.trusts_travel_time or not _has_speeds(links)
    is_wanted = is_trusted or links.named("travel_time") or options.time_from == "column"
    if "travel_time" in links and is_wanted and not links.is_filled("free_flow_time"):
        return "travel_time"
    return "free_flow_time"


def _in_minutes(
    times: FloatArray, role: str, links: Links, *, is_mixed: bool
) -> tuple[FloatArray, str | None]:
    """Also the unit that they were in, which is None where they stay as they are."""
    if np.isnan(times).all():
        return times, None
    titled = _stated_unit(role, links)
    unit = links.reading.options.time_unit
    if not unit and links.dialect.is_plain and not is_mixed:
        if titled not in (None, "min"):
            links.state_unit(role, f"{titled}, as it is")
            links.reading.warn(
                f"{links.table.name}: the times of {links.title(role)} stay in that unit, and so "
                f"do the results. To convert them to minutes, give --time-unit {titled}."
            )
        return times, None
    unit = unit or titled or "min"
    links.state_unit(role, unit)
    if unit != "min":
        links.reading.converted["free_flow_time"] = "in minutes"
        if links.dialect.is_plain and not links.reading.options.time_unit:
            links.reading.warn(
                f"{links.table.name}: {links.title(role)} is converted to minutes, since some "
                "times come from speeds. Give the factors of tolls and distance in minutes too."
            )
    return time_in("min", times, unit), unit


def _speeds(links: Links, lengths: Lengths) -> tuple[FloatArray, Lengths, str]:
    """In km/h; the lengths, whose unit the speeds' may settle; and the speeds' units in words."""
    options, table = links.reading.options, links.table
    titled = links.titled_unit("speed", SPEED_WORDS) or links.usual_unit("speed")
    stated = options.speed_unit or titled or links.settings.speed
    if stated and not lengths.is_stated and lengths.unit in ("mile", "km"):
        # Miles and kilometres are too close to tell apart, so the speed's unit decides.
        lengths = attrs.evolve(lengths, unit="mile" if stated == "mph" else "km")
    unit = stated or _SPEED_FOR[lengths.unit]

    speeds, own_kmh = _speeds_with_own_units(links)
    links.state_unit("speed", unit)
    kmh = np.where(speeds > 0, speeds, options.default_speed or np.nan) * KMH_PER_SPEED[unit]
    if not options.speed_unit:
        # osm2gmns may copy the number of "35 mph" into a column that is otherwise km/h.
        raw = (re.fullmatch(r"(\d+) ?mph", x) for x in links.spread(table.words("free_speed_raw")))
        posted = np.array([float(match[1]) if match else np.nan for match in raw])
        mph = np.where(posted == speeds, speeds, links.numbers("vdf_free_speed_mph"))
        own_kmh = np.where(mph > 0, mph * KMH_PER_SPEED["mph"], own_kmh)
    has_own = own_kmh > 0
    kmh = np.where(has_own, own_kmh, kmh)
    assumed = None if stated or has_own.all() else unit
    _doubt_units(links, lengths, kmh, assumed, bool(has_own.any()))
    if has_own.any():
        unit += f", or the link's own unit on {counted(has_own.sum(), 'link')}"
    return kmh, lengths, unit


def _speeds_with_own_units(links: Links) -> tuple[FloatArray, FloatArray]:
    """The numbers, and the speeds in km/h of the cells that name a unit, such as "30 mph"."""
    table = links.table
    speeds, kmh = np.full((2, len(links)), np.nan)
    for column, wanted in links.sides("speed"):
        texts = table.texts(column)
        matches = ((cell, _WITH_UNIT.fullmatch(cell)) for cell in set(texts))
        split = {
            cell: (x[1], KMH_PER_SPEED[SPEED_WORDS[normalised(x[2])]])
            for cell, x in matches
            if x and normalised(x[2]) in SPEED_WORDS
        }
        numbers, factors = zip(*(split.get(cell, (cell, np.nan)) for cell in texts), strict=True)
        by_row = table.numbers_among_words(column, numbers) if split else table.numbers(column)
        own = by_row[links.rows]
        is_given = wanted & ~np.isnan(own)
        speeds = np.where(is_given, own, speeds)
        kmh = np.where(is_given, own * np.array(factors)[links.rows], kmh)
    return speeds, kmh


def _doubt_units(
    links: Links, lengths: Lengths, kmh: FloatArray, assumed: str | None, has_own: bool
) -> None:
    """Miles with mph give the same times as kilometres with km/h. Other guesses matter."""
    name, is_long = links.table.name, lengths.unit in ("mile", "km")
    is_vast = is_long and np.median(np.nan_to_num(lengths.values)) > _LONG_LINK
    matters = has_own or not is_long or not assumed or is_vast
    if not lengths.is_stated and lengths.evidence == BY_SIZE and matters:
        links.reading.warn(
            f"{name}: the unit of the lengths is in doubt. By {BY_SIZE} they are read in "
            f"{lengths.unit}{f', and the speeds in {assumed}' if assumed else ''}. The times "
            "depend on it. To settle it, give --length-unit."
        )
    elif assumed and links.dialect.is_plain and (not is_long or "length" not in links):
        links.reading.warn(
            f"{name}: nothing gives the unit of the speeds, and they are read in {assumed}. The "
            "times depend on it. To settle it, give --speed-unit."
        )
    if (kmh > 0).any() and not _SLOWEST_KMH < (typical := np.nanmedian(kmh)) < _FASTEST_KMH:
        links.reading.warn(f"{name}: the typical speed is {typical:,.4g} km/h. Check --speed-unit.")


def _without_blanks(lengths: Lengths, links: Links) -> FloatArray:
    if (blank := np.isnan(lengths.values)).any():
        links.numbers("length", 0.0)  # which notes any NA
        if links.reading.options.distance_factor:
            links.reading.warn(
                f"{links.table.name}, {links.line(blank)}: there is no length for "
                f"{counted(blank.sum(), 'link')}, so the distance factor adds nothing to their "
                "cost."
            )
    return np.where(blank, 0.0, lengths.values)
