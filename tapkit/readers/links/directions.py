"""Which way each row runs. A two-way row makes two links, the reverse one second."""

from collections.abc import Sequence

import numpy as np

from tapkit.arrays import AnyArray, BoolArray, IntArray
from tapkit.errors import counted
from tapkit.model.geometry import shapely, shapes_of
from tapkit.model.ids import equal_pairs, positions, union
from tapkit.readers.columns import Columns
from tapkit.readers.draft import Model
from tapkit.readers.layout import Column
from tapkit.readers.reading import answer
from tapkit.readers.roles import NO, YES
from tapkit.tables.names import SIDES

_BOTH, _AS_DRAWN, _AGAINST, _BLANK = 0, 1, -1, 2
_WAYS = {"one-way": _AS_DRAWN, "two-way": _BOTH}


def _codes(both: str, as_drawn: str, against: str = "", blank: int = _BLANK) -> dict[str, int]:
    words = {_BOTH: both, _AS_DRAWN: as_drawn, _AGAINST: against}
    return {"": blank} | {word: code for code, each in words.items() for word in each.split()}


_CODES = {
    "direction": _codes("0 0.0 b both", "1 1.0 +1 ft", "-1 -1.0 tf"),
    "directed": _codes(" ".join(NO), " ".join(YES), blank=_AS_DRAWN),
    "oneway": _codes(
        " ".join({*NO, "b", "both"} - {"f", "n"}),
        " ".join({*YES, "ft"} - {"t"}),
        "-1 -1.0 reverse tf",
    ),
    "two_way": _codes(" ".join(YES), " ".join(NO)),
}


def directed_rows(
    model: Model, columns: Columns, ends: Sequence[AnyArray], admits: BoolArray
) -> tuple[IntArray, BoolArray, str]:
    """Each link's row, whether it runs against it, and why. `admits` is [class, row]."""
    codes, basis = _stated(model, columns)
    if (codes == _BOTH).any():
        codes = _with_opposites(codes, model, columns, ends, admits)
    rows = np.repeat(np.arange(len(columns)), 1 + (codes == _BOTH))
    is_reverse = (np.diff(rows, prepend=-1) == 0) | (codes[rows] == _AGAINST)
    counts = {"both ways": _BOTH, "against their nodes' order": _AGAINST}
    parts = [
        f"{n:,} run{'s' if n == 1 else ''} {what}"
        for what, x in counts.items()
        if (n := np.count_nonzero(codes == x))
    ]
    of_all = f"of {counted(len(columns), 'row')}, {' and '.join(parts)}, by {basis}"
    return rows, is_reverse, of_all if parts else "each row is one-way"


def _stated(model: Model, columns: Columns) -> tuple[IntArray, str]:
    one_way = np.full(len(columns), _AS_DRAWN)
    named = [x for role in _CODES if columns.is_named(role) and (x := columns.find(role))]
    if way := columns.reading.options.links or (not named and model.option("links")):
        return np.full(len(columns), _WAYS[way]), "the option"
    found = named or [x for role in _CODES if (x := columns.find(role))]
    found = [x for x in found if columns.table.is_filled(x.at)] or found[:1]
    if found:
        first, *others = (_decoded(column, columns) for column in found)
        if any((each != first).any() for each in others):
            text = f"{columns.name}: {' and '.join(x.title for x in found)} differ. Which counts?"
            answers = (
                answer(columns.table.sample(x.at), columns={x.name.role: x.title}) for x in found
            )
            columns.reading.ask("source", "direction", text, answers)
        return first, found[0].title
    columns.ask_about_unused(*_CODES)
    for role in ("capacity", "free_flow_time", "speed"):
        if pair := _pair(columns, role):
            forth, back = (columns.figures.peek(x.at) > 0 for x in pair)
            basis = f"where {' and '.join(x.title for x in pair)} are above 0"
            return np.where(back, np.where(forth, _BOTH, _AGAINST), _AS_DRAWN), basis
    _ask_about_hints(columns)
    return one_way, ""


def _pair(columns: Columns, role: str) -> list[Column]:
    """Its columns for both directions. They count even where another column gives the figure."""
    found = [columns.find(role, side) for side in SIDES]
    by_side = {x.name.side: x for x in (*columns.known, *found) if x and x.name.role == role}
    pair = [by_side[side] for side in SIDES if side in by_side]
    return (
        pair if len(pair) == 2 and any((columns.figures.peek(x.at) > 0).any() for x in pair) else []
    )


def _ask_about_hints(columns: Columns) -> None:
    """Where no column gives directions, and yet something speaks of two-way rows."""
    if any(map(columns.is_named, _CODES)):
        return
    one_way = answer("every row is one-way", links="one-way")
    for column in columns.known:
        if column.name.role == "dir_flag" and (columns.figures.peek(column.at) == 0).any():
            text = f"{column.title} is 0 on some rows. In DTALite that is two-way, and in GMNS not."
            other = answer("0 is two-way", columns={"direction": column.title})
        elif column.name.side == "ba" and (columns.figures.peek(column.at) > 0).any():
            text = f"{column.title} is for the way back, but nothing says which rows have one."
            other = answer("every row is two-way", links="two-way")
        else:
            continue
        columns.reading.ask("direction", "hint", f"{columns.name}: {text}", [other, one_way])


def _decoded(column: Column, columns: Columns) -> IntArray:
    role, table, reading = column.name.role, columns.table, columns.reading
    cells, known = columns.words(role, str.lower), _CODES[role]
    present = set(cells)
    if role == "oneway" and "b" in present:  # without a B, F and T could mean false and true
        known = known | {"f": _AS_DRAWN, "t": _AGAINST}
    if role == "oneway" and "y" in present:  # without a Y, N may mean closed both ways
        known = known | {"n": _BOTH}
    if present - known.keys():
        usual = (
            "0 for both ways, 1 for as drawn or -1 for against"
            if role == "direction"
            else "yes or no"
        )
        row = next(at for at, cell in enumerate(cells) if cell not in known)
        error = table.error(row, column.at, f"If the column says which way rows run, give {usual}.")
        if column.is_named:
            raise error
        answers = [answer("it means something else", columns={role: ""})]
        reading.ask("direction", role, str(error), answers, cells=present)
        return np.full(len(cells), _AS_DRAWN)
    codes = np.fromiter(map(known.__getitem__, cells), int, len(cells))
    if (is_blank := codes == _BLANK).any() and not reading.options.blank_direction:
        text = str(table.error(is_blank.argmax(), column.at, "What does a blank mean?"))
        answers = [answer(counted(is_blank.sum(), "row"), blank_direction=x) for x in _WAYS]
        reading.ask("direction", "blanks", text, answers, role=role, is_two_way=codes == _BOTH)
    return np.where(is_blank, _WAYS[reading.options.blank_direction or "one-way"], codes)


def _with_opposites(
    codes: IntArray, model: Model, columns: Columns, ends: Sequence[AnyArray], admits: BoolArray
) -> IntArray:
    """An opposite row admits the same classes, and is not drawn along another road."""
    options = columns.reading.options
    meaning = options.opposite_rows or (
        "same-road" if options.links else model.option("opposite_rows")
    )
    if meaning == "other-road":
        return codes
    nodes = union(*ends)
    tails, heads = (positions(each, nodes) for each in ends)
    forth, back = tails * len(nodes) + heads, heads * len(nodes) + tails
    two_way = np.flatnonzero(codes == _BOTH)
    found, others = equal_pairs(back[two_way], np.where(codes == _AGAINST, back, forth))
    rows = two_way[found]
    is_same = (rows != others) & (admits[:, rows] <= admits[:, others]).all(axis=0)
    # In GMNS, each carriageway of one road may have a line of its own.
    if is_same.any() and not model.dialect.is_gmns and (drawn := columns.find("geometry")):
        ours, theirs = (
            shapes_of(columns.table.cells(drawn.at).take(x).to_pylist()) for x in (rows, others)
        )
        is_same &= (
            shapely.equals(ours, theirs) | shapely.is_missing(ours) | shapely.is_missing(theirs)
        )
    listed = np.unique(rows[is_same])
    if not meaning and (used := listed[admits[:, listed].any(axis=0)]).size:
        text = (
            f"{columns.table.place(used[0])}: the row is two-way, and another row runs the other "
            f"way. That holds for {len(listed):,} of {counted(len(two_way), 'two-way row')}."
        )
        answers = [
            answer("every row is one direction, whatever its columns say", links="one-way"),
            answer("the opposite row is the way back", opposite_rows="same-road"),
            answer("they are two roads, and each runs as it says", opposite_rows="other-road"),
        ]
        columns.reading.ask(
            "direction", "opposites", text, answers, share=len(listed) / len(two_way)
        )
    codes[listed] = _AS_DRAWN
    return codes
