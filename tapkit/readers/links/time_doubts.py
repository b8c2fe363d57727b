"""Whether the times came from the column that was meant."""

import itertools
import re
from collections.abc import Iterator, Mapping

import numpy as np

from tapkit.arrays import BoolArray
from tapkit.readers.links.columns import common_role, is_titled_for, untimed_positions
from tapkit.readers.links.rows import Links
from tapkit.tables.sheets import column_flag

_FREE = re.compile("free|ff|t0|limit|max", re.IGNORECASE)
_NOT_ZERO = re.compile("[1-9]")  # a column that is not read need not hold numbers


def doubt_sources(time_role: str, by_speed: BoolArray, links: Links) -> None:
    """On the links `by_speed`, the time is from the length and the speed."""
    options = links.reading.options
    _doubt_congested("speed", by_speed, links)
    if options.time_from == "speed":
        return
    _doubt_congested(time_role, ~by_speed, links)
    if not (by_speed.all() or options.time_from):
        _doubt_picked_speed(time_role, links)
    if time_role == "free_flow_time":
        _doubt_named_travel_times(links)
    if not links.numbers(time_role).any():
        links.reading.warn(
            f"{links.table.name}: every link's time is 0. Fill in {links.title(time_role)}, or "
            "give lengths, speeds and --time-from speed."
        )


def _doubt_congested(role: str, among: BoolArray, links: Links) -> None:
    """A loaded network has a time_pm or an AB_TIME too, which is a result."""
    if not (among.any() and (sources := dict(_unlabelled_sources(role, among, links)))):
        return
    if beaten := _beaten_free_columns(role, sources, links):
        flags = " ".join(itertools.starmap(column_flag, beaten.items()))
    elif role != "speed" and _may_take_speeds(links):
        period = links.settings.period
        sources = {x: sources[x] for x in sources if is_titled_for(links.table.title(x), period)}
        beaten = _beaten_free_columns("speed", sources, links) if sources else {}
        flags = "--time-from speed"
    if beaten:
        read = " and ".join(map(links.table.title, sorted(sources)))
        links.reading.warn(
            f"{links.table.name}: the figures of {read} are taken as free-flowing, and win over "
            f"{' and '.join(beaten.values())}. If they are congested, give {flags}."
        )


def _may_take_speeds(links: Links) -> bool:
    has_lengths = links.is_filled("length") or links.is_filled("geometry")
    return has_lengths and not links.reading.options.time_from


def _unlabelled_sources(
    role: str, among: BoolArray, links: Links
) -> Iterator[tuple[str, BoolArray]]:
    """The columns that neither say they flow freely nor were named, with the links they serve."""
    table, named = links.table, links.named(role)
    for column, wanted in reversed([*links.sides(role)]):
        served = among & wanted & ~np.isnan(table.peek_numbers(column)[links.rows])
        among = among & ~served
        if served.any() and column not in named and not _FREE.search(table.title(column)):
            yield column, served


def _beaten_free_columns(
    role: str, sources: Mapping[str, BoolArray], links: Links
) -> dict[str, str]:
    """By role, the titles that say they flow freely, and have other figures than the sources."""
    table, beaten = links.table, {}
    untimed = untimed_positions(table.titles, links.dialect, links.reading)
    for column, at in (*untimed.items(), *table.found.items()):
        if common_role(column) == role and _FREE.search(table.title(at)):
            winners = np.select(list(sources.values()), [links.cells(x) for x in sources], "")
            cells = links.cells(at)
            others = cells[links.served_by(column) & (winners != "") & (cells != winners)]
            if any(map(_NOT_ZERO.search, others)):
                beaten[column] = table.title(at)
    return beaten


def _doubt_picked_speed(time_role: str, links: Links) -> None:
    if "speed" in links.picked and time_role not in links.picked:
        links.reading.warn(
            f"{links.table.name}: a time in {links.title(time_role)} wins over "
            f"{links.title('speed')}. To take all times from the lengths and speeds, give "
            "--time-from speed."
        )


def _doubt_named_travel_times(links: Links) -> None:
    table = links.table
    for column in (x for x in links.named("travel_time") if table.position(x) not in table.uses):
        title = table.title(column)
        flag = column_flag(column.replace("travel_time", "free_flow_time"), title)
        links.reading.warn(
            f"{table.name}: the times are from {links.title('free_flow_time')}, not {title}. "
            f"If that should count, give {flag}."
        )
