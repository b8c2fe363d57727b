"""TNTP network and node files."""

import math
import re
from collections import Counter
from typing import Any

import numpy as np

from tapkit import limits
from tapkit.arrays import AnyArray
from tapkit.model.faults import Source
from tapkit.readers.tntp.header import Header, checked_header, fields_of, to_id
from tapkit.tables.text import TextFile, shortened

# The standard order. The first seven are needed; the rest may be absent or renamed.
_STANDARD = (
    *("from_node_id", "to_node_id", "capacity", "length", "free_flow_time", "alpha", "beta"),
    *("speed", "toll"),
)
_NEEDED = _STANDARD[:7]
_TITLES = {
    "from_node_id": "init|tail|from|anode",
    "to_node_id": "term|head|to$|tonode|bnode",
    "capacity": "cap|totalcap",
    "length": "len|dist",
    "free_flow_time": "freeflowtime|fft|ftime|time|t$",
    "alpha": "b$|alpha",
    "beta": "power|beta",
    "toll": "toll",
}


def read_network(content: TextFile) -> tuple[dict[str, Any], float | None, float | None]:
    """The arguments of Network, and the toll and distance factors if the header has them."""
    header = checked_header(content)
    limits.require_within(content.text.count("\n"), limits.MAX_LINKS, "lines", content.file.path)
    titles, rows = _split_titles(header)
    _check_link_count(header, len(rows))
    columns = _read_columns(content, rows, titles)
    nodes = np.union1d(columns["from_node_id"], columns["to_node_id"])
    columns["closed_nodes"] = nodes[nodes < (header.count("FIRST THRU NODE") or 0)]
    columns["zones"] = _declared_zones(header, nodes)
    columns["source"] = Source(content.file, np.array([line for line, _ in rows]))
    return columns, header.number("TOLL FACTOR"), header.number("DISTANCE FACTOR")


def read_coordinates(content: TextFile) -> dict[int, tuple[float, float]]:
    coordinates: dict[int, tuple[float, float]] = {}
    for line, row in checked_header(content).rows():
        fields = fields_of(row)
        if not fields or (not coordinates and fields[0][0].isalpha()):
            continue
        try:
            node, x, y = to_id(fields[0]), float(fields[1]), float(fields[2])
            if not math.isfinite(x + y):
                raise ValueError(row)
        except (ValueError, IndexError):
            raise content.error(line, f"{shortened(row)} is not a node, an x and a y.") from None
        coordinates[node] = x, y
    return coordinates


def _split_titles(header: Header) -> tuple[list[str], list[tuple[int, str]]]:
    """The column titles, which are usually the last comment before the rows, and the rows."""
    titles: list[str] = []
    rows: list[tuple[int, str]] = []
    for line, row in header.rows():
        if not rows and (words := _titles_in(row)):
            titles = words
        elif not row.lstrip().startswith("~"):
            rows.append((line, row))
    return titles, rows


def _titles_in(row: str) -> list[str]:
    text = re.sub(r"\(.*?\)", "", row.lower()).strip("~; \t")
    text = re.sub(r"free.flow.time", "fft", text)
    text = re.sub(r"(?<=\w) (?=node|limit)|(?<=link) (?=type)", "", text)
    cells = text.split("\t") if text.count("\t") >= len(_NEEDED) - 1 else text.split()
    words = [word for cell in cells if (word := re.sub("[^a-z]", "", cell))]
    is_title_row = len(words) >= len(_NEEDED) and any(word.startswith("cap") for word in words)
    return words if is_title_row and not re.match(r"\d", text) else []


def _column_positions(content: TextFile, titles: list[str]) -> dict[str, int]:
    """Follow the titles. A needed column with no known title stands in its standard place."""
    if titles[:2] == ["a", "b"]:
        titles = ["from", "to", *titles[2:]]
    named: dict[str, int] = {} if titles else {"toll": _STANDARD.index("toll")}
    for name, pattern in _TITLES.items():
        if matches := [at for at, title in enumerate(titles) if re.match(pattern, title)]:
            named[name] = matches[0]
    for name in _NEEDED:
        if name not in named and _STANDARD.index(name) in named.values():
            raise content.error(
                None,
                f"the column titles are not in the standard order, and none names {name}. "
                "Title them init_node, term_node, capacity, length, free_flow_time, b, power.",
            )
        named.setdefault(name, _STANDARD.index(name))
    return named


def _check_link_count(header: Header, found: int) -> None:
    stated = header.count("NUMBER OF LINKS")
    if stated is not None and stated != found:
        cause = "The file may be truncated. Restore" if found < stated else "Check"
        raise header.content.error(
            header.tags["NUMBER OF LINKS"][0],
            f"<NUMBER OF LINKS> is {stated}, but the file has {found} links. "
            f"{cause} its rows, or correct the header.",
        )
    if not found:
        raise header.content.error(None, "the file holds no links. Give a TNTP network file.")


def _read_columns(
    content: TextFile, rows: list[tuple[int, str]], titles: list[str]
) -> dict[str, Any]:
    positions, table = _column_positions(content, titles), [fields_of(row) for _, row in rows]
    width = Counter(map(len, table)).most_common(1)[0][0]
    if width < len(titles) == len(_tab_cells(rows[0][1])):
        width = len(titles)  # a column is blank on most rows
    least = max(positions[name] for name in _NEEDED) + 1
    for index, (line, row) in enumerate(rows):
        if len(table[index]) != width or width < least:
            # An empty cell between tabs would otherwise shift the columns after it.
            table[index] = _tab_cells(row)
            if len(table[index]) != width or width < least:
                raise content.error(
                    line,
                    f"{shortened(row)} has {len(fields_of(row))} fields where a link has "
                    f"{max(width, least)}. A row is: from, to, capacity, length, free-flow time, "
                    "b, power, speed, toll, type.",
                )
    columns: dict[str, list[float]] = {name: [] for name in positions if positions[name] < width}
    for name, values in columns.items():
        convert, kind = (to_id, "a node number") if name.endswith("_id") else (float, "a number")
        for (line, _), fields in zip(rows, table, strict=True):
            cell = fields[positions[name]]
            try:
                values.append(convert(cell))
            except ValueError:
                raise content.error(
                    line,
                    f"{name} (column {positions[name] + 1}) is {shortened(cell)}. Give {kind}.",
                ) from None
    return columns


def _tab_cells(row: str) -> list[str]:
    return [cell.strip() or "nan" for cell in row.strip(" \t;").split("\t")]


def _declared_zones(header: Header, nodes: AnyArray) -> AnyArray:
    """Zones 1 to n, unless the nodes have ids of another kind: then the trips name the zones."""
    count = header.count("NUMBER OF ZONES") or 0
    first = np.arange(1, min(count, 2 * len(nodes)) + 1)
    numbered = nodes[0] >= 1 and 2 * np.isin(first, nodes).sum() > count
    return first if numbered else first[:0]
