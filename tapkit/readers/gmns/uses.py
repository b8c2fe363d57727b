"""Allowed uses, with groups and letter codes spelled out."""

from pathlib import Path

from tapkit.arrays import BoolArray
from tapkit.errors import counted
from tapkit.model.uses import DEFAULT_USE, uses_in
from tapkit.readers.gmns.settings import optional_table
from tapkit.readers.reading import Reading
from tapkit.tables.table import Layout, Table

_GROUPS = Layout("use group", {"use_group": (), "uses": ()})
_LETTERS = Layout("mode", {"mode": ("mode_id",), "description": ("mode_name",)})
_USUAL_LETTERS = {"c": "car", "a": "auto", "t": "transit", "b": "bike", "w": "walk", "p": "walk"}
_NOT_ROADS = {
    "rail",
    "railway",
    "light_rail",
    "tram",
    "subway",
    "monorail",
    "aeroway",
    "footway",
    "cycleway",
}


def allowed_uses(links: Table, timeless: BoolArray, folder: Path, reading: Reading) -> list[str]:
    column = "allowed_uses" if "allowed_uses" in links else "modes"
    groups: dict[str, set[str]] = {}
    letters = _USUAL_LETTERS if column == "modes" else {}
    if table := optional_table(folder, "use_group", _GROUPS, reading):
        groups = {
            name.lower(): uses_in(uses)
            for name, uses in zip(*map(table.texts, _GROUPS.required), strict=True)
        }
    elif table := optional_table(folder, "use_group|modes", _LETTERS, reading):
        letters = {
            code.lower(): name.lower()
            for code, name in zip(*map(table.texts, _LETTERS.required), strict=True)
        }

    def spelled_out(cell: str) -> str:
        uses = uses_in(cell)
        for word in list(uses):
            if set(word) <= letters.keys() or (len(word) == 1 and word in _USUAL_LETTERS):
                uses |= {
                    *word,
                    *((letters or _USUAL_LETTERS).get(letter, letter) for letter in word),
                }
        while more := {member for use in uses for member in groups.get(use, ())} - uses:
            uses |= more
        return ";".join(sorted(uses))

    cells = links.texts(column)
    known = {cell: spelled_out(cell) for cell in set(cells)}
    uses = [known[cell] for cell in cells]
    # osm2gmns leaves the uses and the speed of a railway blank, which must not open it to cars.
    kinds = (kind.lower() for kind in links.texts("facility_type"))
    for row, kind in enumerate(kinds):
        if kind in _NOT_ROADS and timeless[row] and not uses[row]:
            uses[row] = kind
    restricted = counted(sum(map(bool, uses)), "link")
    reading.chosen["Uses"] = (
        f"named on {restricted}; a plain demand is '{reading.options.use or DEFAULT_USE}' (--use)"
    )
    return uses
