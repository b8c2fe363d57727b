"""Link flows from any tool: a TNTP flow file, or a table in any format."""

from collections import defaultdict, deque
from contextlib import suppress
from os import PathLike
from typing import Any

import numpy as np

from tapkit.arrays import AnyArray, FloatArray, IntArray
from tapkit.components.registry import Registry
from tapkit.errors import InputError
from tapkit.model.faults import Faults
from tapkit.model.network import LINK_IDS, Network
from tapkit.model.problem import Problem
from tapkit.readers.columns import Columns
from tapkit.readers.find import Finder
from tapkit.readers.layout import Layout
from tapkit.readers.options import options_from
from tapkit.readers.places import open_sheet
from tapkit.readers.reading import Reading
from tapkit.readers.roles import ENDS, LINKS
from tapkit.readers.tntp.network import read_flows
from tapkit.tables.delimited import TextSheet
from tapkit.tables.names import Role

_FLOW = "flow volume vol link_flow total_flow total_volume pce_ab pce_tot"
_WRONG_NETWORK = "Check that the flows belong to this network, and list each link once."


def read_any_flows(
    path: str | PathLike[str], problem: Problem, registry: Registry | None = None, **options: Any
) -> FloatArray:
    """Rows are matched by their two nodes, or else by link id. Parallel links go by id or order."""
    reading = Reading(options_from(options), registry)
    sheet = open_sheet(place := Finder(reading).named(path, "flows"), "flows", reading)
    names = [x.name.replace(" ", "_") for x in problem.classes]
    by_class = {f"flow_{x}": Role(f"flow_{x} volume_{x} mod_vol_{x} {x}_ab {x}") for x in names}
    roles = {x: LINKS[x] for x in LINK_IDS} | {"flow": Role(_FLOW)} | by_class
    order = [x for role in ("flow", *by_class) for x in roles[role].names.split()]
    layout = Layout("flows", roles, place, reading, order=order, is_prescribed=True)
    if table := read_flows(sheet.content) if isinstance(sheet, TextSheet) else None:
        columns = Columns(table, layout)
    else:
        headers = [(*keys, x) for keys in (ENDS, ["link_id"]) for x in ("flow", *by_class)]
        if not layout.fitting_header(sheet, headers):
            raise sheet.error(
                None, "found no header with from_node_id, to_node_id and flow. Add one."
            )
        columns = Columns.read(layout, sheet, *headers)
    has_classes = bool(by_class) and all(map(columns.find, by_class))
    if not has_classes and (len(by_class) > 1 or not columns.find("flow")):
        fault = (
            f"total flows cannot be checked by class. Give a CSV file with {', '.join(by_class)}."
        )
        raise sheet.error(None, fault)
    rows = _rows_of_links(columns, problem.network)
    flows = np.array([_finite(columns, x)[rows] for x in (by_class if has_classes else ["flow"])])
    reading.require_certain()
    if not problem.classes:
        return flows.ravel()
    return flows if has_classes else flows / problem.classes[0].pce


def _finite(columns: Columns, role: str) -> FloatArray:
    flows = columns.numbers(column := columns.find(role))
    if column and not np.isfinite(flows).all():
        raise columns.table.error(np.isfinite(flows).argmin(), column.at, "Give a finite number.")
    return flows


def _rows_of_links(table: Columns, network: Network) -> IntArray:
    names: tuple[str, ...] = ENDS if all(x in table for x in ENDS) else ("link_id",)

    def keys(columns: list[AnyArray]) -> list[str]:
        return list(map(" to ".join, zip(*(map(str, c.tolist()) for c in columns), strict=True)))

    if "link_id" in table and "link_id" not in names:
        # Ids tell parallel links apart, unless they are another tool's own.
        with suppress(InputError):
            more = "link_id", *names
            theirs = keys([table.ids(name) for name in more])
            if sorted(theirs) == sorted(keys([getattr(network, name) for name in more])):
                names = more
    listed = keys([table.ids(name) for name in names])
    waiting: defaultdict[str, deque[int]] = defaultdict(deque)
    for row, key in enumerate(listed):
        waiting[key].append(row)
    wanted = keys([getattr(network, name) for name in names])
    rows = np.array([waiting[key].popleft() if waiting[key] else -1 for key in wanted])

    spare = Faults(lambda row: f"{table.table.place(row)}: the link")
    unmatched = ~np.isin(np.arange(len(table)), rows)
    spare.add(
        "Unknown links",
        unmatched,
        lambda row: f"{listed[row]} is not in the network, or not so often",
        _WRONG_NETWORK,
    )
    spare.raise_any()
    missing = Faults(network.describe)
    missing.add("Missing links", rows < 0, f"has no row in {table.name}", _WRONG_NETWORK)
    missing.raise_any()
    return rows
