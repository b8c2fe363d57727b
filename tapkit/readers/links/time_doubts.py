"""Whether the times came from the column that was meant."""

import itertools
import re
from collections.abc import Iterator

import numpy as np

from tapkit.arrays import BoolArray
from tapkit.readers.links.columns import common_role, untimed_positions
from tapkit.readers.links.rows import Links
from tapkit.tables.sheets import column_flag

_FREE = re.compile("free|ff|t0|limit|max", re.IGNORECASE)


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
            f"{links.table.name}: {links.title(time_role)} is 0 on every link. Fill it in, or take "
            "the times from lengths and speeds, with --time-from speed."
        )


def _doubt_congested(role: str, counts: BoolArray, links: Links) -> None:
    """A loaded network has a time_pm or an AB_TIME too, which is a result."""
    if not (counts.any() and (read := dict(_unlabelled_sources(role, counts, links)))):
        return
    taken = np.any(list(read.values()), axis=0)
    has_choice = role != "speed" and "length" in links and not links.reading.options.time_from
    if beaten := _free_flowing(role, taken, links):
        flags = " ".join(itertools.starmap(column_flag, beaten.items()))
    elif has_choice and role in links.picked:
        beaten, flags = _free_flowing("speed", taken, links), "--time-from speed"
    if beaten:
        links.reading.warn(
            f"{links.table.name}: the figures of {' and '.join(sorted(read))} are taken as "
            f"free-flowing, and win over {' and '.join(beaten.values())}. If they are congested, "
            f"give {flags}."
        )


def _unlabelled_sources(
    role: str, counts: BoolArray, links: Links
) -> Iterator[tuple[str, BoolArray]]:
    """The titles that neither say they flow freely nor were named, with the links they serve."""
    named, unserved = links.named(role), counts
    for column, wanted in reversed([*links.sides(role)]):
        served = unserved & wanted & ~np.isnan(links.table.peek_numbers(column)[links.rows])
        unserved = unserved & ~served
        title = links.table.title(column)
        if served.any() and column not in named and not _FREE.search(title):
            yield title, served


def _free_flowing(role: str, among: BoolArray, links: Links) -> dict[str, str]:
    """By role, the usual titles that say they flow freely, and have a figure for such a link."""
    table = links.table
    return {
        column: table.title(at)
        for column, at in untimed_positions(table.titles, links.dialect, links.reading).items()
        if common_role(column) == role
        and _FREE.search(table.title(at))
        and (among & links.served_by(column) & (links.spread(table.texts(at)) != "")).any()
    }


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
