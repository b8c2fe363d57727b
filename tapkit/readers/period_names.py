"""Whether the name of a file, a layer or a column agrees with the period that it is read for."""

import re
from pathlib import Path

from tapkit.readers.reading import Reading
from tapkit.readers.sources import split_layer
from tapkit.tables.sheets import column_flag
from tapkit.tables.table import Table
from tapkit.tables.titles import (
    PERIODS,
    WHEN,
    bracketed,
    has_words,
    in_full,
    keys_of,
    names_another_period,
    normalised,
    other_periods,
    unbracketed,
)


def is_named_for(place: str, period: str) -> bool:
    """And for no other."""
    name = Path(place).name
    return has_words(name, period) and not any(has_words(name, x) for x in other_periods(period))


def doubt_name(place: str, reading: Reading, class_name: str | None = None) -> None:
    """A layer's name says more than its file's. A class's name, such as ev, is no period."""
    period = reading.period_name
    file, layer = split_layer(Path(place))
    names = [layer or ""] if has_words(layer or "", period) else [layer or "", file.name]
    if any(names_another_period(x, period, but=class_name or "") for x in names):
        _warn(place, reading)


def doubt_chosen_titles(reading: Reading) -> None:
    """One scenario's columns may be reused for another period. The word ev may be a class."""
    period = reading.period_name
    keys = {in_full(title) for opened in reading.opened for title in opened.table.titles}
    others = [x for x in other_periods(period) if x != "ev"]
    for role, title in reading.options.columns.items():
        key = in_full(title)
        twins = {key.replace(x, period.lower()) for x in others if x in key}  # PMCAP, for AMCAP
        if twins & keys or _says_another_period(title, period):
            _warn(column_flag(role, title), reading)


def _says_another_period(title: str, period: str) -> bool:
    """Hours such as 10am-3pm can rule out AM or PM, but not the periods around them."""
    timeless = re.sub(WHEN.pattern, " ", bracketed(title), flags=re.IGNORECASE)
    texts = [f"{unbracketed(title)} {timeless}"]
    if has_words(period, "am") or has_words(period, "pm"):
        texts.append(title)
    return any(names_another_period(text, period, but="ev") for text in texts)


def doubt_passed_over(reading: Reading) -> None:
    """Last of all, since a table that was passed over for one job may be read for another."""
    files = {path.resolve() for path in reading.files}
    for other, read in reading.passed_over:
        file, layer = split_layer(other)
        unread = reading.unread_layers.get(file, ())
        has_unread_part = layer in unread if layer else bool(unread)
        if has_unread_part or file.resolve() not in files:
            reading.warn(
                f"{other} is named for {reading.period_name}, but {read} is read. If it is the "
                "right table, give its path."
            )


def _warn(what: str, reading: Reading) -> None:
    period = reading.period_name
    reading.warn(f"{what} is named for another period than {period}. Check its figures.")


def doubt_table_name(table: Table, reading: Reading, class_name: str | None = None) -> None:
    """Unless its rows name their periods, or a column that is read names this one."""
    titles = map(table.title, table.uses)
    if not (table.is_filled("period") or any(has_words(x, reading.period_name) for x in titles)):
        doubt_name(table.name, reading, class_name)


def is_for_another_period(title: str, table: Table, reading: Reading) -> bool:
    """A column that is read differs only in its period: as cap_pm from cap_am, or by VDF number."""
    key, period = in_full(title), reading.period_name
    titles = list(map(table.title, table.uses))
    if re.search("tollev|evtoll", key) or ("toll" in key and has_words(title, "ev")):
        return False  # ev may be a class
    if not keys_of(title, period):  # its brackets name another
        return normalised(title) in map(normalised, titles)
    read = set(map(in_full, titles))
    if reading.options.period and (numbered := re.fullmatch(r"(vdf\D+)\d+", key)):
        return any(re.fullmatch(rf"{re.escape(numbered[1])}\d+", x) for x in read)
    others = set(other_periods(period))
    own = set(PERIODS) - others
    return any(key.replace(x, y) in read for x in others if x in key for y in own)
