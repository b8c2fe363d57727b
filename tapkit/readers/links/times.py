"""Free-flow times: from their column, or from length and speed, in minutes."""

import itertools
import re
from typing import Any

import attrs
import numpy as np

from tapkit.arrays import BoolArray, FloatArray
from tapkit.errors import InputError, counted
from tapkit.model.faults import Finding
from tapkit.model.units import KM_PER_LENGTH, KMH_PER_SPEED, SECONDS_PER_TIME, time_in
from tapkit.readers.links.lengths import LONG_UNITS, Drawing, Lengths, ask_for_unit, lengths_of
from tapkit.readers.links.rows import Figure, Links
from tapkit.readers.links.types import types_beside
from tapkit.readers.reading import answer
from tapkit.readers.roles import SPEEDS
from tapkit.readers.rows import period_answers
from tapkit.tables.names import key_of

_WITH_UNIT = re.compile(r"(\d+(?:[.,]\d+)?)\s*([a-z][a-z/]*)", re.IGNORECASE)
_ROUNDING = 0.02, 0.01  # as a share, and in minutes


def times_and_lengths(links: Links, drawing: Drawing, by_type: Figure) -> dict[str, Any]:
    """Those arguments of `Network`. The lengths stay in the file's own unit."""
    model, options, columns = links.model, links.reading.options, links.columns
    source = model.option("time_from")
    times = (
        Figure(np.full(len(links), np.nan), [])
        if source == "speed"
        else links.figure("free_flow_time")
    )
    unit = options.time_unit or links.unit_of(times, "time")
    has_speeds = bool("speed" in columns or options.default_speed or by_type)
    has_lengths = any(x in columns for x in ("length", "vdf_length_mi", "geometry"))
    by_speed = np.isnan(times.values) & (has_speeds and has_lengths and source != "column")
    is_trusted = times.is_named or all(
        x.name.spelling in model.dialect.order for x in times.columns
    )
    if times and not source and not is_trusted:
        unit, by_speed = _compared_with_speeds(links, times, unit, by_speed)
    if not (times or by_speed.any()):
        _ask_for_times(links, has_lengths, has_speeds)
        times = Figure(np.ones(len(links)), [])

    is_priced = options.distance_factor or model.settings.factors.get("distance_factor")
    per_mile = any(x.cost_per_mile for x in model.classes)
    is_priced = is_priced or per_mile or any(x.traits.get("distance_factor") for x in model.classes)
    is_mixed = bool(by_speed.any())
    lengths = lengths_of(links, drawing, are_needed=bool(is_mixed or is_priced))
    if per_mile and lengths.figure and not lengths.unit:
        ask_for_unit(links, lengths.figure, "classes pay by the mile.", list(KM_PER_LENGTH))
    values, is_converted = times.values, is_mixed or options.time_unit or not model.dialect.is_plain
    if is_converted and not by_speed.all():
        if not unit and model.dialect.is_plain and is_mixed:
            ask_for_time_unit(links, times.title, "some links' times come from their speeds")
        if unit not in (None, "min"):
            links.reading.converted["free_flow_time"] = "in minutes"
        values = time_in("min", values, unit or "min")
    links.state(times, unit or ("min" if is_converted else ""))
    if is_mixed:
        values = np.where(by_speed, _minutes(links, lengths, by_type, by_speed), values)
    elif lengths.unit:
        links.explain("Units", f"lengths in {lengths.unit}, by {lengths.evidence} (--length-unit)")
    links.state(lengths.figure, lengths.unit or "")
    basis = f"{times.title}, or length / speed on {counted(by_speed.sum(), 'link')}"
    basis = "length / speed" if by_speed.all() else basis if is_mixed else times.title
    basis += ", in minutes" if is_converted else ""
    links.explain("Time", f"{basis} (--time-from, --time-unit)", is_routine=not is_converted)
    if lengths.figure and (is_blank := np.isnan(lengths.figure.values) & links.is_usable).any():
        with links.reading.attempt("Blank length"):
            raise InputError(
                f"{links.where(is_blank)}: there is no length, though other links have one, so "
                "distances would be too short. Fill it in, or give --column length= to use none."
            )
    return {
        "free_flow_time": values,
        "length": lengths.figure.filled(0.0),
        "time_unit": "min" if is_converted else unit,
        "length_unit": lengths.unit,
    }


def ask_for_time_unit(links: Links, title: str, why: str) -> None:
    text = f"{links.columns.name}: {why}. Which is the unit of {title}?"
    values = links.figure("free_flow_time", peek=True).values
    answers = (answer("", time_unit=unit) for unit in SECONDS_PER_TIME)
    links.reading.ask("unit", "time", text, answers, values=values)


def _ask_for_times(links: Links, has_lengths: bool, has_speeds: bool) -> None:
    columns, options = links.columns, links.reading.options
    if options.time_from == "speed" or (has_speeds and not has_lengths):
        for role in ("length", "speed"):
            if not (has_lengths if role == "length" else has_speeds):
                columns.ask_for(role, advice="Or name the times, as --column free_flow_time=TITLE.")
        return
    more = period_answers(columns, "free_flow_time") + period_answers(columns, "speed")
    speeds = (x for x in columns.offers("speed") if has_lengths or "speed" in x.title.lower())
    more += [attrs.evolve(x, title="") for x in speeds]
    more += types_beside(links)
    advice = "A length and a speed will do too, or --default-speed, or --link-types."
    columns.ask_for("free_flow_time", advice=advice, more=more)


def _compared_with_speeds(
    links: Links, times: Figure, unit: str | None, by_speed: BoolArray
) -> tuple[str | None, BoolArray]:
    """The times' unit, if they agree with length / speed in it. Otherwise that is asked."""
    options = links.reading.options
    if not ("speed" in links.columns and "length" in links.columns):
        return unit, by_speed
    lengths, (speeds, own_kmh) = links.figure("length", peek=True), _speeds(links, peek=True)
    both = links.is_usable & (lengths.values > 0) & (speeds.values > 0) & ~np.isnan(times.values)
    if not both.any():
        return unit, by_speed
    length_unit = options.length_unit or links.unit_of(lengths, "length")
    speed_unit = options.speed_unit or links.unit_of(speeds, "speed")
    agreeing: dict[str, BoolArray] = {}
    for each in itertools.product(
        [unit] if unit else SECONDS_PER_TIME,
        [length_unit] if length_unit else KM_PER_LENGTH,
        [speed_unit] if speed_unit else KMH_PER_SPEED,
    ):
        kmh = np.where(own_kmh > 0, own_kmh, speeds.values * KMH_PER_SPEED[each[2]])[both]
        minutes = 60 * lengths.values[both] * KM_PER_LENGTH[each[1]] / kmh
        agrees = np.isclose(time_in("min", times.values[both], each[0]), minutes, *_ROUNDING)
        agreeing[each[0]] = max(agreeing.get(each[0], agrees), agrees, key=np.sum)
    if agreeing[unit or "min"].all():
        return unit or ("min" if by_speed.any() else None), by_speed
    differs = np.zeros(len(links), bool)
    differs[both] = ~agreeing[unit or "min"]
    answers = [answer(f"{lengths.title} / {speeds.title}", time_from="speed")]
    for units in [{}] if unit else [{"time_unit": x} for x in SECONDS_PER_TIME]:
        answers.append(answer(times.title, columns=times.naming("free_flow_time"), **units))
    text = (
        f"{links.where(differs)}: {times.title} is not {lengths.title} / {speeds.title}. Which "
        "gives the free-flow time?"
    )
    facts = {
        "times": times,
        "speeds": speeds,
        "agreeing": [x for x in agreeing if agreeing[x].all()],
    }
    links.reading.ask("source", "time", text, answers, **facts)
    return unit, np.ones(len(links), bool)


def _speeds(links: Links, *, peek: bool = False) -> tuple[Figure, FloatArray]:
    """Also the speeds in km/h of the cells that name their own unit, such as "30 mph"."""
    table, words, scales = links.columns.table, {}, {}
    for column in links.columns.all("speed"):
        if table.matches(column.at, "[A-Za-z]$").any():
            for match in filter(None, map(_WITH_UNIT.fullmatch, table.distinct(column.at)[0])):
                if unit := SPEEDS.get(key_of(match[2])):
                    words[match[0].lower()] = match[1]
                    scales[match[0].lower()] = str(
                        KMH_PER_SPEED[unit] * float(match[1].replace(",", "."))
                    )
    speeds = links.figure("speed", words=words, peek=peek)
    if words:
        plain = links.figure("speed", words=dict.fromkeys(words, "0"), peek=peek).values
        return speeds, np.where(
            plain == 0, links.figure("speed", words=scales, peek=peek).values, np.nan
        )
    # osm2gmns may copy the number of "35 mph" into a column that is otherwise km/h.
    posted = links.columns.words("free_speed_raw", _miles_an_hour)[links.rows].astype(float)
    return speeds, np.where(posted == speeds.values, posted * KMH_PER_SPEED["mph"], np.nan)


def _miles_an_hour(cell: str) -> float:
    return float(match[1]) if (match := re.fullmatch(r"(\d+) ?mph", cell)) else np.nan


def _minutes(links: Links, lengths: Lengths, by_type: Figure, needed: BoolArray) -> FloatArray:
    options, (speeds, own_kmh) = links.reading.options, _speeds(links)
    is_lacking = ~(speeds.values > 0)
    if by_type.said("unit"):
        own_kmh = np.where(
            is_lacking, by_type.values * KMH_PER_SPEED[by_type.said("unit")], own_kmh
        )
    values = np.where(is_lacking, by_type.filled(options.default_speed or np.nan), speeds.values)
    needed = needed & links.is_usable
    if (is_lost := needed & ~(values > 0)).any():
        fault = f"{links.where(is_lost)}: there is neither a time nor a speed above 0."
        remedy = "Fill one in, or give --default-speed, or a speed for its type in --link-types."
        links.reading.errors.append(Finding("No speed", int(is_lost.sum()), (fault,), remedy))
        values, needed = np.where(is_lost, 1.0, values), needed & ~is_lost
    unit, length_unit = options.speed_unit or links.unit_of(speeds, "speed"), lengths.unit
    if not length_unit and lengths.is_long and not unit and not (own_kmh[needed] > 0).any():
        length_unit = "km"  # or miles, which give the same times with their own speeds
    elif not length_unit:
        text = f"the times come from {lengths.figure.title} / speed."
        ask_for_unit(
            links, lengths.figure, text, list(KM_PER_LENGTH), speed_unit=unit, speeds=values
        )
    if lengths.figure.columns:  # and so not measured
        unit = unit or LONG_UNITS.get(length_unit or "")
    if not unit and not (own_kmh[needed] > 0).all():
        text = f"{links.columns.name}: which is the unit of {speeds.title or 'the speeds'}?"
        answers = (answer("", speed_unit=x) for x in KMH_PER_SPEED)
        links.reading.ask("unit", "speed", text, answers, values=values)
    links.state(speeds, unit or "")
    own = (
        f", or their own unit on {counted(count, 'link')}" if (count := np.sum(own_kmh > 0)) else ""
    )
    units = f"lengths in {lengths.unit}, by {lengths.evidence}; speeds in {unit}{own}"
    units = units if lengths.unit else "km and km/h, or miles and mph, by the geometry"
    links.explain("Units", f"{units} (--length-unit, --speed-unit)")
    kmh = np.where(
        own_kmh > 0, own_kmh, np.where(values > 0, values, np.nan) * KMH_PER_SPEED[unit or "kmh"]
    )
    # In this order, miles over mph lose nothing to the conversion.
    return np.asarray(60 * lengths.figure.values / (kmh / KM_PER_LENGTH[length_unit or "km"]))
