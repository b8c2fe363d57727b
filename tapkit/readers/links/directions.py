"""Which way each row runs. A two-way row makes two links, the reverse one second."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from tapkit.arrays import AnyArray, BoolArray, IntArray
from tapkit.errors import counted
from tapkit.model.geometry import line_of
from tapkit.readers.dialects import Dialect
from tapkit.readers.reading import Reading
from tapkit.readers.roles import NO, YES
from tapkit.tables.layout import SIDES
from tapkit.tables.sheets import column_flag
from tapkit.tables.table import Table

DIRECTION_ROLES = ("direction", "directed", "oneway")
_BOTH, _AS_DRAWN, _AGAINST = 0, 1, -1
_UNLESS_LISTED = 2  # both ways, unless another row is the reverse
_UNLIKE = 1.5  # times the length


def _codes(words_by_code: Mapping[int, str | set[str]]) -> dict[str, int]:
    return {
        word: code
        for code, words in words_by_code.items()
        for word in (words.split() if isinstance(words, str) else words)
    }


_DIRECTED = _codes({_AS_DRAWN: YES | {""}, _UNLESS_LISTED: NO})
_DIRECTION = _codes(
    {_BOTH: "0 0.0 b both", _AS_DRAWN: "1 1.0 +1 ft ab", _AGAINST: "-1 -1.0 tf ba"}
) | {"": _AS_DRAWN}
_ONEWAY = _codes(
    {
        _AS_DRAWN: "1 1.0 yes y true ft",
        _UNLESS_LISTED: "0 0.0 no false b both",
        _AGAINST: "-1 -1.0 reverse tf",
    }
) | {"": _AS_DRAWN}
# Without a B beside them, F and T could as well mean false and true.
_FROM_TO_BOTH = {"f": _AS_DRAWN, "t": _AGAINST, "b": _BOTH}


def directed_rows(
    table: Table, ends: Sequence[AnyArray], admits: BoolArray, dialect: Dialect, reading: Reading
) -> tuple[IntArray, BoolArray, str]:
    """Each link's row, whether it runs against it, and why. `admits` is [class, row]."""
    codes, basis = _stated(table, reading)
    if (codes != _AS_DRAWN).any():
        codes = _settled(codes, _opposites(codes, table, ends, admits, dialect), table, reading)
    rows = np.repeat(np.arange(len(table)), 1 + (codes == _BOTH))
    is_reverse = (np.diff(rows, prepend=-1) == 0) | (codes[rows] == _AGAINST)
    counts = {"run both ways": _BOTH, "run against their nodes' order": _AGAINST}
    parts = [f"{n:,} {what}" for what, x in counts.items() if (n := np.count_nonzero(codes == x))]
    of_all = f"of {counted(len(table), 'row')}, {' and '.join(parts)}, by {basis}"
    return rows, is_reverse, of_all if parts else "each row is one-way"


def _stated(table: Table, reading: Reading) -> tuple[IntArray, str]:
    if override := reading.options.links:
        for role in DIRECTION_ROLES:
            table.excuse(role, "overridden by --links")
        code = _UNLESS_LISTED if override == "two-way" else _AS_DRAWN
        return np.full(len(table), code), "the option"
    roles = [x for x in DIRECTION_ROLES if table.is_filled(x)]
    for role in sorted(roles, key=lambda role: role not in reading.options.columns):
        if (codes := _decoded(table, role, reading)) is not None:
            return codes, table.title(role)

    _doubt_dir_flag(table, reading)
    for role in ("capacity", "free_flow_time", "speed"):
        if pair := _sides_with_figures(table, role):
            forth, back = (table.peek_numbers(at) > 0 for at in pair)
            basis = f"where {' and '.join(map(table.title, pair))} are above 0"
            return np.where(back, np.where(forth, _BOTH, _AGAINST), _AS_DRAWN), basis
    for role in (x for x in table.found if x.endswith("_ba") and table.is_filled(x)):
        reading.warn(
            f"{table.name}: {table.title(role)} is not used, since nothing says that a row runs "
            "both ways. Give a column direction, or --links two-way."
        )
    return np.full(len(table), _AS_DRAWN), ""


def _sides_with_figures(table: Table, role: str) -> list[int]:
    """Both columns of the role, or none. They count even if their figures are overridden."""
    sides = [f"{role}_{side}" for side in SIDES]
    if all(side in table for side in sides):
        return list(map(table.position, sides))
    places = {**table.aside, **table.found}
    pair = [places[side] for side in sides if side in places]
    has_figures = any(re.search("[1-9]", cell) for at in pair for cell in table.texts(at))
    return pair if len(pair) == len(sides) and has_figures else []


def _decoded(table: Table, role: str, reading: Reading) -> IntArray | None:
    """None where the column means something else, such as a compass direction."""
    cells = [cell.lower() for cell in table.texts(role)]
    present = set(cells)
    known = {"direction": _DIRECTION, "directed": _DIRECTED, "oneway": _ONEWAY}[role]
    if role == "oneway" and "b" in present and present <= _FROM_TO_BOTH.keys():
        known = _FROM_TO_BOTH
    elif role == "oneway" and "y" in present:  # without a Y, N may mean closed both ways
        known = known | {"n": _UNLESS_LISTED}
    if unknown := present - known.keys() - {"na"}:
        is_mostly_codes = 2 * sum(cell in unknown for cell in cells) < len(cells)
        is_meant = role == "directed" or role in reading.options.columns
        if is_meant or (is_mostly_codes and present & {"0", "0.0", "-1"}):
            row = min(map(cells.index, unknown))
            usual = "0 for both ways, 1 for as drawn or -1 for against"
            remedy = f"Give {usual if role == 'direction' else 'true or false'}."
            raise table.error(
                row, role, f"{remedy} If it means something else, give --column {role}="
            )
        return None
    table.words(role)  # which records the use, and notes any NA
    if role != "directed" and "" in present:
        reading.warn(
            f"{table.name}, {table.line(cells.index(''))}: {table.title(role)} is blank on "
            f"{counted(cells.count(''), 'row')}. They are read as one-way."
        )
    return np.array([known.get(cell, _AS_DRAWN) for cell in cells])


def _doubt_dir_flag(table: Table, reading: Reading) -> None:
    if "dir_flag" in table and (flags := table.texts("dir_flag")).count("0"):
        title = table.title("dir_flag")
        reading.warn(
            f"{table.name}, {table.line(flags.index('0'))}: {title} is 0 on "
            f"{counted(flags.count('0'), 'row')}, which DTALite takes for two-way. In GMNS it is "
            "only about the geometry, so the rows are read as one-way. To read it as DTALite does, "
            f"give {column_flag('direction', title)}."
        )


def _opposites(
    codes: IntArray, table: Table, ends: Sequence[AnyArray], admits: BoolArray, dialect: Dialect
) -> IntArray:
    """For each row that is not simply as drawn, a row that runs from its head to its tail, or -1.

    That row must admit the same classes, and must not be another road between the same nodes.
    """
    tails, heads = (each.astype(str).tolist() for each in ends)
    rows_between = defaultdict(list)
    for row, (tail, head, code) in enumerate(zip(tails, heads, codes.tolist(), strict=True)):
        rows_between[(head, tail) if code == _AGAINST else (tail, head)].append(row)
    kinds, inverse = np.unique(admits, axis=1, return_inverse=True)
    users, kind = [frozenset(np.flatnonzero(x).tolist()) for x in kinds.T], inverse.ravel().tolist()
    # In GMNS, each carriageway of one road may have a line of its own.
    shapes = [""] * len(table) if dialect.is_gmns else table.texts("geometry")

    def is_reverse(row: int, other: int) -> bool:
        bends = [set(line_of(shapes[x])[1:-1]) for x in (row, other) if shapes[x]]
        is_same_road = len(bends) < 2 or bends[0] == bends[1]
        return row != other and is_same_road and users[kind[row]] <= users[kind[other]]

    opposite = np.full(len(table), -1)
    for row in np.flatnonzero(codes != _AS_DRAWN).tolist():
        others = rows_between.get((heads[row], tails[row]), ())
        opposite[row] = next((x for x in others if is_reverse(row, x)), -1)
    return opposite


def _settled(codes: IntArray, opposite: IntArray, table: Table, reading: Reading) -> IntArray:
    is_undirected = codes == _UNLESS_LISTED
    listed, added = is_undirected & (opposite >= 0), is_undirected & (opposite < 0)
    if not reading.options.links and 0 < added.sum() < listed.sum():
        reading.warn(
            "Most undirected rows have their reverse in the file, so the other "
            f"{added.sum():,} may be one-way streets. They got a reverse link; to prevent that, "
            "give --links one-way."
        )
    if listed.any():
        _doubt_pairs(listed, opposite, table, reading)
    for code, kind in ((_BOTH, "two-way"), (_AGAINST, "reversed")):
        if 2 * ((codes == code) & (opposite >= 0)).sum() > (codes == code).sum():
            reading.warn(
                f"{table.name}: most {kind} rows also have an opposite row, so those roads are "
                "there twice. If each direction already has its own row, give --links one-way."
            )
    return np.where(listed, _AS_DRAWN, np.where(added, _BOTH, codes))


def _doubt_pairs(listed: BoolArray, opposite: IntArray, table: Table, reading: Reading) -> None:
    role = next((x for x in ("length", "free_flow_time") if table.is_filled(x)), None)
    sizes = table.peek_numbers(role) if role else np.zeros(len(table))
    if (unlike := listed & (sizes[opposite] < sizes / _UNLIKE)).any():
        reading.warn(
            f"{counted(unlike.sum(), 'undirected row')}, first on {table.line(unlike.argmax())}, "
            "got no reverse link, though the opposite row is much shorter. If those are two roads, "
            "give each direction of each a row."
        )
    elif reading.options.links or "oneway" in table:
        reading.note(
            f"{counted(listed.sum(), 'two-way row')}, first on {table.line(listed.argmax())}, got "
            "no reverse link, since an opposite row is in the file."
        )
