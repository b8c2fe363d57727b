"""Which file, layer, sheet or matrix holds each table of a model."""

import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import attrs

from tapkit.errors import InputError
from tapkit.readers.offers import is_for_others
from tapkit.readers.places import Place, holds_figures, layers_of, parts_of, place_of, table_format
from tapkit.readers.reading import Reading, answer
from tapkit.readers.roles import TABLES
from tapkit.tables.names import Name, Vocabulary, key_of, words_of

# Whether several places hold the same.
Same = Callable[[Sequence[Place]], bool]

SKIMS = {"skim", "skims", "time", "times", "distance", "dist", "length", "cost", "costs"}

_TEXT = re.compile(r".*\.(csv|tsv|txt|tntp|aem|att)(\.gz|\.zip)?")
_TNTP = re.compile(
    r"(?P<model>.*?)(?<![a-z])(?P<kind>net(?:work)?|trips|nodes?)([^a-z].*)?"
    r"\.(?:tntp|txt)(?:\.gz|\.zip)?"
)
_TNTP_KINDS = {"ne": "links", "tr": "demand", "no": "nodes"}
_TRIPS = {"demand", "trips", "trip", "od", "matrix"}


def entries(folder: Path) -> list[Path]:
    try:
        return [x for x in sorted(folder.iterdir()) if not x.name.startswith((".", "~$"))]
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}. Check the path.") from error


def is_skim(name: str) -> bool:
    words = set(words_of(name))
    return bool(words & SKIMS or words == {"toll"}) and not words & (_TRIPS - {"od", "matrix"})


def model_name(network: Place) -> str:
    if network.file is None:
        return "problem"
    match = _TNTP.fullmatch(network.file.name.lower())
    name = network.file.name[: match.end("model")] if match else network.stem
    is_generic = re.fullmatch("(road_?)?links?|project_database", name.lower())
    return ("" if is_generic else name.strip("_- ")) or network.file.resolve().parent.name


@attrs.define
class Finder:
    """A table goes by its `kind`, and the trips of a class also by the class's name."""

    reading: Reading
    folder: Path | None = None
    network: Place | None = None

    @property
    def _vocabulary(self) -> Vocabulary:
        classes = sorted(set().union(*self.reading.classes.values()))
        return Vocabulary(TABLES, self.reading.periods, classes)

    def picked(self, kind: str, vehicles: str = "") -> str | None:
        """What --table says."""
        given = self.reading.options.table
        key = next((x for y in (vehicles, kind) for x in given if key_of(x) == key_of(y)), None)
        if key is not None:
            self.reading.applied.add(("table", key))
        return None if key is None else str(given[key])

    def named(self, table: object, kind: str, vehicles: str = "") -> Place:
        """A table that the user has given, with its layer."""
        place = place_of(table, kind)
        if place.file is None:
            return place
        layer = self.picked(kind, vehicles) or place.layer
        place = attrs.evolve(place, file=self.reading.real(place.file), layer=layer)
        layers = self._layers(place, kind, vehicles)
        labels = [str(x.layer) for x in layers]
        is_certain = len(layers) == 1 and bool(layer or self._is_sure(layers[0], kind))
        return self._one(layers, labels, kind, vehicles, str(place.file), is_certain)

    def found(self, *kinds: str, key: str = "", same: Same | None = None) -> Place | None:
        """The table of the first of these kinds that lies in or beside the network's file."""
        key = key or kinds[0]
        if (name := self.picked(key)) is not None:
            if name and self.folder is None:
                raise InputError(f"--table {key}={name} needs a network in a file.")
            return self._by_label(name, key) if name else None
        if places := next(filter(None, map(self.known, kinds)), None):
            return self._one_found(places, key, len(places) == 1 or bool(same and same(places)))
        return None

    def known(self, kind: str) -> list[Place]:
        return _narrowest(list(self._known(kind)))

    def network_in_folder(self) -> Place:
        if place := self.found("links"):
            return place
        others = [x for x in self._files() if self._is_spare(x) and not x.is_omx]
        formats = [x for x in others if x.file and table_format(x.file, self.reading)]
        if not others:
            raise InputError(
                f"{self.folder}: found no network file such as links.csv, NAME_net.tntp or a GIS "
                "layer. Name the network file to use."
            )
        places = [x for each in formats or others for x in self._layers(each, "links")]
        return self._one_found(places, "links", len(places) == len(formats) == 1)

    def demand(self, same: Same) -> Place:
        if place := self.found("demand", same=same):
            return place
        others = self.other_demands()
        likely = [x for x in others if x.is_omx or _TRIPS & set(words_of(x.layer or x.stem))]
        if self.folder is None or not (likely or any(x.layer for x in others)):
            raise InputError(
                f"{self.folder or 'The network is a data frame'}: found no demand file such as "
                "demand.csv, NAME_trips.tntp or an OMX file. Give the trips as DEMAND."
            )
        return self._one_found(others, "demand", len(others) == len(likely) == 1)

    def other_demands(self) -> list[Place]:
        """The tables whose names do not say what they hold."""
        files = (x for x in self._files() if self._is_spare(x) and not is_skim(x.stem))
        # A database has many tables of its own, unlike a workbook.
        inside = (x for x in self._own_layers() if self._is_spare(x) and self._may_be_trips(x))
        return [*inside, *(x for each in files for x in self._layers(each, "demand"))]

    def _may_be_trips(self, place: Place) -> bool:
        assert place.file
        is_sheet = not any(layers_of(place.file, self.reading).values())
        return (
            holds_figures(place, self.reading)
            if is_sheet
            else bool(_TRIPS & {*words_of(str(place.layer))})
        )

    def beside(self, name: str) -> Place | None:
        """A table with exactly this name, as a dialect prescribes it."""
        places = (x for x in (*self._own_layers(), *self._files()) if self.picked(name) != "")
        return next((x for x in places if key_of(x.layer or x.stem) == key_of(name)), None)

    def note_unread(self, *, with_files: bool) -> None:
        reading = self.reading
        for file, layers in reading.layers.items():
            read = {
                (x.layer or "").partition(":")[0].lower() for x in reading.opened if x.file == file
            }
            if file in reading.files and len(layers) > 1:
                unread = [x for x in layers if x.lower() not in read]
                reading.note_unused(f"{file}: these layers are not read", unread)
        if self.folder and with_files:
            paths = {x.resolve() for x in reading.files}
            unread = [
                x.name for x in entries(self.folder) if x.is_file() and x.resolve() not in paths
            ]
            reading.note_unused(f"These files in {self.folder} are not read", unread)

    def label(self, place: Place) -> str:
        assert self.folder
        return Path(str(place)).relative_to(self.folder).as_posix()

    def _by_label(self, label: str, kind: str) -> Place:
        assert self.folder
        place = next((x for x in self._own_layers() if x.layer == label), None)
        place = place or place_of(self.folder / label, kind)
        layers = self._layers(place, kind)
        is_certain = len(layers) == 1 and bool(place.layer or self._is_sure(layers[0], kind))
        return self._one(layers, list(map(self.label, layers)), kind, "", label, is_certain)

    def _one_found(self, places: list[Place], kind: str, is_certain: bool) -> Place:
        places = [attrs.evolve(x, is_found=True) for x in places]
        labels = list(map(self.label, places))
        is_certain = is_certain and self._is_sure(places[0], kind)
        return self._one(places, labels, kind, "", str(self.folder), is_certain)

    def _one(
        self,
        places: list[Place],
        labels: list[str],
        kind: str,
        vehicles: str,
        where: str,
        is_certain: bool,
    ) -> Place:
        what = f"the trips of {vehicles}" if vehicles else f"the {kind.replace('_', ' ')}"
        if not places:
            raise InputError(
                f"{where}: by their names, none of its tables holds {what}. Name it as FILE:NAME."
            )
        if not is_certain:
            answers = (answer("", table={vehicles or kind: label}) for label in labels)
            text = f"{where}: which of these holds {what}?"
            self.reading.ask("source", vehicles or kind, text, answers, kind=kind)
            if kind == "links":
                self.reading.stop()
            self.reading.stand_ins += tuple(self.reading.shown(str(places[0])) + x for x in ":,")
        self.reading.places[vehicles or kind] = places[0]
        return places[0]

    def _files(self) -> list[Place]:
        """Most .json files hold no table, so those are read only if they are named."""
        if self.folder is None:
            return []
        inner = [x for x in entries(self.folder) if x.name.lower() == "matrices" and x.is_dir()]
        paths = [x for folder in (self.folder, *inner) for x in entries(folder) if x.is_file()]
        formats = {x: table_format(x, self.reading) for x in paths if x.suffix.lower() != ".json"}
        parts = {x for path, each in formats.items() if each for x in parts_of(path, each)[1:]}
        return [
            Place(path)
            for path, choice in formats.items()
            if (choice or Place(path).is_omx or _TEXT.fullmatch(path.name.lower()))
            and path not in parts
            and not (self.network and path == self.network.file)
        ]

    def _own_layers(self) -> list[Place]:
        if not (self.network and (file := self.network.file) and self.network.layer):
            return []
        return [Place(file, x) for x in layers_of(file, self.reading) if x != self.network.layer]

    def name_of(self, place: Place) -> Name | None:
        if not place.layer and place.file and (match := _TNTP.fullmatch(place.file.name.lower())):
            return Name(_TNTP_KINDS[match["kind"][:2]])
        return self._vocabulary.know(place.layer or place.stem)

    def _is_spare(self, place: Place) -> bool:
        return self.name_of(place) is None and key_of(place.stem) not in (
            "readme",
            "source",
            "flows",
        )

    def _known(self, kind: str) -> Iterator[tuple[Place, Name]]:
        for place in (*self._own_layers(), *self._files()):
            if (name := self.name_of(place)) and name.role == kind and self._is_for_network(place):
                for each in self._layers(place, kind):
                    inner = self.name_of(each) if each.layer else None
                    yield each, inner if inner and inner.period else name

    def _is_for_network(self, place: Place) -> bool:
        """Where a folder holds several TNTP networks, their files pair up by name."""
        is_tntp = place.file and _TNTP.fullmatch(place.file.name.lower())
        if not (is_tntp and self.network):
            return True
        has_others = any(self.name_of(x) == Name("links") for x in self._files())
        return not has_others or model_name(place).lower() == model_name(self.network).lower()

    def _layers(self, place: Place, kind: str, vehicles: str = "") -> list[Place]:
        """Those of a file that may be the table."""
        assert place.file
        names = list(layers_of(place.file, self.reading))
        lookups = ""
        if place.is_omx and place.layer and place.layer.partition(":")[0] not in names:
            lookups, place = f":{place.layer}", attrs.evolve(place, layer=None)
        if place.layer or not names:
            return [place]
        layers = {x: self.name_of(Place(place.file, x)) for x in names}
        own = {"", *self.reading.classes.get(vehicles, ())}
        places = {x: attrs.evolve(place, layer=x + lookups) for x in names}
        known = [(places[x], y) for x, y in layers.items() if y and y.role == kind]
        if kind == "counts":  # a sheet may have the period's name alone
            known = known or [(places[x], y) for x, y in layers.items() if y and not y.spelling]
        spare = [
            places[x]
            for x, name in layers.items()
            if not (
                name
                or is_for_others(x, self.reading, vehicles)
                or (kind == "demand" and is_skim(x))
            )
        ]
        fitting = _narrowest(known := [(x, y) for x, y in known if y.vehicles in own])
        if kind == "demand" and fitting and not any(name.period for _, name in known):
            periods = set(map(key_of, self.reading.periods))
            fitting += [x for x in spare if periods.intersection(words_of(str(x.layer)))]
        if not fitting and spare[1:]:
            spare = [x for x in spare if holds_figures(x, self.reading)]
        return fitting or spare or (list(places.values()) if len(names) == 1 else [])

    def _is_sure(self, place: Place, kind: str) -> bool:
        """A layer is not taken merely because the names of its file's others speak against them."""
        assert place.file
        names = {x: self._vocabulary.know(x) for x in layers_of(place.file, self.reading)}
        if own := names.pop(str(place.layer).partition(":")[0], None):
            has_classes = kind == "demand" and any(x and x.vehicles for x in names.values())
            return bool(own.vehicles) or not has_classes
        return not any(
            name.role == kind if name else holds_figures(Place(place.file, x), self.reading)
            for x, name in names.items()
        )


def _narrowest(known: list[tuple[Place, Name]]) -> list[Place]:
    return [x for x, name in known if not any(other.wins_over(name) for _, other in known)]
