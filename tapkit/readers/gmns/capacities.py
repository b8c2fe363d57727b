"""Capacities for the whole link and the whole period."""

import numpy as np

from tapkit.arrays import FloatArray
from tapkit.errors import counted
from tapkit.readers.gmns.settings import FolderSettings
from tapkit.readers.reading import Reading
from tapkit.tables.table import Table

_MOST_PER_LANE = 2_600  # vehicles an hour


def capacities(links: Table, settings: FolderSettings, reading: Reading) -> FloatArray:
    options = reading.options
    stated, lanes = links.numbers("capacity"), links.numbers("lanes")
    terms = ["capacity"]
    if options.default_capacity and (lacking := np.isnan(stated) | (stated == 0)).any():
        stated = np.where(lacking, options.default_capacity, stated)
        terms = [f"capacity ({options.default_capacity:g} on {counted(lacking.sum(), 'link')})"]
    capacity = stated
    if options.capacity_per != "link" and "lanes" in links:
        uncounted = np.isnan(lanes) | (lanes == 0)
        capacity = capacity * np.where(uncounted, 1.0, lanes)
        terms.append(
            "lanes"
            + (f" (1 on {counted(uncounted.sum(), 'link')} with none)" if uncounted.any() else "")
        )
    if (
        hours := settings.hours if options.period_hours is None else options.period_hours
    ) is not None:
        capacity = capacity * hours
        terms.append(f"{hours:g} h")
    if options.plf is not None or "vdf_plf" in links:
        capacity = capacity * (
            links.numbers("vdf_plf", 1.0) if options.plf is None else options.plf
        )
        terms.append("vdf_plf" if options.plf is None else f"plf {options.plf:g}")

    whole = links.numbers("vdf_cap1")
    has_whole = ~np.isnan(whole) & (options.capacity_per is None)
    rule = " × ".join(terms)
    if has_whole.any():
        rule = f"{links.title('vdf_cap1')} as it is" + ("" if has_whole.all() else f", else {rule}")
    reading.chosen["Capacity"] = f"{rule} (--capacity-per, --period-hours, --plf)"
    reading.hints["Blank capacity"] = reading.hints["Zero capacities"] = (
        "Or give --default-capacity."
    )
    if options.capacity_per is None and _looks_per_link(stated[~has_whole], lanes[~has_whole]):
        reading.note(
            "Capacities are read per lane, as the GMNS spec has them, but they grow with the lanes "
            "and may be per link. If they are, give --capacity-per link."
        )
    return np.where(has_whole, whole, capacity)


def _looks_per_link(stated: FloatArray, lanes: FloatArray) -> bool:
    wide = (lanes > 1) & (stated > 0)
    return bool(
        wide.any()
        and np.median(stated[wide]) > _MOST_PER_LANE >= np.median(stated[wide] / lanes[wide])
    )
