"""Finding a column among the links' own, and naming links as people do."""

import re
from collections.abc import Collection, Iterable, Mapping

import numpy as np

from tapkit.arrays import AnyArray, BoolArray
from tapkit.errors import InputError, suggest
from tapkit.model.cells import cell_text

SIDE = "link_direction"  # AB for a link that runs as its row is drawn, and BA for the other way

# Titles without their case and punctuation, the likeliest first.
_NAMES = ("streetname", "roadname", "name", "stname", "linkname", "fullname", "street", "road")


def name_among(names: Collection[str], wanted: str) -> str | None:
    """Case matters only where it tells two names apart."""
    if wanted in names:
        return wanted
    return next((name for name in names if name.lower() == wanted.lower()), None)


def title_among(columns: Mapping[str, AnyArray], wanted: str) -> str:
    if (title := name_among(columns, wanted)) is None:
        raise InputError(f"The links have no column '{wanted}'. {suggest(wanted, columns)}")
    return title


def columns_named(columns: Mapping[str, AnyArray], wanted: Iterable[str]) -> dict[str, AnyArray]:
    titles = (title_among(columns, str(each)) for each in wanted)
    return {title: columns[title] for title in titles}


def as_texts(column: AnyArray) -> list[str]:
    return list(map(cell_text, column.tolist()))


def groups_of(column: AnyArray) -> tuple[list[str], AnyArray]:
    """The distinct values, in their order and as text, and the place of each cell among them."""
    values, places = np.unique(column, return_inverse=True)
    return as_texts(values), places


def street_names(columns: Mapping[str, AnyArray]) -> list[str] | None:
    titles = {re.sub(r"[\W_]", "", title.lower()): title for title in columns}
    candidates = (as_texts(columns[titles[key]]) for key in _NAMES if key in titles)
    return next(filter(any, candidates), None)


def links_named(name: str, links: Mapping[str, AnyArray]) -> BoolArray:
    """Those with this id. ID:AB and ID:BA name one direction of a two-way row."""
    ids, (stem, _, side) = links["link_id"].astype(str), name.rpartition(":")
    if (ids == name).any() or side.upper() not in ("AB", "BA"):
        return np.asarray(ids == name)
    rows, is_named = np.flatnonzero(ids == stem), np.zeros(len(ids), bool)
    is_named[rows] = are_reverse(rows, links) == (side.upper() == "BA")
    return is_named


def are_reverse(rows: AnyArray, links: Mapping[str, AnyArray]) -> BoolArray:
    """For links with one id. Where no column says, the first of them runs as drawn."""
    if SIDE in links and "BA" in (sides := links[SIDE][rows]):
        return np.asarray(sides == "BA")
    tails, heads = (links[end][rows].astype(str) for end in ("from_node_id", "to_node_id"))
    return np.asarray((tails == heads[:1]) & (heads == tails[:1]) & (tails != heads))
