"""A table of traffic counts."""

import unicodedata
from typing import Any

import attrs
import numpy as np

from tapkit.arrays import AnyArray, FloatArray
from tapkit.errors import InputError
from tapkit.model.counts import Counts
from tapkit.model.faults import Faults
from tapkit.model.network import LINK_IDS
from tapkit.readers import rows
from tapkit.readers.columns import Columns
from tapkit.readers.find import Finder
from tapkit.readers.layout import Layout
from tapkit.readers.places import open_sheet
from tapkit.readers.reading import Reading, answer
from tapkit.readers.roles import COUNTS, ENDS, HOURLY
from tapkit.tables.names import SIDES

_SITES = (("link_id",), ENDS, ("station",))
_MANY_ZEROS = 0.2


def read_counts(
    named: Any, reading: Reading, model_hours: float | None, *, is_alone: bool
) -> Counts:
    """A row gives a count for each of its columns that is not blank."""
    place = Finder(reading).named(named, "counts")
    # Beside a model, the user's titles for ids are the links', unless the counts have no others.
    layout = Layout("counts", COUNTS, place, reading, yielding=() if is_alone else LINK_IDS)
    sheet = open_sheet(place, "counts", reading)
    columns = rows.wanted_rows(Columns.read(layout, sheet, *(("count", *site) for site in _SITES)))
    if not any(all(map(columns.find, site)) for site in _SITES):
        columns.ask_for("link_id", advice="Both node ids, or a station, will do too.")
    if not any(columns.find("count", x, y) for x in SIDES for y in ("", *reading.classes)):
        columns.ask_for("count", more=rows.period_answers(columns, "count"))
    if any(topic.startswith(columns.name) for _, topic in reading.questions):
        reading.stop()
    is_counted = np.any([~np.isnan(x) for x in _values(columns).values()], axis=0)
    partial = sorted(set(columns.words("screenline")[~is_counted]) - {""})
    reading.note_unused("These screenlines leave out the links that have no count", partial)
    columns = columns.take(is_counted)
    rows.ask_about_mixed(columns, ("period", "year"), "all, each against the model's flow")
    roles = *LINK_IDS, "direction", "class", *(["station"] if "link_id" not in columns else [])
    if len(columns):
        keys = rows.numbered(*(columns.ids(role, may_be_blank=True) for role in roles))
        columns = rows.without_repeats(columns, keys, "site", "all, each against the model's flow")
    counts = _without_zeros(_melted(columns, model_hours), reading)
    if not len(counts):
        raise InputError(f"{columns.name}: no row has a count. Check the file, or its column.")
    faults = Faults(counts.describe)
    faults.require_amounts("count", counts.count)
    faults.raise_any()
    return counts


def _values(columns: Columns) -> dict[tuple[str, str], FloatArray]:
    """By direction and class. A count for both directions yields to those for each."""
    found = {}
    for name in ("", *columns.layout.classes):
        own = {side: columns.find("count", side, name) for side in (*SIDES, "")}
        for side, column in own.items():
            if column and column.name.side == side and bool(column.name.vehicles) == bool(name):
                found[side, name] = columns.numbers(column)
        if ("", name) in found:
            is_split = np.any(
                [~np.isnan(found.get((x, name), np.nan) + found["", name]) for x in SIDES], axis=0
            )
            found["", name] = np.where(is_split, np.nan, found["", name])
    return found


def _melted(columns: Columns, model_hours: float | None) -> Counts:
    values, options = _values(columns), columns.reading.options
    table = np.column_stack(list(values.values()))
    row, part = np.nonzero(~np.isnan(table))
    sides, classes = (np.array(each, str)[part] for each in zip(*values, strict=True))

    def texts(role: str) -> AnyArray:
        return columns.ids(role, may_be_blank=True).astype(str)[row]

    is_hourly = all(x.name.unit == HOURLY for x in columns.all("count"))
    hours, scale = options.count_hours or (1 if is_hourly else None), options.count_scale
    if hours and model_hours and hours != model_hours and scale is None:
        text = (
            f"{columns.name}: the counts cover {hours:g} h, and the model {model_hours:g} h. By "
            "what are they to be multiplied?"
        )
        answers = [answer("traffic is even over those hours", count_scale=model_hours / hours)]
        columns.reading.ask("counts", "hours", text, answers)
    station = columns.find("station")
    return Counts(
        **{role: texts(role) for role in LINK_IDS},
        direction=np.where(sides == "", texts("direction"), sides),
        station=texts("station"),
        station_title=station.title if station else "",
        vehicle_class=np.where(classes == "", texts("class"), classes),
        screenline=_in_one_spelling(texts("screenline")),
        count=table[row, part] * (1 if scale is None else scale),
        hours=model_hours or (hours if scale in (None, 1) else None),
        source=columns.table.source.take(row),
    )


def _without_zeros(counts: Counts, reading: Reading) -> Counts:
    zeros = int(np.sum(counts.count == 0))
    if zeros > max(_MANY_ZEROS * len(counts), 1) and not reading.options.zero_counts:
        first = counts.describe(int((counts.count == 0).argmax()))
        text = f"{first} is 0, as {zeros:,} of the {len(counts):,} are. What does that mean?"
        answers = [
            answer("", zero_counts="not-counted"),
            answer("no traffic", zero_counts="counted"),
        ]
        reading.ask("counts", "zeros", text, answers)
    if reading.options.zero_counts != "not-counted":
        return counts
    kept = counts.count != 0
    columns = {
        k: x[kept]
        for k, x in attrs.asdict(counts, recurse=False).items()
        if isinstance(x, np.ndarray)
    }
    return attrs.evolve(counts, **columns, source=counts.source and counts.source.take(kept))


def _in_one_spelling(names: AnyArray) -> AnyArray:
    first: dict[str, str] = {}
    keys = (unicodedata.normalize("NFKC", name).casefold() for name in names)
    return np.array(list(map(first.setdefault, keys, names)), str)
