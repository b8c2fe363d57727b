"""A result's flows beside counts."""

from collections.abc import Iterable, Sequence

import attrs
import numpy as np

from tapkit.arrays import AnyArray, FloatArray
from tapkit.errors import InputError
from tapkit.model.columns import columns_named, groups_of
from tapkit.model.counts import Counts
from tapkit.model.network import LINK_IDS
from tapkit.results.count_statistics import CountSummary, Fit, fit_of, geh
from tapkit.results.frames import Columns
from tapkit.results.records import to_data
from tapkit.results.result import Result

_VOLUMES = (0, 250, 500, 1_000, 2_500, 5_000, 10_000, 25_000, 50_000)  # where groups start
_PRELOAD = "The modelled flows leave out the preload. Take those vehicles off the counts too."


def with_counts(
    result: Result, counts: Counts, by: Sequence[str] = (), notes: Iterable[str] = ()
) -> Result:
    """In place of any earlier counts."""
    record, links = result.record, result.links
    if by and not result.link_attributes:
        raise InputError("This result does not have the links' own columns. Solve it again.")
    sites = counts.rows_in(result.link_attributes | links, [each.name for each in record.classes])
    modelled = _modelled(result, counts, sites)
    known_hours = counts.hours or record.units.period_hours or None
    hours = known_hours or 1

    def fits(column: AnyArray) -> dict[str, Fit]:
        values, groups = groups_of(column)
        return {
            value: fit_of(modelled[groups == at], counts.count[groups == at], hours)
            for at, value in enumerate(values)
        }

    firsts, volumes = [rows[0] for rows in sites], np.searchsorted(_VOLUMES, counts.count, "right")
    summary = CountSummary(
        **attrs.asdict(fit_of(modelled, counts.count, hours)),
        hours=known_hours,
        by_volume={_volume_label(int(group) - 1): x for group, x in fits(volumes).items()},
        by_class=fits(np.strings.lower(counts.vehicle_class)) if any(counts.vehicle_class) else {},
        by={x: fits(y[firsts]) for x, y in columns_named(result.link_attributes, by).items()},
        screenlines={name: x for name, x in fits(_screenlines(counts)).items() if name},
        notes=[*notes, *([_PRELOAD] if record.problem.preloaded_links else [])],
    )
    table = {
        **_ids_of(sites, links),
        "class": counts.vehicle_class,
        "screenline": counts.screenline,
        "count": counts.count,
        "modelled": modelled,
        "difference": modelled - counts.count,
        "geh": geh(modelled, counts.count, hours),
    }
    return attrs.evolve(
        result, summary={**result.summary, "counts": to_data(summary)}, counts=table
    )


def _modelled(result: Result, counts: Counts, sites: list[list[int]]) -> FloatArray:
    """In vehicles, as they are counted."""
    columns = {name.lower(): result.links[name] for name in result.record.flow_columns}
    everyone = np.sum(list(columns.values()), axis=0)
    flows = (columns.get(f"flow_{name.lower()}", everyone) for name in counts.vehicle_class)
    return np.array([each[rows].sum() for each, rows in zip(flows, sites, strict=True)])


def _screenlines(counts: Counts) -> AnyArray:
    """Each class has its own, or its vehicles would be added to those of all classes."""
    pairs = zip(counts.screenline, np.strings.lower(counts.vehicle_class), strict=True)
    return np.array([f"{line}, {name}" if line and name else line for line, name in pairs], str)


def _ids_of(sites: list[list[int]], links: Columns) -> Columns:
    """A site whose links share neither an id nor their nodes lists its ids, as in 12+13."""
    ids, tails, heads = (_shared(links[name], sites) for name in LINK_IDS)
    listed = ["+".join(dict.fromkeys(links["link_id"][rows].astype(str))) for rows in sites]
    ids = np.where((tails == "") | (heads == ""), listed, ids)
    return dict(zip(LINK_IDS, (ids, tails, heads), strict=True))


def _shared(column: AnyArray, sites: list[list[int]]) -> AnyArray:
    """Blank where a site's links differ in it."""
    values = ({str(column[row]) for row in rows} for rows in sites)
    return np.array([each.pop() if len(each) == 1 else "" for each in values], dtype=str)


def _volume_label(group: int) -> str:
    low, *high = _VOLUMES[group : group + 2]
    return f"{low:,} to under {high[0]:,}" if high else f"{low:,} or more"
