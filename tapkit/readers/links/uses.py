"""Allowed uses, with groups and letter codes spelled out."""

import re

import numpy as np

from tapkit.arrays import AnyArray
from tapkit.model.uses import CLOSED, is_car, uses_in
from tapkit.readers.columns import Columns
from tapkit.readers.draft import Model
from tapkit.readers.roles import NO, YES
from tapkit.tables.names import key_of

_USUAL_LETTERS = {"c": "car", "a": "auto", "t": "transit", "b": "bike", "w": "walk", "p": "walk"}
_WORDS = {"all", "none", "closed", "bus", "truck", *_USUAL_LETTERS.values()}
_NOT_ROADS = re.compile("(?i)rail(way)?|light_rail|tram|subway|monorail|(aero|foot|cycle)way")


def allowed_uses(model: Model, columns: Columns) -> AnyArray:
    """For each row of links or of turns."""
    column = columns.find("allowed_uses")
    if column and key_of(column.title) == "tsysset":  # Visum leaves it blank on a closed link
        return columns.words("allowed_uses", lambda cell: cell or CLOSED)
    if not column or (model.dialect.is_plain and not model.dialect.letters_are_modes):
        return columns.words("allowed_uses")
    letters = model.settings.mode_names or (
        _USUAL_LETTERS if column.name.spelling == "modes" else {}
    )
    return columns.words("allowed_uses", lambda cell: _spelled_out(cell, letters, model))


def uses_of_links(model: Model, columns: Columns) -> AnyArray:
    columns.ask_about_unused("allowed_uses", "closed")
    uses, table = allowed_uses(model, columns), columns.table
    if column := columns.find("closed"):
        table.refuse(column.at, lambda x: x.lower() not in {"", *YES, *NO}, "Give yes or no.")
        uses[columns.words("closed", lambda x: x.lower() in YES).astype(bool)] = CLOSED
    # osm2gmns leaves the uses and the speed of a railway blank, which must not open it to cars.
    for kind in columns.all("link_type") if model.dialect.is_gmns else ():
        if (is_other := table.mapped(kind.at, lambda x: bool(_NOT_ROADS.fullmatch(x)), bool)).any():
            figures = (*columns.all("free_flow_time"), *columns.all("speed"))
            is_other &= ~np.any(
                [uses != "", *(columns.figures.peek(x.at) > 0 for x in figures)], axis=0
            )
            uses[is_other] = table.mapped(kind.at, str.lower)[is_other]
    return uses


def _spelled_out(cell: str, letters: dict[str, str], model: Model) -> str:
    uses, has_case = uses_in(cell), model.dialect.letters_are_modes
    for word in re.findall(r"[^,;|\s]+", cell):
        if word.lower() in {*_WORDS, *letters.values()} or is_car(word):
            continue
        # In AequilibraE, t and T are two modes. Other tools' letters come in any case.
        codes = word if has_case else word.lower()
        meanings = letters or (_USUAL_LETTERS if len(word) == 1 else {})
        if (any if has_case else all)(code in meanings for code in codes):
            if not codes.islower():
                uses.discard(word.lower())
            uses |= {meanings.get(x, f"mode-{x}") for x in codes} | set(filter(str.islower, codes))
        elif len(word) == 1 and codes in _USUAL_LETTERS and not has_case:
            uses.add(_USUAL_LETTERS[codes])
    groups = model.settings.use_groups
    while more := {member for use in uses for member in groups.get(use, ())} - uses:
        uses |= more
    return ";".join(sorted(uses))
