"""Nothing is dropped in silence: each column, layer and file is used, kept, or named as unread."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from tapkit.errors import InputError, suggest
from tapkit.readers.find import entries_matching
from tapkit.readers.influence import suggested_role
from tapkit.readers.period_names import (
    doubt_chosen_titles,
    doubt_passed_over,
    doubt_table_name,
    is_for_another_period,
)
from tapkit.readers.reading import Opened, Reading
from tapkit.readers.roles import LINKS, PAIRS
from tapkit.readers.sources import USUAL_NAMES, with_period
from tapkit.readers.trip_columns import is_another_measure
from tapkit.results.checked import ColumnUse
from tapkit.tables.layout import SIDES
from tapkit.tables.sheets import column_flag
from tapkit.tables.table import Table
from tapkit.tables.titles import normalised, words_of

_KEPT, _UNREAD = "kept as your own", "not read"
_FOR_TURNS = "To apply it, give --turns, or name it in a scenario."
# Files and layers that other tools would take into account, each with a way to apply it.
_INFLUENTIAL = {
    "turns?|turn_\\w+": _FOR_TURNS,
    "movement": "To apply it, give --movements, and no --turns.",
    "mode_type|agent_type|demand_file_list": "For its classes, write a scenario.",
    r"segment\w*|lanes?|\w+_tod|link_type|settings|config|use_group|signal\w*|\w*tolls?": "",
}
_TABLE_FILE = r"[^.]*\.(csv|tsv|ya?ml|tntp|parquet|xlsx|shp|gpkg)(\.gz)?"
_MOST_NAMES = 30
# The cells that change nothing, for the roles where that is not a 0.
_WITHOUT_EFFECT: dict[str, set[str]] = {"lanes": {"1"}, "direction": set(), "allowed_uses": set()}


def account_for_columns(reading: Reading, *, is_finished: bool) -> list[ColumnUse]:
    """Where an error cut the reading short, a column that has a role was yet to be used."""
    uses: list[ColumnUse] = []
    doubt_chosen_titles(reading)
    doubt_passed_over(reading)
    for opened in reading.opened:
        for role in () if is_finished else opened.table.found:
            opened.table.use(role)
        for doubt in opened.table.doubts:
            reading.warn(doubt)
        # Nodes have no period, and the demand's reader does this, since it knows the class.
        if opened.layout.kind not in ("node", "demand"):
            doubt_table_name(opened.table, reading)
        uses += _account(opened, reading)
    return uses


def require_chosen_columns(reading: Reading) -> None:
    """Each title that the user gave must be in some table that has that role."""
    for role, title in reading.options.columns.items():
        tables = [each for each in reading.opened if role in each.layout.names]
        if title and not any(role in x.layout.chosen_among(x.table.titles) for x in tables):
            where = " or ".join(dict.fromkeys(each.table.name for each in tables))
            spare = list(dict.fromkeys(x for each in tables for x in each.table.titles if x))
            fault = f"{where} has no column '{title}'. {suggest(title, spare)}"
            raise InputError(
                f"{column_flag(role, title)}: {fault if tables else 'no table has that role.'}"
            )


def _account(opened: Opened, reading: Reading) -> Iterator[ColumnUse]:
    table, is_links, routine = opened.table, opened.layout.kind == "link", []
    for at, title in enumerate(table.titles):
        if not (title or table.is_filled(at)):
            continue
        title = title or f"column {at + 1}"
        if use := table.uses.get(at):
            yield ColumnUse(table.name, title, use.role, use.unit)
            continue
        excuse = table.excuses.get(at, _KEPT if is_links else _UNREAD)
        yield ColumnUse(table.name, title, excuse, "")
        is_inert = normalised(title) in opened.inert
        if at in table.excuses or (is_links and is_inert):
            continue
        role, named = _suspected_role(title, at, opened)
        is_inert = is_inert or (role == "trips" and is_another_measure(title))
        if role is None or is_inert or _cannot_matter(table, at, role, reading):
            routine.append(title)
        else:
            reading.warn(
                f"{table.name}: the column {named} is not used, though it looks as if it would "
                f"change the flows.{_advice(role, title, table, reading)}"
            )
    if routine:
        fate = "kept with the results, and otherwise ignored" if is_links else "ignored"
        reading.routine.append(f"{table.name}: these columns are {fate}: {', '.join(routine)}.")


def _suspected_role(title: str, at: int, opened: Opened) -> tuple[str | None, str]:
    """By its title, or else by a second header above it. Also how to name the column."""
    table, kind = opened.table, opened.layout.kind
    role = "lanes" if _is_lanes(title, table) else suggested_role(title, kind)
    headers = (row for row in table.labels if 2 * sum(map(bool, row)) > len(table.titles))
    for label in (row[at] for row in headers if role is None and at < len(row)):
        if (labelled := suggested_role(label, kind)) is not None:
            return labelled, f"{title}, below '{label}',"
    return role, title


def _is_lanes(title: str, table: Table) -> bool:
    return any(table.title(role) == title for role in table.found if role.startswith("lanes"))


def _cannot_matter(table: Table, at: int, role: str, reading: Reading) -> bool:
    """It is empty, repeats a column that is used, or is for a role that an option has settled."""
    cells = {cell.removesuffix(".0") for cell in set(table.texts(at)) if cell}
    named = reading.options.columns.keys() & {role, _with_side(role, table.title(at))}
    is_settled = named and role != "lanes"
    if is_settled or is_for_another_period(table.title(at), table, reading):
        return True
    if cells <= _WITHOUT_EFFECT.get(role, {"0"}):
        return True
    twins = (x for x, use in table.uses.items() if use.role == role)
    return any(np.array_equal(table.columns[at], table.columns[twin]) for twin in twins)


def _advice(role: str, title: str, table: Table, reading: Reading) -> str:
    words = words_of(title)
    if "origin" in table and "period" in words:
        return "" if "period" in table else _period_advice(title, reading)
    if "origin" in table and {"class", "mode"} & set(words):
        flag = column_flag("class", title)
        return f" Rows are read by class where a scenario lists the classes and {flag} is given."
    is_of_periods = {"period", "tod"} & set(words) or normalised(title) == "timeofday"
    if not role and "from_node_id" in table and is_of_periods:
        return " If a link has a row for each period, keep only one period's rows."
    if _is_lanes(title, table):
        return " If the capacity is for one lane, give --capacity-per lane."
    if role == "direction" and not {"dir", "direction"} & set(words):
        # Its yes may mean one way or both, so a flag could read it upside down.
        return " If it should count, write it as a column direction: 0 for both ways, 1 for one."
    if role == "allowed_uses" and not any(x.startswith(("use", "mode", "allow")) for x in words):
        return " If it should count, write a column allowed_uses, with 'closed' on closed links."
    flag = column_flag(_with_side(role, title), title)
    return f" If it should count, give {flag}." if role else ""


def _with_side(role: str, title: str) -> str:
    side = next((x for x in SIDES if x in words_of(title)), None)
    return f"{role}_{side}" if side and role in LINKS.sided else role


def _period_advice(title: str, reading: Reading) -> str:
    flags = [] if reading.options.period else ["--period NAME"]
    if not (flags and normalised(title) in map(normalised, PAIRS.names["period"])):
        flags.append(column_flag("period", title))
    return f" To read the rows of one period, give {' '.join(flags)}."


def account_for_files(folder: Path | None, reading: Reading, *, is_model_folder: bool) -> None:
    """Beside a network that was named by itself, only files that would matter are the model's."""
    for file, layers in reading.unread_layers.items():
        routine = [x for x in layers if not _warn_of(f"{file}:{x}", x, reading)]
        _list(f"{file}: these layers are not read", routine, reading)
    if folder is None:
        return
    read = {path.resolve() for path in reading.files}
    entries, routine = entries_matching(folder, ".*"), []
    for path in (x for x in entries if x.is_file() and x.resolve() not in read):
        is_table = re.fullmatch(_TABLE_FILE, path.name.lower())
        if not (is_table and _warn_of(str(path), path.name.partition(".")[0], reading)):
            routine.append(path.name)
    if is_model_folder:
        inner = (x for x in entries if x.is_dir() and not _is_result(x))
        routine += [x.name + os.sep for x in inner if x.resolve() not in {y.parent for y in read}]
        _list(f"These files in {folder}{os.sep} are not read", routine, reading)


def _is_result(folder: Path) -> bool:
    return os.path.lexists(folder / "report.html")


def _warn_of(place: str, stem: str, reading: Reading) -> bool:
    """Return whether it is worth a warning."""
    period = reading.period_name
    if period and re.fullmatch(with_period(USUAL_NAMES["link"], period), stem.lower()):
        reading.warn(f"{place} is ignored. To read it, name it as the network.")
        return True
    needs_no_turns = reading.options.turns is not None or stem == "turn_flows"  # a result's table
    for pattern, advice in _INFLUENTIAL.items():
        if re.fullmatch(pattern, stem.lower()):
            if advice == _FOR_TURNS and needs_no_turns:
                return False
            reading.warn(f"{place} is ignored. {advice}".strip())
            return True
    return False


def _list(what: str, names: list[str], reading: Reading) -> None:
    more = f", and {len(names) - _MOST_NAMES:,} more" if len(names) > _MOST_NAMES else ""
    if names:
        reading.routine.append(f"{what}: {', '.join(names[:_MOST_NAMES])}{more}.")
