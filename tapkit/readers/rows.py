"""Which rows of a table count, where it holds several periods, years or modes."""

import re
from collections.abc import Collection, Iterable, Sequence

import numpy as np

from tapkit.arrays import AnyArray, BoolArray, IntArray
from tapkit.errors import InputError, suggest
from tapkit.model.columns import name_among
from tapkit.model.questions import Answer
from tapkit.readers.columns import Columns
from tapkit.readers.layout import Column, Layout
from tapkit.readers.offers import PERIODS
from tapkit.readers.reading import answer
from tapkit.tables.names import Name, Vocabulary, key_of

ALL, DISTINCT = "all", "distinct"

_MOST_VALUES = 12


def policy(layout: Layout) -> str | None:
    """What --rows says of the table as a whole."""
    key, value = layout.scoped("rows").get("", ("", None))
    if value not in (None, ALL, DISTINCT):
        raise InputError(f"--rows {key}={value}: give {ALL}, {DISTINCT}, or {key}.COLUMN=VALUE.")
    layout.reading.applied.add(("rows", key))
    return value


def picks(columns: Columns) -> dict[int, str]:
    """The values that the user wants, by the position of their column."""
    layout, titles, found = columns.layout, columns.table.titles, {}
    scoped = {title: x for title, x in layout.scoped("rows").items() if title}
    layout.reading.applied |= {("rows", key) for key, _ in scoped.values()}
    for wanted, values in ({**layout.place.where} | {k: x for k, (_, x) in scoped.items()}).items():
        if (title := name_among(titles, wanted)) is None:
            raise InputError(f"{columns.name} has no column '{wanted}'. {suggest(wanted, titles)}")
        found[titles.index(title)] = values
    return found


def wanted_rows(columns: Columns) -> Columns:
    """Those that the user picks, and those of the period."""
    picked, reading = picks(columns), columns.reading
    for at, values in picked.items():
        words = {as_word(x) for x in (values, *values.split(","))}
        if not (rows := _rows_with(columns, at, words)).any():
            raise InputError(
                f"{columns.name}: there is no row whose {columns.table.titles[at]} is {values}. It "
                f"has: {columns.table.sample(at)}."
            )
        columns = only(columns, Column(at, columns.table.titles[at], Name("rows")), rows)
    column = columns.find("period") if "period" in columns else None
    if not (column and reading.periods) or column.at in picked or policy(columns.layout) == ALL:
        return columns
    words = {*map(as_word, reading.periods), *columns.layout.vocabulary.period_keys}
    if (rows := _rows_with(columns, column.at, words)).any():
        columns.table.refuse(column.at, lambda x: not x, "Give every row its period.")
        return only(columns, column, rows)
    text = f"{columns.name}: no row has the period {reading.periods[0]}. Which rows are for it?"
    reading.ask("rows", _key(columns), text, row_answers(columns, [column.at], "all of them"))
    return columns


def only(columns: Columns, column: Column, rows: BoolArray) -> Columns:
    kept = columns.take(rows)
    kept.use(column)
    if not rows.all():
        values = f"whose {column.title} is {kept.table.sample(column.at)}"
        said = f"{rows.sum():,} of the {len(rows):,} in {columns.name}, {values}"
        topic = f"Rows of {_key(columns)}"
        earlier = columns.reading.chosen.get(topic)
        columns.reading.chosen[topic] = f"{earlier}; of those, {said}" if earlier else said
    return kept


def ask_about_mixed(columns: Columns, roles: Iterable[str], if_all: str) -> None:
    """Where a column with one of these roles has several values, and nothing picks."""
    found = (columns.find(role) for role in roles if role in columns)
    mixed = [
        x.at for x in found if x and x.at not in picks(columns) and values_in(columns, x.at)[1:]
    ]
    if mixed and policy(columns.layout) != ALL:
        titles = " and ".join(columns.table.titles[at] for at in mixed)
        text = f"{columns.name}: its rows differ in {titles}. Which are to be read?"
        columns.reading.ask("rows", _key(columns), text, row_answers(columns, mixed, if_all))


def without_repeats(
    columns: Columns, keys: IntArray, what: str, if_all: str, *, are_copies_usual: bool = False
) -> Columns:
    """Rows with one key are for the same thing. Other columns may tell them apart."""
    if (keys[1:] > keys[:-1]).all() or policy(columns.layout) == ALL:
        return columns
    _, firsts, same = np.unique(keys, return_index=True, return_inverse=True)
    if len(firsts) == len(keys):
        return columns
    table, earlier = columns.table, firsts[same]
    codes = [table.distinct(at)[1] for at in range(len(table.titles))]
    is_new = np.zeros(len(keys), bool)
    is_new[np.unique(numbered(*codes), return_index=True)[1]] = True
    if policy(columns.layout) == DISTINCT and not is_new.all():
        return without_repeats(columns.take(is_new), keys[is_new], what, if_all)
    roles = {x.at: columns.layout.roles[x.name.role] for x in columns.known}
    telling = [
        at
        for at, code in enumerate(codes)
        if (code != code[earlier]).any() and not (at in roles and roles[at].kind == "figure")
    ]
    if telling or not are_copies_usual:
        row = int((earlier != np.arange(len(keys))).argmax())
        differs = f", and differs in {table.titles[telling[0]]}" if telling else ""
        answers = row_answers(columns, telling, if_all)
        if not is_new.all():
            answers.append(
                answer("a row that repeats another is a slip", rows={_key(columns): DISTINCT})
            )
        text = f"{table.place(row)} is for the same {what} as {table.place(earlier[row])}{differs}."
        columns.reading.ask("rows", _key(columns), f"{text} Which rows are to be read?", answers)
    return columns


def period_answers(columns: Columns, role: str) -> list[Answer]:
    """Where no period is named, each of the usual ones that has a column for this role."""
    titles, roles = columns.table.titles, {role: columns.layout.roles[role]}
    classes = columns.layout.vocabulary.classes
    return [
        answer(f"the columns of {period.upper()}", period=period.upper())
        for period in (() if columns.reading.periods else PERIODS)
        if any(x and x.period for x in map(Vocabulary(roles, [period], classes).know, titles))
    ]


def numbered(*columns: AnyArray) -> IntArray:
    """A number for each row, which is the same for rows that are equal."""
    keys = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        values, codes = np.unique(column, return_inverse=True)
        keys = np.unique(keys * len(values) + codes, return_inverse=True)[1]
    return keys


def as_word(text: str) -> str:
    """Without regard to case and punctuation, or to how a whole number is written."""
    number = re.fullmatch(r"0*(\d+)(\.0*)?", text.strip())
    return number[1] if number else text if re.fullmatch(r"[-\d.]+", text) else key_of(text)


def _rows_with(columns: Columns, at: int, words: Collection[str]) -> BoolArray:
    return columns.table.mapped(at, lambda cell: as_word(cell) in words, bool)


def _key(columns: Columns) -> str:
    return columns.layout.vehicles or columns.layout.kind


def values_in(columns: Columns, at: int) -> list[str]:
    return list({as_word(x): x for x in columns.table.distinct(at)[0]}.values())


def row_answers(columns: Columns, positions: Sequence[int], if_all: str) -> list[Answer]:
    answers, period = [], columns.find("period")
    for at in (x for x in positions if len(values_in(columns, x)) <= _MOST_VALUES):
        title = columns.table.titles[at]
        for value in filter(None, values_in(columns, at)):
            if period and period.at == at and not columns.reading.periods:
                answers.append(answer(f"the model is for {value}", period=value))
            else:
                text = f"only those whose {title} is {value}"
                answers.append(answer(text, rows={f"{_key(columns)}.{title}": value}))
    return [*answers, answer(if_all, rows={_key(columns): ALL})]
