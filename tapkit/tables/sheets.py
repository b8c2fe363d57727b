"""A sheet is rows of cells, among which a table's header is still to be found."""

import itertools
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import Protocol

import attrs

from tapkit.errors import InputError
from tapkit.model.faults import InputFile
from tapkit.tables.layout import Layout
from tapkit.tables.numbers import decimal_marks
from tapkit.tables.table import TEXT_ROLES, Table
from tapkit.tables.titles import names_another_period

TITLE_ROWS = 31  # 29 titles, the header, and the row that shows it to be one
_CANDIDATES = 5


@attrs.frozen
class Heading:
    """A row near the top that may be the header. In text, one separator has split it."""

    titles: list[str]
    separator: str
    line: int
    body_start: int
    full_rows: bool = False  # whether a row may not leave out its last cells


class Sheet(Protocol):
    @property
    def file(self) -> InputFile: ...

    def headings(self) -> Iterator[Heading]: ...

    def table_below(self, heading: Heading, found: Mapping[str, int]) -> Table: ...

    def error(self, line: int | None, message: str) -> InputError: ...


def find_heading(sheet: Sheet, fits: Callable[[Sequence[str]], bool]) -> Heading | None:
    """The first that fits, but a sentence only if nothing else does."""
    sentence = None
    for heading in (x for x in sheet.headings() if fits(x.titles)):
        if not is_sentence(heading, sheet):
            return heading
        sentence = sentence or heading
    return sentence


def is_sentence(heading: Heading, sheet: Sheet) -> bool:
    """It is split at spaces, and heads no numbers: none in a row as wide, or a shorter next one."""
    if heading.separator != " ":
        return False
    below = [x for x in sheet.headings() if x.line > heading.line]
    width = len(heading.titles)
    rows = (
        x.titles
        for x in below
        if x.separator == " "
        and (len(x.titles) == width or (len(x.titles) < width and x.line == below[0].line))
    )
    return not any(decimal_marks(cell) for row in rows for cell in row)


def rows_above(heading: Heading, sheet: Sheet) -> Iterator[Heading]:
    return itertools.takewhile(lambda x: x.line < heading.line, sheet.headings())


def has_layout(sheet: Sheet, layout: Layout) -> bool:
    return find_heading(sheet, layout.fits) is not None


def best_heading(sheet: Sheet, layout: Layout) -> Heading | None:
    """The first of those in which the most roles are found. Sentences come last."""

    def merit(heading: Heading) -> tuple[bool, int]:
        roles = len(layout.match(heading.titles))
        return roles > 0 and not is_sentence(heading, sheet), roles

    return max(sheet.headings(), key=merit, default=None)


def read_table(sheet: Sheet, layout: Layout, heading: Heading | None = None) -> Table:
    if not (heading := heading or find_heading(sheet, layout.fits)):
        raise missing_columns(sheet, layout, list(layout.required))
    contenders = layout.contenders(heading.titles)
    for role, places in contenders.items():
        title, *twins = (heading.titles[at] for at in places)
        if heading.titles.count(title) > 1:
            raise sheet.error(heading.line, f"two columns are named {title}. Keep one.")
        if twins:
            raise sheet.error(
                heading.line,
                f"{title} and {twins[0]} could both be the column {role}. Keep one, or name "
                f"it, as in {column_flag(role, twins[0])}.",
            )
    return sheet.table_below(heading, {role: places[0] for role, places in contenders.items()})


def missing_columns(
    sheet: Sheet,
    layout: Layout,
    roles: Sequence[str],
    advice: str = "",
    heading: Heading | None = None,
    unfit: Collection[str] = (),
) -> InputError:
    """Some of these roles have no column in this heading, or else in the best one.

    The `unfit` titles are not offered for them.
    """
    header = f"A {layout.kind} file needs a header row with: {', '.join(roles)}."
    if not (best := heading or best_heading(sheet, layout)):
        return sheet.error(None, f"the file is empty, or holds no table. {header}")
    missing = [role for role in roles if role not in layout.match(best.titles)] or list(roles)
    below = (x for x in sheet.headings() if x.line > best.line and x.separator == best.separator)
    cells = dict(zip(best.titles, next(below, best).titles, strict=False))

    def candidates(role: str) -> list[str]:
        titles = layout.nearest(role, best.titles)
        nearest = [title for title in titles if not (title[0].isdigit() or title in unfit)]
        has_words = {x: bool(cells.get(x)) and not decimal_marks(cells[x]) for x in nearest}
        nearest.sort(key=lambda title: names_another_period(title, layout.period))
        return sorted(nearest, key=lambda title: has_words[title] and role not in TEXT_ROLES)

    if spare := candidates(missing[0]):
        flags, left = [], spare[:]
        for role in missing[: len(spare)]:
            left.remove(title := next(x for x in candidates(role) if x in left))
            flags.append(column_flag(role, title))
        header += (
            f" If it has them under other titles, name those, as in {' '.join(flags)}. "
            f"The nearest titles are: {', '.join(x[:40] for x in spare[:_CANDIDATES])}."
        )
    message = f"found no column for {', '.join(missing)}. {header} {advice}"
    return sheet.error(best.line or None, message.strip())


def column_flag(role: str, title: str) -> str:
    pair = f"{role}={' '.join(title.split())[:60]}"
    return f"--column {pair}" if pair.replace("=", "_").isidentifier() else f'--column "{pair}"'
