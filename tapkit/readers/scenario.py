"""Scenario files: TOML that names a model's files, what to change, and how to read and solve."""

import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import attrs

from tapkit.datasets.catalogue import public_network
from tapkit.errors import InputError
from tapkit.model.faults import placed
from tapkit.options import Option
from tapkit.readers.draft import ClassDraft
from tapkit.readers.options import READING_OPTIONS, options_from, pairs_in, titles_by_role
from tapkit.readers.places import Place, place_of
from tapkit.readers.reading import Reading
from tapkit.readers.schemes import Scheme
from tapkit.readers.toml_tables import TomlTable
from tapkit.solver.criteria import overlaid
from tapkit.solver.settings import SETTINGS, merged

IN_A_FOLDER = "tapkit.toml"

_NUMBER, _TABLE = (int, float), (str, dict)


def _toml_types(name: str, option: Option) -> tuple[type, ...]:
    if option.repeats:
        return (
            (str, int, list)
            if option.metavar == "ID"
            else (str, list, dict)
            if "=" in option.metavar
            else (str, list)
        )
    if option.kind is Path:
        return _TABLE if name in READING_OPTIONS else (str,)
    return _NUMBER if option.kind is float else (option.kind,)


_DECLARED = READING_OPTIONS | SETTINGS
KEYS: dict[str, dict[str, tuple[type, ...]]] = {
    "": {
        **dict.fromkeys(("name", "base"), (str,)),
        **dict.fromkeys(("network", "demand"), _TABLE),
        **dict.fromkeys(("class", "change", "add"), (list,)),
        "columns": (dict,),
        **{name: _toml_types(name, option) for name, option in _DECLARED.items()},
        **dict.fromkeys(("period", "crs"), (str, int)),
    },
    "class": {
        **dict.fromkeys(("name", "use"), (str,)),
        "demand": _TABLE,
        **dict.fromkeys(("pce", "toll_factor", "distance_factor", "value_of_time"), _NUMBER),
    },
    "change": {
        "links": (str, int, list),
        **dict.fromkeys(("from_node_id", "to_node_id"), (str, int)),
        **dict.fromkeys(("where", "set", "scale"), (dict,)),
        "close": (bool,),
    },
    "table": {
        **dict.fromkeys(("file", "layer", "encoding", "decimal"), (str,)),
        **dict.fromkeys(("columns", "where"), (dict,)),
    },
}


@attrs.frozen
class Scenario:
    network: Place | None  # None leaves it to the base
    name: str | None = None
    classes: list[ClassDraft] = attrs.field(factory=list)
    options: list[Mapping[str, Any]] = attrs.field(factory=list)  # later ones win
    settings: dict[str, Any] = attrs.field(factory=dict)
    schemes: list[Scheme] = attrs.field(factory=list)  # the base's first
    names_its_tables: bool = False
    # Where a base names links by their ids, and another network has taken the place of its own.
    borrowed_ids: str = ""


def scenario_of(network: Place, reading: Reading) -> Scenario:
    """From anything that solve reads, together with all that it builds on."""
    whole, *others = reversed(list(_lineage(network, reading, ())))
    for scenario in others:
        places = [place for x in whole.schemes for place, change in x.changes if "links" in change]
        whole = Scenario(
            scenario.network or whole.network,
            scenario.name,
            scenario.classes or whole.classes,
            [*whole.options, *scenario.options],
            overlaid(whole.settings, scenario.settings, reading.registry),
            [*whole.schemes, *scenario.schemes],
            bool(scenario.network) or whole.names_its_tables,
            places[0]
            if places and scenario.network not in (None, whole.network)
            else whole.borrowed_ids,
        )
    return whole


def files_named_by(path: Path) -> list[Path]:
    """The path, and those that it names if it is a sound scenario file. No data is read."""
    named: list[Any] = [place_of(path, "network")]
    reading = Reading(options_from())
    with suppress(InputError):
        for each in _lineage(named[0], reading, ()):
            options = (x for layer in each.options for x in layer.values())
            named += [each.network, *(x.demand for x in each.classes), *options]
    return [*(x.file for x in named if isinstance(x, Place) and x.file), *reading.files]


def _lineage(place: Place, reading: Reading, seen: tuple[Path, ...]) -> Iterator[Scenario]:
    """The scenario, its base, the base of that, and so on."""
    path = place.file
    if path and os.path.isfile(inside := path / IN_A_FOLDER) and inside not in seen:  # noqa: PTH113
        path = inside
    if not (path and path.suffix.lower() == ".toml"):
        yield _fetched(place, seen[-1].parent if seen else Path(), reading)
        return
    top = TomlTable.top_of(reading.text(path)).checked(KEYS[""])
    yield _scenario(top, path, reading)
    if "base" in top.values:
        base, seen = _place(top, "base", path), (*seen, path)
        if os.path.realpath(base) in map(os.path.realpath, seen):
            circle = " builds on ".join(map(str, (*seen, base)))
            fault = f"the base refers to itself: {circle}. Give one of them a network in its place."
            raise top.error("base", fault)
        if str(base).lower().endswith(".toml") and not Path(base).is_file():
            raise top.error("base", f"there is no file {base}. Check the path.")
        yield from _lineage(base, reading, seen)


def _fetched(place: Place, folder: Path, reading: Reading) -> Scenario:
    """A bare name may be that of a public network. A file or folder of that name comes first."""
    if not (place.file and place.file.parent == folder) or os.path.lexists(place.file):
        return Scenario(place)
    try:
        network = public_network(place.file.name)
    except InputError:
        return Scenario(place)
    if not network.is_fetched:
        raise InputError(
            f"{place}: No such file. For the public network, run: tapkit fetch {network.name}"
        )
    reading.note(network.description)
    factors = {name: getattr(network, name) or None for name in ("toll_factor", "distance_factor")}
    return Scenario(Place(network.path), network.name, options=[factors])


def _scenario(top: TomlTable, path: Path, reading: Reading) -> Scenario:
    """The one file, without its base."""
    given = top.values
    if "base" not in given:
        top.require("network")
    options: dict[str, Any] = {}
    settings: dict[str, Any] = {}
    for key in (key for key in given if key in _DECLARED or key == "columns"):
        values, check = (settings, merged) if key in SETTINGS else (options, options_from)
        values[key] = given[key]
        if key in _DECLARED and _DECLARED[key].kind is Path and given[key]:
            values[key] = (
                Path(_place(top, key, path)) if key in SETTINGS else _place(top, key, path)
            )
        with placed(top.place_of(key)):
            check({key: values[key]})
    scheme = Scheme(
        [
            (x.place_of("change"), x.checked(KEYS["change"], KEYS[""]).values)
            for x in top.tables("change")
        ],
        [(x.place_of("add"), x.values) for x in top.tables("add")],
    ).closing(options.pop("close", None), top.place_of("close"))
    own = (
        _fetched(_place(top, "network", path), path.parent, reading)
        if "network" in given
        else Scenario(None)
    )
    name = given.get("name", path.resolve().parent.name if path.name == IN_A_FOLDER else path.stem)
    classes = _classes(top, path)
    return Scenario(own.network, name, classes, [*own.options, options], settings, [scheme], True)


def _place(table: TomlTable, key: str, scenario: Path) -> Place:
    """From a path, or from a table with the options that belong to it."""
    given = table.values[key]
    own = attrs.evolve(table, values={"file": given} if isinstance(given, str) else given)
    with placed(table.place_of(key)):
        values = own.checked(KEYS["table"]).values
        if "file" not in values:
            raise InputError(f'{key} names no file. Add file = "...".')
        options_from({x: values.get(x) for x in ("encoding", "decimal")})
        place = place_of(scenario.parent / values["file"].replace("\\", "/"), key)
        return attrs.evolve(
            place,
            layer=values.get("layer", place.layer),
            columns=titles_by_role(values.get("columns", {})),
            where=dict(pairs_in(values.get("where", {}), "rows")),
            encoding=values.get("encoding"),
            decimal=values.get("decimal"),
        )


def _classes(top: TomlTable, path: Path) -> list[ClassDraft]:
    if "demand" in top.values:
        if "class" in top.values:
            raise top.error("demand", "give demand or [[class]] tables, not both.")
        return [ClassDraft("", _place(top, "demand", path))]
    classes = []
    for table in (each.checked(KEYS["class"], KEYS[""]) for each in top.tables("class")):
        table.require("name", "demand")
        if not (name := table.values["name"]):
            raise table.error("name", "the class has no name. Give it one.")
        traits = {key: x for key, x in table.values.items() if key not in ("name", "demand")}
        classes.append(
            ClassDraft(name, _place(table, "demand", path), traits, table.place_of("name"))
        )
    return classes
