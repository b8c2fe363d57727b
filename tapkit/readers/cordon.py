"""A list of the nodes inside a cordon."""

from pathlib import Path

from tapkit.arrays import AnyArray
from tapkit.model.faults import Source
from tapkit.readers.columns import Columns
from tapkit.readers.find import Finder
from tapkit.readers.layout import Layout
from tapkit.readers.places import open_sheet
from tapkit.readers.reading import Reading
from tapkit.readers.roles import CORDON


def read_cordon(path: Path, reading: Reading) -> tuple[AnyArray, Source]:
    place = Finder(reading).named(path, "nodes")
    layout = Layout("nodes", CORDON, place, reading)
    columns = Columns.read(layout, open_sheet(place, "nodes", reading), CORDON)
    nodes = columns.ids("node_id")
    reading.finish()
    reading.require_certain()
    return nodes, columns.table.source
