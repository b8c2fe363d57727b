"""Opening a model's table of links and the tables round it, and telling which dialect it is in."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import attrs

from tapkit import limits
from tapkit.errors import InputError
from tapkit.model.places import Places
from tapkit.readers import dialects
from tapkit.readers.dialects import Dialect
from tapkit.readers.draft import ClassDraft, ModelSettings
from tapkit.readers.find import find_tntp_nodes, table_beside
from tapkit.readers.gmns.path4gmns import Plan, read_plan
from tapkit.readers.gmns.settings import read_modes, read_settings
from tapkit.readers.links.columns import link_table, named_period
from tapkit.readers.links.header import (
    FIGURES,
    doubt_links_above,
    heading_of_lines,
    heading_with_ends,
    labels_above,
)
from tapkit.readers.nodes import coordinates_in, open_nodes
from tapkit.readers.omx import is_omx
from tapkit.readers.reading import Reading
from tapkit.readers.roles import ENDS, LINKS, PAIRS
from tapkit.readers.sources import Reference, open_sheet, table_name
from tapkit.readers.tntp import network as tntp
from tapkit.readers.tntp.header import holds_trips, is_tntp
from tapkit.tables.delimited import TextSheet
from tapkit.tables.layout import Layout
from tapkit.tables.sheets import Heading, Sheet, find_heading, missing_columns
from tapkit.tables.table import Table

_WRONG_WAY_ROUND = "this is a trips file, not a network. Give the network first, then the trips."


@attrs.define(kw_only=True)
class ModelFiles:
    path: Path | None  # None for a data frame
    sheet: Sheet
    heading: Heading | None = None  # None for TNTP
    links: Table
    layout: Layout
    dialect: Dialect
    picked: Collection[str] = ()  # the roles whose column --period or --column has picked
    crs: str = ""
    nodes: Table | None = None
    places: Places = attrs.field(factory=dict)
    settings: ModelSettings = attrs.field(factory=ModelSettings)
    plan: Plan | None = None
    # From the header of a TNTP file.
    zoning: dict[str, Any] | None = None
    toll_factor: float | None = None
    distance_factor: float | None = None

    def missing(self, roles: Sequence[str], advice: str, unfit: Collection[str]) -> InputError:
        ends = ENDS if "from_node_id" in self.links else ()
        roles = [*ends, *roles]
        return missing_columns(self.sheet, self.layout, roles, advice, self.heading, unfit)


def open_model(network: Reference, classes: Sequence[ClassDraft], reading: Reading) -> ModelFiles:
    """`classes` are those that the user has named, whose files may say which period is meant."""
    path = network if isinstance(network, Path) else None
    if path and is_omx(path):
        raise InputError(f"{path}: {_WRONG_WAY_ROUND}")
    sheet = open_sheet(network, "link", reading)
    if isinstance(sheet, TextSheet):
        lines = sheet.content.text.count("\n")
        limits.require_within(lines, limits.MAX_LINKS, "lines", sheet.file.path)
        if holds_trips(sheet.content):
            raise sheet.error(None, _WRONG_WAY_ROUND)
    layout = reading.with_choices(dialects.PLAIN.layout())
    heading = heading_with_ends(sheet, layout)
    if path and isinstance(sheet, TextSheet) and _is_tntp(sheet, heading, path):
        return _tntp_model(path, sheet, reading)
    if _lists_trips(sheet, heading, layout):
        raise sheet.error(None, _WRONG_WAY_ROUND)
    heading = heading or heading_of_lines(sheet, layout)
    doubt_links_above(heading, sheet, layout, reading)

    is_gmns = _dialect(path, heading, None, reading).is_gmns
    are_zone_points = not layout.fits(heading.titles)
    nodes = open_nodes(path, reading, are_zone_points=are_zone_points, is_gmns=is_gmns)
    dialect = _dialect(path, heading, nodes, reading)
    settings = read_settings(path, reading) if is_gmns else ModelSettings()
    plan = read_plan(path, classes, reading) if is_gmns else None
    settings.period = plan.period if plan else named_period(reading)
    if reading.options.period:  # otherwise it is a guess, and picks only counts
        reading.period_in_settings = settings.period.name
    settings.capacity_ratios = plan.capacity_ratios if plan else {}
    if not dialect.is_plain:
        read_modes(path, settings, dialect, reading)
        reading.chosen["Read as"] = dialect.name
    links, layout, picked = link_table(sheet, heading, dialect, settings.period, reading)
    links.labels = labels_above(heading, sheet)
    return ModelFiles(
        path=path,
        sheet=sheet,
        heading=heading,
        links=links,
        layout=layout,
        dialect=dialect,
        picked=picked,
        crs=reading.options.crs or links.crs or settings.crs or (nodes.crs if nodes else ""),
        nodes=nodes,
        places=coordinates_in(nodes, links.crs, reading) if nodes else {},
        settings=settings,
        plan=plan,
    )


def _is_tntp(sheet: TextSheet, heading: Heading | None, path: Path) -> bool:
    is_table = (
        heading and heading.separator in ",;" and LINKS.match(heading.titles).keys() & FIGURES
    )
    return is_tntp(sheet.content) or (path.suffix.lower() == ".tntp" and not is_table)


def _lists_trips(sheet: Sheet, of_links: Heading | None, layout: Layout) -> bool:
    of_trips = find_heading(sheet, PAIRS.fits)
    if not of_trips or len(of_trips.titles) >= 5:
        return False
    return not any(layout.match(x.titles).keys() & FIGURES for x in (of_trips, of_links) if x)


def _dialect(path: Path | None, heading: Heading, nodes: Table | None, reading: Reading) -> Dialect:
    is_link = path is not None and table_name(path) == "link"
    has_gmns_names = is_link and table_beside(path, "node", reading) is not None
    others = {"node": list(nodes.titles if nodes else ())}
    if uses := table_beside(path, "use_definition", reading):
        with suppress(InputError):  # it is reported when the modes are read
            headings = open_sheet(uses, "use", reading).headings()
            others["use"] = [title for each in headings for title in each.titles]
        reading.files.pop(uses, None)  # it has only been looked at
    return dialects.recognise(dialects.signs_of(heading.titles, others, has_gmns_names))


def _tntp_model(path: Path, sheet: TextSheet, reading: Reading) -> ModelFiles:
    network = tntp.read_network(sheet.content, reading)
    layout = reading.with_choices(LINKS)
    model = ModelFiles(
        path=path,
        sheet=sheet,
        links=reading.watch(network.links, layout, dialects.TNTP.inert),
        layout=layout,
        dialect=dialects.TNTP,
        crs=reading.options.crs or "",
        zoning=network.zoning,
        toll_factor=network.toll_factor,
        distance_factor=network.distance_factor,
    )
    named = reading.options.nodes
    if isinstance(named, str | Path) and Path(named).suffix.lower() in (".tntp", ".txt"):
        model.places = tntp.read_coordinates(reading.text(Path(named)), reading)
    elif named is not None and (nodes := open_nodes(path, reading)):
        model.places = coordinates_in(nodes, "", reading)
        model.crs = model.crs or nodes.crs
    elif file := find_tntp_nodes(path):
        try:
            model.places = tntp.read_coordinates(reading.text(file), reading)
        except InputError as error:  # a faulty node file costs only the map
            reading.note(f"{error} The coordinates are left out.")
    return model
