"""Opening a model's table of links and the tables round it, and telling which dialect it is in."""

import re
from collections.abc import Sequence

import attrs

from tapkit import limits
from tapkit.model.uses import is_car
from tapkit.readers import dialects
from tapkit.readers.columns import Columns
from tapkit.readers.draft import ClassDraft, Model, ModelSettings
from tapkit.readers.find import Finder
from tapkit.readers.gmns.path4gmns import read_plan
from tapkit.readers.gmns.settings import read_modes, read_settings, titles_of
from tapkit.readers.layout import Layout
from tapkit.readers.places import Place, open_sheet
from tapkit.readers.reading import Reading, answer
from tapkit.readers.roles import DEMAND, ENDS, GMNS_BLANKS, LINKS, NODES
from tapkit.readers.rows import wanted_rows
from tapkit.readers.tntp import network as tntp
from tapkit.readers.tntp.header import holds_trips, is_tntp
from tapkit.tables.delimited import TextSheet
from tapkit.tables.names import key_of
from tapkit.tables.sheets import Sheet

_HEADERS = [
    (*shape, figure)
    for shape in (ENDS, ["geometry"])
    for figure in ("free_flow_time", "capacity", "length", "speed")
]
_NUMBERED = re.compile(r"vdf(?:fftt|cap|alpha|beta)(\d\d?)")
_WRONG_WAY_ROUND = "this is a trips file, not a network. Give the network first, then the trips."


def open_model(finder: Finder, classes: Sequence[ClassDraft]) -> Model:
    """`classes` are those that the user has named, in place of the model's own."""
    network, reading = finder.network, finder.reading
    assert network
    sheet, settings = open_sheet(network, "links", reading), ModelSettings()
    if isinstance(sheet, TextSheet):
        lines = sheet.content.text.count("\n")
        limits.require_within(lines, limits.MAX_LINKS, "lines", sheet.file.path)
        if holds_trips(sheet.content):
            raise sheet.error(None, _WRONG_WAY_ROUND)
    if isinstance(sheet, TextSheet) and is_tntp(sheet.content):
        dialect, nodes = dialects.TNTP, _nodes(finder, are_points=False)
    else:
        titles, roles = _titles(sheet, network, reading)
        nodes = _nodes(finder, are_points=not roles >= {*ENDS})
        others = {"node": nodes.table.titles if nodes else (), "use": titles_of(finder)}
        is_link = key_of(network.layer or network.stem) == "link"
        dialect = dialects.recognise(titles, others, is_link and bool(finder.beside("node")))
        if dialect.is_gmns:
            read_settings(finder, settings, has_classes=bool(classes))
            read_plan(finder, settings, classes)
            nodes = nodes and Columns(nodes.table, attrs.evolve(nodes.layout, blanks=GMNS_BLANKS))
            _settle_period_number(titles, settings, sheet, reading)
        if not dialect.is_plain:
            read_modes(finder, settings, dialect)
            reading.chosen["Read as"] = dialect.name
    classes = list(classes or settings.classes or [ClassDraft("", None)])
    reading.name_classes(each.name for each in classes)
    layout = Layout(
        "links",
        dialect.roles,
        network,
        reading,
        periods=[str(settings.period_number)] if settings.period_number else [],
        order=dialect.order,
        blanks=GMNS_BLANKS if dialect.is_gmns else (),
        classes={each.name: _names_of(each, reading) for each in classes},
    )
    if isinstance(sheet, TextSheet) and dialect is dialects.TNTP:
        links = tntp.read_network(sheet.content, layout, settings)
    elif not len(links := Columns.read(layout, sheet, *_HEADERS)):
        raise sheet.error(None, "the file holds no links. Give one row for each link.")
    return Model(wanted_rows(links), nodes, dialect, settings, classes, finder)


def _titles(sheet: Sheet, network: Place, reading: Reading) -> tuple[list[str], set[str]]:
    layout = Layout("links", LINKS, network, reading)
    titles = layout.header(sheet, _HEADERS)[1].cells
    roles = {x.name.role for x in layout.columns(titles)}
    of_trips = {x.name.role for x in attrs.evolve(layout, roles=DEMAND).columns(titles)}
    if of_trips >= {"origin", "destination", "trips"} and roles <= {*ENDS} and len(titles) < 5:
        raise sheet.error(None, _WRONG_WAY_ROUND)
    return titles, roles


def _names_of(each: ClassDraft, reading: Reading) -> set[str]:
    """By which a column of tolls may name a class: its own, and its use."""
    use = each.traits.get("use") or each.name or reading.options.plain_use
    same = {"car", "auto"} if is_car(use) or use == "any" else set()
    return {*reading.classes.get(each.name, ()), key_of(use), *same}


def _settle_period_number(
    titles: Sequence[str], settings: ModelSettings, sheet: Sheet, reading: Reading
) -> None:
    """Path4GMNS numbers the columns of its periods, as in VDF_cap2."""
    numbers = sorted({int(x[1]) for x in map(_NUMBERED.fullmatch, map(key_of, titles)) if x})
    named = reading.options.period or ""
    number = settings.period_number or (int(named) if re.fullmatch(r"[1-9]\d?", named) else None)
    if (number and numbers and number not in numbers) or (not number and numbers[1:]):
        text = f"{sheet.file.path}: its VDF columns are numbered by period. Which is to be read?"
        answers = (answer(f"those that end in {x}", period=str(x)) for x in numbers)
        reading.ask("period", "links", text, answers)
    settings.period_number = number if number in numbers else next(iter(numbers), number or 1)


def _nodes(finder: Finder, *, are_points: bool) -> Columns | None:
    reading, named = finder.reading, finder.reading.options.nodes
    kinds = ("zones", "centroids", "nodes") if are_points else ("nodes", "centroids")
    place = finder.found(*kinds, key="nodes") if named is None else finder.named(named, "nodes")
    if place is None:
        return None
    sheet, layout = open_sheet(place, "nodes", reading), Layout("nodes", NODES, place, reading)
    if isinstance(sheet, TextSheet) and place.file and tntp.is_node_file(place.file):
        return tntp.read_nodes(sheet.content, layout)
    others = NODES.keys() - {"node_id"}
    pairs = [*(("node_id", x) for x in others), *(("zone_id", x) for x in ("x", "geometry"))]
    return wanted_rows(Columns.read(layout, sheet, ("node_id", "x"), *pairs))
