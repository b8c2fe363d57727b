"""Which links a change is for."""

from collections.abc import Mapping
from contextlib import suppress
from numbers import Real
from typing import Any

import numpy as np

from tapkit.arrays import AnyArray, BoolArray, IntArray
from tapkit.errors import InputError, counted, suggest
from tapkit.model.cells import cell_text
from tapkit.model.columns import as_texts, links_named, street_names, title_among
from tapkit.model.network import LINK_IDS, Network
from tapkit.options import listed

_MOST_OFFERED, _MOST_NAMED = 30, 4


def chosen_rows(
    network: Network, links: Any, tail: Any, head: Any, where: Mapping[str, Any] | None
) -> IntArray:
    """Those that meet every condition. Each id and value must pick at least one of them."""
    if links is None and not where and (tail is None or head is None):
        raise InputError(
            "The change does not say which links it is for. Give links, where, or both "
            "from_node_id and to_node_id."
        )
    ids = dict(zip(LINK_IDS, (links, tail, head), strict=True))
    columns = network.columns
    wanted = [(name, getattr(network, name), x) for name, x in ids.items() if x is not None]
    wanted += [(x, columns[title_among(columns, str(x))], y) for x, y in (where or {}).items()]
    matches = [_matches(*each, network) for each in wanted]
    chosen = np.all([np.any(list(each.values()), axis=0) for each in matches], axis=0)
    for (title, _, _), by_value in zip(wanted, matches, strict=True):
        for value in (x for x, rows in by_value.items() if not (rows & chosen).any()):
            others = (f"{x} {_either(y)}" for x, _, y in wanted if x != title)
            raise InputError(
                f"No link has {title} {value} and also {' and '.join(others)}. Check them, and "
                "note that a link leads one way."
            )
    return np.flatnonzero(chosen)


def named_links(network: Network, rows: IntArray, where: Mapping[str, Any] | None = None) -> str:
    """Such as "link 17 (5 to 9, Mill Bridge)"."""
    if where and len(rows) > 1:
        conditions = " and ".join(f"{title} is {_either(x)}" for title, x in where.items())
        return f"{counted(len(rows), 'link')} where {conditions}"
    names = street_names(network.attributes)

    def named(row: int, way_back: str = "") -> str:
        name = f", {names[row]}" if names and names[row] else ""
        ends = f"{network.from_node_id[row]} to {network.to_node_id[row]}{way_back}"
        return f"{network.link_id[row]} ({ends}{name})"

    ids, tails, heads = (getattr(network, x)[rows].astype(str).tolist() for x in LINK_IDS)
    if len(rows) == 2 and ids[0] == ids[1] and tails == heads[::-1]:
        return f"link {named(rows[0], ' and back')}"
    more = f" and {len(rows) - _MOST_NAMED:,} more" if len(rows) > _MOST_NAMED else ""
    return f"link{'s' * (len(rows) > 1)} {', '.join(map(named, rows[:_MOST_NAMED]))}{more}"


def _either(values: Any) -> str:
    return " or ".join(map(cell_text, listed(values)))


def _matches(title: str, column: AnyArray, values: Any, network: Network) -> dict[str, BoolArray]:
    if not (values := listed(values)):
        raise InputError(f"The list for {title} is empty. Give at least one value.")
    texts, matches = np.array(as_texts(column), dtype=object), {}
    for value in values:
        is_yes_or_no = isinstance(value, bool | np.bool_)
        is_usable = title not in LINK_IDS if is_yes_or_no else isinstance(value, str | Real)
        if not is_usable:
            raise InputError(f"{title} is {value!r}. Give a number, text, or a list of those.")
        if not (rows := _equal(value, column, texts)).any() and title == "link_id":
            rows = links_named(cell_text(value).strip(), network.ids)
        matches[cell_text(value)] = rows
        if not rows.any():
            known = set(texts) - {""}
            hint = suggest(str(value), known) if len(known) <= _MOST_OFFERED else "Check it."
            raise InputError(f"No link has {title} '{cell_text(value)}'. {hint}")
    return matches


def _equal(value: Any, column: AnyArray, texts: AnyArray) -> BoolArray:
    if isinstance(value, bool | np.bool_):
        spellings = ("true", "yes", "1") if value else ("false", "no", "0")
        return np.array([each.lower() in spellings for each in texts])
    if column.dtype.kind == "f":
        with suppress(ValueError, OverflowError):
            return np.asarray(column == float(value))
    return np.asarray(texts == cell_text(value).strip())
