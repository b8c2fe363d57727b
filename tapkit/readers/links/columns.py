"""Which columns of the links count, where several could give the same figure."""

import itertools
import re
from collections.abc import Collection, Sequence

import attrs

from tapkit.readers.dialects import Dialect
from tapkit.readers.draft import Period
from tapkit.readers.reading import Reading
from tapkit.readers.roles import ENDS
from tapkit.tables.layout import SIDES, Layout
from tapkit.tables.sheets import Heading, Sheet, column_flag
from tapkit.tables.table import Table
from tapkit.tables.titles import (
    has_words,
    in_full,
    is_bracketed_for,
    keys_of,
    normalised,
    unbracketed,
)

# These win over a role, unless its column was named, or is that of the period.
_RIVALS = {
    "capacity": ("vdf_cap",),
    "speed": ("vdf_free_speed_mph", "free_speed_raw"),
    "length": ("vdf_length_mi",),
    "alpha": ("conic_a",),
    "delay": ("vdf_type",),
}
_FOR_THE_PERIOD = "overridden by the period's column"


def named_period(reading: Reading) -> Period:
    name = reading.options.period or ""
    return Period(int(name) if re.fullmatch(r"[1-9]\d?", name) else 1, name)


def link_table(
    sheet: Sheet, heading: Heading, dialect: Dialect, period: Period, reading: Reading
) -> tuple[Table, Layout, set[str]]:
    """Also the roles whose column the user named, or has the period in its title."""
    layout = reading.with_choices(dialect.layout(period.number, period.name))
    untimed = untimed_positions(heading.titles, dialect, reading)
    timed = _timed_roles(heading.titles, layout, untimed.values())
    if period.name and not timed and period.name != "1":
        layout = reading.with_choices(dialect.layout())
        if period.number > 1 or not dialect.is_gmns or reading.options.period:
            reading.warn(
                f"{sheet.file.path}: no column is for the period {period.name}, as "
                f"capacity_{period.name} would be. The usual columns are read."
            )
    table = reading.table(sheet, layout, heading, dialect.inert)
    if not len(table):
        raise sheet.error(None, "the file holds no links. Give one row for each link.")
    if not table.found.keys() >= ENDS.keys():
        table.found = {role: at for role, at in table.found.items() if role not in ENDS}
    named = layout.chosen_among(table.titles)
    _set_usual_columns_aside(table, layout, named)
    _set_rivals_aside(table, named & table.found.keys(), named, "overridden by --column")
    if period.name:
        _set_rivals_aside(table, timed, timed | named, _FOR_THE_PERIOD)
        for role in timed & untimed.keys() & table.found.keys():
            if not table.has_blanks(role) and untimed[role] != table.found[role]:
                table.excuse(untimed[role], _FOR_THE_PERIOD)
        _doubt_hidden_figures(table, timed - named, reading)
    _doubt_cut_titles(table, layout, named, reading)
    _doubt_one_side_for_both(table, layout, reading)
    titled = {x for x in timed & table.found.keys() if is_titled_for(table.title(x), period)}
    return table, layout, {common_role(role) for role in titled | (named & table.found.keys())}


def is_titled_for(title: str, period: Period) -> bool:
    word = normalised(period.name)
    return bool(word) and word in in_full(title)


def common_role(role: str) -> str:
    return re.sub("_(ab|ba)$", "", role)


def untimed_positions(titles: Sequence[str], dialect: Dialect, reading: Reading) -> dict[str, int]:
    usual = reading.with_choices(dialect.layout(0))
    for_others = [title for title in titles if not keys_of(title, usual.period)]
    return attrs.evolve(usual, period="", passed_over=for_others).match(titles)


def _timed_roles(titles: Sequence[str], layout: Layout, untimed: Collection[int]) -> set[str]:
    """Those whose column is for the period, by its name or by its number."""
    return {
        role
        for role, at in layout.match(titles).items()
        if at not in untimed
        or is_bracketed_for(titles[at], layout.period)
        or (layout.period and has_words(unbracketed(titles[at]), layout.period))
    }


def _set_usual_columns_aside(table: Table, layout: Layout, named: set[str]) -> None:
    """Those that the user's titles replace may still say which ways a road runs."""
    usual = attrs.evolve(layout, chosen={}).match(table.titles)
    table.aside |= {x: usual[x] for x in named & usual.keys() if layout.chosen.get(x) != ""}


def _doubt_hidden_figures(table: Table, timed: set[str], reading: Reading) -> None:
    for role, side in itertools.product(sorted(timed & table.found.keys()), SIDES):
        if (sided := f"{role}_{side}") in table or sided not in table.aside:
            continue
        if table.is_filled(at := table.aside[sided]) and table.has_blanks(role):
            reading.warn(
                f"{table.name}: {table.title(role)} is read in place of {table.title(at)}, even "
                "where it is blank. Fill it in, or give the period a column for each direction."
            )


def _set_rivals_aside(table: Table, roles: set[str], kept: Collection[str], why: str) -> None:
    for role in roles:
        for rival in (*_RIVALS.get(common_role(role), ()), *(f"{role}_{side}" for side in SIDES)):
            if rival in table and rival not in kept:
                table.set_aside(rival, why)


def _doubt_cut_titles(table: Table, layout: Layout, named: set[str], reading: Reading) -> None:
    """free_flow_ may have been a time or a speed."""
    whole = layout.uncut(table.titles)
    for role, at in table.found.items():
        is_cut = normalised(whole[at]) != normalised(table.titles[at])
        if is_cut and role.startswith(tuple(layout.sided)) and role not in named:
            reading.warn(
                f"{table.name}: {table.titles[at]} is read as {whole[at]}, cut to ten letters. To "
                f"confirm that, give {column_flag(role, table.titles[at])}."
            )


def _doubt_one_side_for_both(table: Table, layout: Layout, reading: Reading) -> None:
    for role in (x for x in layout.sided if x in table and x in layout.chosen):
        title = table.title(role)
        common = re.sub(r"(?i)^(ab|ba)_?|_?(ab|ba)$", "", title)
        keys = set(map(normalised, table.titles))
        if common != title and any(
            keys >= {normalised(form.format(side)) for side in SIDES}
            for form in ("{}" + normalised(common), normalised(common) + "{}")
        ):
            reading.warn(
                f"{table.name}: {title} is read for both directions. To read each from its own "
                f"column, give {column_flag(role, common)}."
            )
