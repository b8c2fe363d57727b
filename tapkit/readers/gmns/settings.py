"""The small tables of a model: the spec's config.csv, TAPLite's settings and classes, and modes."""

from collections.abc import Mapping

from tapkit.model.uses import uses_in
from tapkit.readers.columns import Columns
from tapkit.readers.dialects import Dialect
from tapkit.readers.draft import ClassDraft, ModelSettings
from tapkit.readers.find import Finder
from tapkit.readers.layout import Layout
from tapkit.readers.places import Place, open_sheet
from tapkit.readers.reading import answer
from tapkit.readers.roles import LENGTHS, SPEEDS
from tapkit.tables.names import Role, key_of

_START, _END = "demand_period_starting_hours", "demand_period_ending_hours"
_UNITS = {"length": ("long_length", LENGTHS), "speed": ("speed", SPEEDS)}
_MODES = {"mode_id": "mode_id mode", "mode_name": "mode_name use description"}
_NOT_FOLLOWED = ("link_tod", "lane_tod", "segment_tod", "movement_tod", "demand_file_list")


def table_beside(
    finder: Finder, name: str, words: Mapping[str, str], figures: str = "", required: str = ""
) -> Columns | None:
    """Other tools use the same file names for other things. Those files count as not read."""
    if not (place := finder.beside(name)):
        return None
    reading = finder.reading
    roles = {role: Role(names, "id") for role, names in words.items()}
    roles |= {role: Role(role) for role in figures.split()}
    order = [x for names in words.values() for x in names.split()]
    layout = Layout(name, roles, place, reading, order=order, is_prescribed=True)
    choices = [required.split()] if required else [[role] for role in roles]
    sheet = open_sheet(place, name, reading)
    if layout.fitting_header(sheet, choices):
        return Columns.read(layout, sheet, *choices) or None
    if not place.layer and place.file:
        del reading.files[place.file]
    return None


def titles_of(finder: Finder) -> list[str]:
    """Those of use_definition.csv, which tell AequilibraE's GMNS from others."""
    table = table_beside(finder, "use_definition", _MODES, required="mode_id")
    return table.table.titles if table else []


def read_settings(finder: Finder, settings: ModelSettings, *, has_classes: bool) -> None:
    options = finder.reading.options
    if config := table_beside(finder, "config", {x: x for x in ("long_length", "speed", "crs")}):
        _require_one_row(config)
        settings.crs = config.words("crs")[0]
        for role, (title, known) in _UNITS.items():
            if (word := key_of(config.words(title)[0])) in known:
                settings.units[role] = known[word]
            elif word and not getattr(options, f"{role}_unit"):
                remedy = (
                    f"Give one of {', '.join(dict.fromkeys(known.values()))}, or --{role}-unit."
                )
                raise config.table.error(0, config.all(title)[0].at, remedy)
    if table := table_beside(finder, "settings", {}, f"{_START} {_END} first_through_node_id"):
        _require_one_row(table)
        start, end, first = (float(table.numbers(table.find(x))[0]) for x in table.layout.roles)
        settings.first_through_node = first if first >= 0 else None
        if _START in table and _END in table:
            settings.hours = end - start if end > start else end - start + 24
            if not (options.period_hours or (start != end and 0 < settings.hours <= 24)):
                remedy = "Correct the period, or give --period-hours."
                raise table.table.error(0, table.all(_END)[0].at, remedy)
    shapes = {"geometry_id": "geometry_id", "geometry": "geometry wkt"}
    if table := table_beside(finder, "geometry", shapes, required="geometry_id geometry"):
        settings.shapes = dict(zip(*map(table.words, shapes), strict=True))
    if not has_classes:
        settings.classes = _mode_types(finder)
    for name in (x for x in _NOT_FOLLOWED if finder.beside(x)):
        text = f"{finder.beside(name)} would change the flows, and tapkit cannot follow it."
        finder.reading.ask("setting", name, text, [answer("solve without it", table={name: ""})])


def read_modes(finder: Finder, settings: ModelSettings, dialect: Dialect) -> None:
    titles = {"use_group": "use_group", "uses": "uses"}
    if groups := table_beside(finder, "use_group", titles, required="use_group uses"):
        rows = zip(*map(groups.words, titles), strict=True)
        settings.use_groups = {name.lower(): uses_in(uses) for name, uses in rows}
        return
    for name in ("modes", "use_group", "use_definition"):
        if modes := table_beside(finder, name, _MODES, required="mode_id mode_name"):
            fold = str if dialect.letters_are_modes else str.lower
            rows = zip(*map(modes.words, _MODES), strict=True)
            settings.mode_names = {fold(code): use.lower() for code, use in rows}
            return


def _require_one_row(columns: Columns) -> None:
    if len(columns) > 1:
        raise columns.table.error(1, 0, "This table has one row of settings. Keep the right one.")


def _mode_types(finder: Finder) -> list[ClassDraft]:
    """TAPLite's classes."""
    words = {"mode_type": "mode_type agent_type", "demand_file": "demand_file"}
    modes = table_beside(finder, "mode_type", words, "vot pce operating_cost", " ".join(words))
    if not (modes and finder.folder):
        return []
    classes = []
    figures = (modes.numbers(modes.find(x)).tolist() for x in ("vot", "pce", "operating_cost"))
    for row, (name, file, value, pce, money) in enumerate(
        zip(*map(modes.words, words), *figures, strict=True)
    ):
        if not file or (money > 0 and not value > 0):
            remedy = "Give each class a demand_file, and a vot if it has an operating_cost."
            raise modes.table.error(row, modes.all("mode_type")[0].at, remedy)
        traits = {"value_of_time": value if value > 0 else None, "pce": pce if pce == pce else 1.0}
        per_mile = 60 * money / value if money > 0 else 0.0
        place = Place(finder.folder / file)
        classes.append(ClassDraft(name, place, traits, modes.table.place(row), per_mile))
    return classes
