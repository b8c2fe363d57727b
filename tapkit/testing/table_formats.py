"""The contract of a table format."""

import tempfile
import warnings
from os import PathLike
from pathlib import Path

import numpy as np

from tapkit.components.choice import Choice
from tapkit.components.formats import suffixes_of
from tapkit.components.layers import Layer
from tapkit.components.registry import Registry
from tapkit.components.roles import TABLE_FORMAT, Role
from tapkit.errors import InputError
from tapkit.model.cells import cell_text
from tapkit.model.geometry import lines_of
from tapkit.readers.options import options_from
from tapkit.readers.places import Place, layers_of, open_sheet
from tapkit.readers.reading import Reading
from tapkit.tables.table import Table
from tapkit.testing.contract import ContractError, require, trying

_LINES = ["LINESTRING (8.5 47.25, 8.625 47.5)", "LINESTRING (0.1 2, 3 4, 5 6)", ""]
_SAMPLE = {
    "link_id": np.array([1, -2, 2**40]),
    "flow": np.array([0.125, np.nan, 1234.5]),
    "name": np.array(["007", "=1+1", 'Łódź, "old"'], dtype=object),
}


class _Sole(Registry):
    """It has one format, which keeps the options that it was given."""

    def __init__(self, choice: Choice) -> None:
        super().__init__()
        self.components, self._choice = [choice.component], choice

    def choose(self, role: Role, wanted: object) -> Choice:
        return self._choice


def check_table_format(table_format: object, sample: str | PathLike[str] | None = None) -> None:
    """Test a table format, given as a name, a class or an instance.

    It must read `sample` without changing it, and refuse a file that is not in its format. If it
    can write, it must read back what it wrote, and then needs no sample. Otherwise this raises
    `ContractError`.
    """
    choice = Registry.installed().choose(TABLE_FORMAT, table_format)
    registry, suffixes = _Sole(choice), suffixes_of(choice)
    require(
        suffixes and all(x.startswith(".") for x in suffixes),
        'Give it suffixes, such as (".dbf",).',
    )
    can_write = hasattr(choice.template, "write")
    if not (can_write or sample):
        warnings.warn("It cannot write, so give the check a sample file to read.", stacklevel=2)
    with tempfile.TemporaryDirectory() as scratch:
        if can_write:
            with trying("a table that it wrote itself"):
                _check_round_trip(choice, Path(scratch, f"written{suffixes[0]}"), registry)
        if sample:
            with trying(str(sample)):
                require(len(_first_table(Path(sample), registry)), "it reads no rows.")
        (junk := Path(scratch, f"junk{suffixes[0]}")).write_bytes(b"\xd0\xcf" + bytes(range(256)))
        try:
            _first_table(junk, registry)
        except ContractError:
            return
    raise ContractError("It reads a file that is not in its format. It should raise an exception.")


def _check_round_trip(choice: Choice, path: Path, registry: Registry) -> None:
    layer = Layer(list(_SAMPLE), list(_SAMPLE.values()), _LINES, "EPSG:4326")
    with choice.component.blamed():
        choice.build().write(path, layer)
    table = _first_table(path, registry)
    for title, column in _SAMPLE.items():
        require(title in table.titles, f"the column {title} is lost.")
        found = table.mapped(table.titles.index(title)).tolist()
        wanted = list(map(cell_text, column.tolist()))
        require(found == wanted, f"the column {title} comes back as {found}, not {wanted}.")
    require(
        "geometry" in table.titles, "the geometry is lost. Write it, if only as a column of WKT."
    )
    lines = lines_of(table.cells(table.titles.index("geometry")).to_pylist())
    require(lines == lines_of(_LINES), "the geometry comes back changed.")


def _first_table(path: Path, registry: Registry) -> Table:
    def files() -> dict[Path, bytes]:
        return {
            x: x.read_bytes()
            for x in path.parent.iterdir()
            if x.name.startswith(path.stem) and x.is_file()
        }

    before, reading = files(), Reading(options_from(), registry)
    try:
        names = list(layers_of(path, reading))
        require(names, "it finds no table. Check the file's suffix.")
        sheet = open_sheet(Place(path, names[0]), "links", reading)
        if not (top := next(sheet.tops())):
            raise ContractError("the table is empty.")
        table = sheet.below(top[0])
    except InputError as error:
        raise ContractError(str(error)) from error
    require(files() == before, "reading changes the file, or leaves another beside it.")
    return table
