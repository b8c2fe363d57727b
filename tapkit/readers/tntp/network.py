"""TNTP's rows: of a network, of its nodes and of its flows."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from tapkit.model.faults import Source
from tapkit.readers.columns import Columns
from tapkit.readers.draft import ModelSettings
from tapkit.readers.layout import Layout
from tapkit.readers.tntp.header import Header, read_header
from tapkit.tables.arrow import pa, trimmed
from tapkit.tables.table import Table
from tapkit.tables.text import TextFile, shortened

# The standard order. The first seven are needed; the rest may be absent or renamed.
_STANDARD = (
    *("from_node_id", "to_node_id", "capacity", "length", "free_flow_time", "alpha", "beta"),
    *("speed", "toll", "link_type"),
)
_NEEDED = _STANDARD[:7]
_PER_LANE = re.compile(r"cap\w*\W*per.lane", re.IGNORECASE)
_MOST_WORDS = 4  # of one title

Rows = list[tuple[int, str]]  # each with its line


def is_node_file(path: Path) -> bool:
    return bool(re.search(r"\.tntp|_nodes?([^a-z].*)?\.txt", path.name.lower()))


def read_network(content: TextFile, layout: Layout, settings: ModelSettings) -> Columns:
    header = read_header(content)
    header.require_followed("TOLL FACTOR", "DISTANCE FACTOR")
    comments, rows = _split(header)
    if (stated := header.number("NUMBER OF LINKS")) not in (None, len(rows)):
        raise content.error(
            header.tags["NUMBER OF LINKS"][0],
            f"<NUMBER OF LINKS> is {stated:.0f}, but the file has {len(rows)} links. It may be "
            "truncated. Check its rows, or correct the header.",
        )
    if not rows:
        raise content.error(None, "the file holds no links. Give a TNTP network file.")
    settings.first_through_node = header.number("FIRST THRU NODE")
    settings.zone_count = int(header.number("NUMBER OF ZONES") or 0)
    for name in ("toll_factor", "distance_factor"):
        if (factor := header.number(name.upper().replace("_", " "))) is not None:
            settings.factors[name] = factor
    candidates = (_titles_in(comment, layout) for comment in reversed(comments))
    titles = next((x for x in candidates if _is_title_row(x, layout)), list(_STANDARD))
    table = _table(content, rows, titles, least=len(_NEEDED))
    titles = _completed(table.titles, len(titles), content, layout)
    roles = {x.name.role: x.at for x in layout.columns(titles)}
    if _PER_LANE.search(header.tags.get("ORIGINAL HEADER", (0, ""))[1]) and "lanes" in roles:
        titles[roles["capacity"]] += " (per lane)"
    columns = Columns(table.titled(titles), layout)
    for at in (roles[end] for end in _STANDARD[:2] if end in roles):
        if columns.table.ids(at).dtype.kind != "i":
            columns.table.refuse(at, lambda x: not x.removesuffix(".0").isdigit(), "Give a number.")
    return columns


def read_nodes(content: TextFile, layout: Layout) -> Columns | None:
    _, rows = _split(read_header(content))
    return Columns(_table(content, rows, ["node_id", "x", "y"], least=3), layout) if rows else None


def read_flows(content: TextFile) -> Table | None:
    """Rows of from, to, flow and perhaps cost, under no titles or under those."""
    comments, rows = _split(read_header(content))
    is_plain = rows and re.fullmatch(r"\s*\d+\s+\d+(\s+[-+.\w]+){1,2}[\s;]*", rows[0][1])
    titled = r"\s*(~|(from|tail|init\w*)\s+(to|head|term\w*)\s+(volume|flow)\b)"
    if not (is_plain and all(re.match(titled, x, re.IGNORECASE) for x in comments)):
        return None
    return _table(content, rows, ["from", "to", "flow"], least=3)


def _split(header: Header) -> tuple[list[str], Rows]:
    """The comments and titles above the rows, and the rows."""
    comments: list[str] = []
    rows: Rows = []
    for line, text in enumerate(header.body.decode().split("\n"), start=header.body_line):
        if start := text.strip(" \t;")[:1]:
            if not rows and (start == "~" or start.isalpha()):
                comments.append(text)
            elif start != "~":
                rows.append((line, text.partition("~")[0]))
    return comments, rows


def _table(content: TextFile, rows: Rows, titles: Sequence[str], least: int) -> Table:
    def between_tabs(row: str) -> tuple[str, ...]:
        """An empty cell there would otherwise shift the columns after it."""
        return tuple(cell.strip() for cell in row.strip(" \t;").split("\t"))

    # The garbage collector soon stops looking at tuples, unlike lists.
    fields = [tuple(row.replace(";", " ").split()) for _, row in rows]
    width = max(Counter(map(len, fields)).most_common(1)[0][0], least)
    if width < len(titles) == len(between_tabs(rows[0][1])):
        width = len(titles)  # a column is blank on most rows
    for at in [at for at, cells in enumerate(fields) if len(cells) != width]:
        line, row = rows[at]
        if len(between_tabs(row)) != width:
            raise content.error(
                line,
                f"{shortened(row)} has {len(fields[at])} fields where a row has {width}. A row is: "
                f"{', '.join(titles)}.",
            )
        fields[at] = between_tabs(row)
    source = Source(content.file, np.array([line for line, _ in rows]))
    columns = [trimmed(pa.array(cells, pa.string())) for cells in zip(*fields, strict=True)]
    return Table.of(source, [*titles, *[""] * width][:width], columns, separator=",")


def _titles_in(comment: str, layout: Layout) -> list[str]:
    """Between spaces, a title is the longest run of words that is a known name."""
    text = comment.strip("~; \t")
    if text.count("\t") >= len(_NEEDED) - 1:
        return [cell.strip() for cell in re.split(r"\t|  +", text) if cell.strip(" ;")]
    words, titles = re.findall(r"[^\s(]+(?: *\([^)]*\))?", text)[:100], list[str]()
    while words:
        counts = range(min(_MOST_WORDS, len(words)), 1, -1)
        count = next((x for x in counts if layout.vocabulary.know(" ".join(words[:x]))), 1)
        titles, words = [*titles, " ".join(words[:count])], words[count:]
    return titles


def _is_title_row(titles: Sequence[str], layout: Layout) -> bool:
    """Prose names few columns."""
    known = {x.name.role for x in layout.columns([x.partition("(")[0] for x in titles])}
    return len(titles) >= len(_NEEDED) and len(known) > min(len(titles), len(_STANDARD)) / 2


def _completed(titles: list[str], count: int, content: TextFile, layout: Layout) -> list[str]:
    """A needed column with no known title stands in its standard place."""
    known = {x.at for x in layout.columns(titles)}
    titles = [x if at in known else x.partition("(")[0].strip() for at, x in enumerate(titles)]
    places = {x.name.role: x.at for x in layout.columns(titles)}
    is_shifted = any(places.get(role, at) != at for at, role in enumerate(_STANDARD))
    for at, role in enumerate(_NEEDED):
        if (role not in places and at in places.values()) or (is_shifted and count > len(titles)):
            raise content.error(
                None,
                f"the column titles do not fit the rows, or none names {role}. Title them "
                "init_node, term_node, capacity, length, free_flow_time, b, power.",
            )
        titles[at] = titles[at] if role in places else role
    return titles
