"""The plain CSV files: links, nodes and turns."""

from pathlib import Path
from typing import Any

import attrs
import numpy as np

from tapkit import limits
from tapkit.model.network import DEFAULT_ALPHA, DEFAULT_BETA
from tapkit.model.turns import BANNED, Turns
from tapkit.readers import layouts
from tapkit.readers.reading import Reading
from tapkit.tables.delimited import read_table
from tapkit.tables.table import Layout, Table
from tapkit.tables.text import TextFile

LINKS = Layout(
    "link",
    {
        **layouts.ENDS,
        "free_flow_time": ("fftt", "fft", "t0", "ff_time", "time"),
        "capacity": ("cap",),
    },
    {
        "link_id": layouts.LINK_ID,
        "alpha": layouts.ALPHA,
        "beta": layouts.BETA,
        "length": ("distance",),
        "toll": (),
        "preload": (),
        "allowed_uses": layouts.USES,
        "delay": ("delay_function", "vdf"),
        "geometry": ("wkt",),
    },
)
_NODES = Layout("node", {"node_id": ("node", "id", "n"), "x": layouts.X, "y": layouts.Y})
_TURNS = Layout(
    "turn",
    {
        "from_link": ("from_link_id", "ib_link_id", "from"),
        "to_link": ("to_link_id", "ob_link_id", "to"),
        "penalty": (),
    },
    {"node_id": ("node",)},
)
_BLANKS = {"alpha": DEFAULT_ALPHA, "beta": DEFAULT_BETA, "length": 0.0, "toll": 0.0, "preload": 0.0}


def link_table(content: TextFile, layout: Layout) -> Table:
    limits.require_within(content.text.count("\n"), limits.MAX_LINKS, "lines", content.file.path)
    table = read_table(content, layout)
    if not len(table):
        raise content.error(None, "the file holds no links. Give one row for each link.")
    return table


def link_identities(table: Table) -> dict[str, Any]:
    ids = table.ids("link_id") if any(table.texts("link_id")) else np.arange(1, len(table) + 1)
    return {
        "link_id": ids,
        **{name: table.ids(name) for name in layouts.ENDS},
        "source": table.source,
    }


def note_ignored_columns(table: Table, reading: Reading) -> None:
    if ignored := [x for at, x in enumerate(table.titles) if x and at not in table.found.values()]:
        reading.note(f"{table.content.file.path}: these columns are ignored: {', '.join(ignored)}.")


def read_links(content: TextFile, reading: Reading) -> dict[str, Any]:
    table = link_table(content, LINKS)
    note_ignored_columns(table, reading)
    return {
        **link_identities(table),
        **{name: table.numbers(name) for name in ("free_flow_time", "capacity")},
        **{name: table.numbers(name, blank) for name, blank in _BLANKS.items()},
        **{name: table.texts(name) for name in ("allowed_uses", "geometry")},
        "delay": [
            name.lower() if name.isupper() or name.istitle() else name
            for name in table.texts("delay")
        ],
    }


def read_nodes(content: TextFile) -> dict[Any, tuple[float, float]]:
    return coordinates_in(read_table(content, _NODES))


def coordinates_in(table: Table) -> dict[Any, tuple[float, float]]:
    x, y = table.numbers("x"), table.numbers("y")
    placed = np.isfinite(x) & np.isfinite(y)
    places = zip(x[placed].tolist(), y[placed].tolist(), strict=True)
    return dict(zip(table.ids("node_id")[placed].tolist(), places, strict=True))


def read_turns(path: Path, reading: Reading) -> Turns:
    table = read_table(reading.text(path), _TURNS)
    columns = list(table.columns)
    columns[table.found["penalty"]] = [
        "inf" if x.lower() == BANNED else x for x in table.texts("penalty")
    ]
    return Turns(
        table.ids("from_link"),
        table.ids("to_link"),
        attrs.evolve(table, columns=columns).numbers("penalty", hint=f", or the word {BANNED}"),
        node_id=table.ids("node_id") if "node_id" in table else (),
        source=table.source,
    )
