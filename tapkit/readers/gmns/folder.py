"""Reading the files of a GMNS folder together."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from tapkit.arrays import FloatArray, IntArray
from tapkit.errors import counted
from tapkit.model.network import DEFAULT_ALPHA, DEFAULT_BETA
from tapkit.readers import plain
from tapkit.readers.draft import ClassDraft, Draft
from tapkit.readers.find import named, table_named
from tapkit.readers.gmns.capacities import capacities
from tapkit.readers.gmns.classes import class_toll, find_classes
from tapkit.readers.gmns.columns import LINKS, NO, NODES, YES
from tapkit.readers.gmns.movements import read_movements
from tapkit.readers.gmns.settings import read_settings
from tapkit.readers.gmns.times import free_flow_times
from tapkit.readers.gmns.uses import allowed_uses
from tapkit.readers.gmns.zones import zoning
from tapkit.readers.reading import Reading
from tapkit.readers.tntp.header import is_tntp
from tapkit.tables.delimited import find_heading, has_layout, read_table
from tapkit.tables.table import Layout, Table, normalised
from tapkit.tables.text import TextFile

_SIGNS = {"freespeed", "vdffftt", "vdffftt1", "vdfcap1", "vdffreespeedmph"}
_DELAYS = {
    "": "bpr",
    "0": "bpr",
    "1": "conical",
    "conic": "conical",
    "3": "bpr2",
    "4": "inrets",
    "5": "akcelik",
}
_UNLIKE = 1.5  # times the length
_GEOMETRY = Layout("geometry", {"geometry_id": (), "geometry": ("wkt",)})
# Files that other tools would take into account.
_INFLUENTIAL = (
    r"(movement|segment|lane|link_tod|link_type|agent_type|mode_type|demand_file_list|settings"
    r"|signal\w*)\.(csv|ya?ml)"
)


def is_gmns(path: Path, content: TextFile) -> bool:
    """A link.csv beside a node.csv is, and so is a file with GMNS's own columns."""
    if is_tntp(content):
        return False
    if path.name.lower().startswith("link.") and table_named(path.parent, "node"):
        return True
    if has_layout(content, plain.LINKS):
        return False
    return bool(find_heading(content, lambda titles: bool(_SIGNS & set(map(normalised, titles)))))


def draft_gmns(path: Path, content: TextFile, reading: Reading) -> Draft:
    folder = path.parent
    links = plain.link_table(content, LINKS)
    node_file = table_named(folder, "node") or table_named(folder, "nodes")
    nodes = read_table(reading.text(node_file), NODES) if node_file else None
    settings = read_settings(folder, reading)
    if not ({"capacity", "vdf_cap1"} & links.found.keys() or reading.options.default_capacity):
        raise content.error(
            None, "found no column for capacity. Add one, or give --default-capacity."
        )
    columns = plain.link_identities(links)
    places = plain.coordinates_in(nodes) if nodes else {}

    columns |= _delays(links, reading)
    columns["free_flow_time"], columns["length"] = free_flow_times(links, places, settings, reading)
    columns["capacity"] = capacities(links, settings, reading)
    if np.isnan(columns["capacity"]).all():
        reading.note(
            f"{path} gives no capacities, so no link congests. Give --default-capacity to set one."
        )
        columns |= {
            "capacity": np.zeros(len(links)),
            "alpha": np.zeros(len(links)),
            "delay": [""] * len(links),
        }
    toll = links.numbers("vdf_toll", 0.0)
    columns["toll"] = class_toll(links, reading.options.use or "auto", toll)
    columns["preload"] = links.numbers("preload", 0.0)
    columns["allowed_uses"] = allowed_uses(
        links, np.isnan(columns["free_flow_time"]), folder, reading
    )
    columns["geometry"] = _geometries(links, folder, reading)
    rows = _add_reverses(columns, links, reading)
    columns |= {"coordinates": places, "crs": settings.crs}

    def classes() -> list[ClassDraft]:
        found = find_classes(path, reading)
        for each in found:
            if each.name:
                each.traits["toll"] = class_toll(links, each.name, toll)[rows]
        return found

    return Draft(
        columns,
        classes,
        partial(zoning, nodes, columns, settings, reading),
        partial(read_movements, folder, columns, reading),
        partial(_note_ignored, folder, links, reading),
    )


def _delays(links: Table, reading: Reading) -> dict[str, Any]:
    codes = (code.lower().removesuffix(".0") for code in links.texts("vdf_type"))
    names = [_DELAYS.get(code, f"vdf_type {code}" if code.isdigit() else code) for code in codes]
    alpha: FloatArray = links.numbers("alpha", DEFAULT_ALPHA)
    conic = links.numbers("conic_a", 0.0)
    alpha = np.where((np.array(names, object) == "conical") & (conic > 0), conic, alpha)
    given = [links.title(name) for name in ("alpha", "beta") if name in links]
    parameters = " and ".join(given) or f"alpha {DEFAULT_ALPHA:g} and beta {DEFAULT_BETA:g}"
    reading.chosen["Delay"] = (
        f"{', '.join(sorted(set(names)))}, with {parameters} (--delay, --alpha, --beta)"
    )
    return {"delay": names, "alpha": alpha, "beta": links.numbers("beta", DEFAULT_BETA)}


def _geometries(links: Table, folder: Path, reading: Reading) -> list[str]:
    shared: dict[str, str] = {}
    if "geometry_id" in links and (file := table_named(folder, "geometry")):
        table = read_table(reading.text(file), _GEOMETRY)
        shared = dict(zip(table.texts("geometry_id"), table.texts("geometry"), strict=True))
    cells = zip(links.texts("geometry"), links.texts("geometry_id"), strict=True)
    return [own or shared.get(key, "") for own, key in cells]


def _add_reverses(columns: dict[str, Any], links: Table, reading: Reading) -> IntArray:
    """An undirected row gets a reverse link after it, unless the file has one.

    Return each link's row. `dir_flag` tells only how the geometry is drawn, so it is not read.
    """
    cells, override = [cell.lower() for cell in links.texts("directed")], reading.options.links
    for cell in set(cells) - YES - NO - {""} if not override else ():
        raise links.error(cells.index(cell), "directed", "Give true, false or a blank.")
    ends = list(
        zip(
            *(columns[name].astype(str).tolist() for name in ("from_node_id", "to_node_id")),
            strict=True,
        )
    )
    present = set(ends)
    undirected = (override == "two-way" if override else cell in NO for cell in cells)
    doubled = np.array(
        [wanted and (b, a) not in present for wanted, (a, b) in zip(undirected, ends, strict=True)]
    )
    reading.chosen["Direction"] = (
        f"{counted(doubled.sum(), 'undirected row')} got a reverse link"
        if doubled.any()
        else "each row is one-way"
    ) + " (--links)"

    if not override and 0 < 2 * doubled.sum() < sum(cell in NO for cell in cells):
        reading.note(
            "Most undirected rows have their reverse in the file, so the other "
            f"{doubled.sum():,} may "
            "be one-way streets. They got a reverse link; to prevent that, give --links one-way."
        )
    length_of = dict(zip(ends, columns["length"].tolist(), strict=True))
    unlike = [
        row
        for row, (a, b) in enumerate(ends)
        if cells[row] in NO and length_of.get((b, a), np.inf) < columns["length"][row] / _UNLIKE
    ]
    if unlike and not override:
        reading.note(
            f"{counted(len(unlike), 'undirected row')}, first on line "
            f"{links.lines[unlike[0]]}, got no "
            "reverse link, though the opposite row is much shorter. If those are two roads, "
            "give each direction of each a row."
        )
    rows = np.repeat(np.arange(len(links)), 1 + doubled)
    for name, column in columns.items():
        columns[name] = (
            column.take(rows) if hasattr(column, "take") else [column[row] for row in rows]
        )
    reverse = np.diff(rows, prepend=-1) == 0
    tails, heads = columns["from_node_id"], columns["to_node_id"]
    if reverse.any():
        columns["from_node_id"], columns["to_node_id"] = (
            np.where(reverse, heads, tails),
            np.where(reverse, tails, heads),
        )
    return rows


def _note_ignored(folder: Path, links: Table, reading: Reading) -> None:
    for path in named(folder, _INFLUENTIAL):
        if str(path) not in reading.files:
            hint = " To apply it, give --movements." if path.stem.lower() == "movement" else ""
            reading.note(f"{path} is ignored.{hint}")
    if any(links.texts("restricted_turn_nodes")):
        reading.note("The column restricted_turn_nodes is ignored. Give those bans with --turns.")
