"""The links' lengths, and the unit that they are in."""

import attrs
import numpy as np

from tapkit.arrays import AnyArray, FloatArray
from tapkit.errors import InputError
from tapkit.model.geometry import shapely
from tapkit.model.places import Places, km_along, names_longitude_latitude
from tapkit.model.units import KM_PER_LENGTH
from tapkit.readers.links.rows import Figure, Links
from tapkit.readers.reading import answer

LONG_UNITS = {"km": "kmh", "mile": "mph"}  # with the speeds that follow them

_AGREEING = 0.9, 1.35  # times the line, which may be a straight one between the nodes
_SAMPLE = 2_000


@attrs.frozen
class Lengths:
    figure: Figure
    unit: str | None
    evidence: str
    is_long: bool = False  # whether the geometry shows at least that they are km or miles


@attrs.frozen
class Drawing:
    """Where the links run."""

    shapes: AnyArray  # of each row, or None
    ends: list[AnyArray]
    places: Places
    crs: str

    def lines(self, rows: AnyArray) -> AnyArray:
        """With a straight line where a row has none."""
        nowhere = np.nan, np.nan
        ends = np.array(
            [[self.places.get(x, nowhere) for x in each[rows].tolist()] for each in self.ends]
        )
        is_placed, lines = np.isfinite(ends).all(axis=(0, 2)), self.shapes[rows]
        is_straight = is_placed & shapely.is_missing(lines)
        lines[is_straight] = shapely.linestrings(ends.transpose(1, 0, 2)[is_straight])
        return lines


def lengths_of(links: Links, drawing: Drawing, *, are_needed: bool) -> Lengths:
    """Its unit is None where nothing gives it."""
    figure, miles = links.figure("length"), links.figure("vdf_length_mi")
    named = links.reading.options.length_unit
    if not figure and miles:
        return Lengths(miles, named or "mile", "the option" if named else "the title")
    if not figure:
        if are_needed:
            links.columns.ask_about_unused("length")
        can_measure = are_needed and not shapely.is_missing(drawing.shapes).all()
        return _measured(links, drawing) if can_measure else Lengths(figure, named, "the option")
    if named:
        return Lengths(figure, named, "the option")
    stated = links.unit_of(figure, "length")
    if miles and not figure.said("unit"):
        ratios = [
            figure.values / np.where(miles.values > 0, miles.values * KM_PER_LENGTH["mile"], np.nan)
        ]
        stated, evidence = None, miles.title
    else:
        ratios, evidence = (
            _per_km(links, figure, drawing) if stated or are_needed else [],
            "the geometry",
        )
    typical = [float(np.median(x[x > 0])) for x in ratios if (x > 0).any()]
    agreeing = [
        unit
        for unit, km in KM_PER_LENGTH.items()
        if any(_AGREEING[0] <= ratio * km <= _AGREEING[1] for ratio in typical)
    ]
    if stated and agreeing and stated not in agreeing:
        text = f"{figure.title} is said to be in {stated}, but by the geometry it is not."
        ask_for_unit(links, figure, text, [*agreeing, stated], agreeing=agreeing)
        return Lengths(figure, agreeing[0], evidence)
    if stated:
        return Lengths(figure, stated, "the title" if figure.said("unit") else "the model's files")
    is_long = len(typical) == 1 and 0.1 < typical[0] < 30
    return Lengths(figure, agreeing[0] if len(agreeing) == 1 else None, evidence, is_long)


def ask_for_unit(
    links: Links, figure: Figure, text: str, units: list[str], **facts: object
) -> None:
    answers = (answer("", length_unit=unit) for unit in units)
    text = f"{links.columns.name}: {text} Which is the unit of {figure.title}?"
    links.reading.ask("unit", "length", text, answers, values=figure.values, **facts)


def _per_km(links: Links, figure: Figure, drawing: Drawing) -> list[FloatArray]:
    """Some links' lengths over their lines', once for each unit that the coordinates may be in."""
    if not drawing.places and shapely.is_missing(drawing.shapes).all():
        return []
    sample = slice(None, None, len(links) // _SAMPLE + 1)
    lines = drawing.lines(links.rows[sample])
    if (km := km_along(lines, drawing.crs)) is not None:
        choices = [km]
    elif names_longitude_latitude(drawing.crs):
        choices = []
    else:  # a projection that cannot be looked up, as without pyproj
        choices = [shapely.length(lines) * KM_PER_LENGTH[x] for x in ("m", "foot")]
    return [figure.values[sample] / np.where(km > 0, km, np.nan) for km in choices]


def _measured(links: Links, drawing: Drawing) -> Lengths:
    """Along the geometry, on the globe where the coordinate system is known."""
    named = links.reading.options.length_unit
    # With no system, a unit from the user says that the coordinates are in it.
    km = None if named and not drawing.crs else km_along(drawing.shapes, drawing.crs)
    if km is None and not named:
        raise InputError(
            f"{links.columns.name}: there is no column for length, and the unit of the coordinates "
            "is not known. Give --column length=NAME, --crs, or their unit as --length-unit."
        )
    values = shapely.length(drawing.shapes) if km is None else km / KM_PER_LENGTH[named or "km"]
    return Lengths(Figure(values[links.rows], []), named or "km", "measuring the geometry")
