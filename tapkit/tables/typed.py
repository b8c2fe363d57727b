"""A layer, a workbook's sheet or a data frame, as rows of cells."""

import itertools
from collections.abc import Iterator, Mapping
from typing import Any

import attrs
import numpy as np

from tapkit.components.layers import Layer
from tapkit.errors import InputError
from tapkit.model.cells import cell_text
from tapkit.model.faults import InputFile, Source
from tapkit.model.geometry import shapely
from tapkit.model.places import crs_text
from tapkit.tables.arrow import cells_of, pa
from tapkit.tables.sheets import TOP_ROWS, Row
from tapkit.tables.table import Table


@attrs.frozen(eq=False)
class TypedSheet:
    """Rows count from 1. Where the layer has titles of its own, they are row 0."""

    file: InputFile
    layer: Layer

    def error(self, line: int | None, message: str) -> InputError:
        return InputError(f"{self.file.path}{f', row {line}' if line else ''}: {message}")

    def tops(self) -> Iterator[list[Row]]:
        titles = [cell_text(title).strip() for title in self.layer.titles or ()]
        if len(self.layer.geometry):
            titles = [f"{x}_input" if x.lower() == "geometry" else x for x in titles] + ["geometry"]
        by_row = itertools.chain([titles], zip(*self.layer.columns, strict=True))
        texts = ([_text_of(cell) for cell in cells] for cells in by_row)
        rows = (Row(cells, line, end=line) for line, cells in enumerate(texts) if any(cells))
        yield list(itertools.islice(rows, TOP_ROWS))

    def below(self, header: Row) -> Table:
        columns = list(self.layer.columns)
        if len(self.layer.geometry):
            shapes = self.layer.geometry
            is_wkb = isinstance(shapes, pa.Array | pa.ChunkedArray)
            columns.append(shapes if is_wkb else [getattr(x, "wkb", x) for x in shapes])
        cells = [cells_of(column[header.end :]) for column in columns]
        titles = [*header.cells, "geometry"][: len(cells)]
        source = Source(self.file, header.end + 1 + np.arange(len(cells[0])), "row")
        table = Table.of(source, titles, cells, crs=self.layer.crs)
        return table.take(table.filled_rows())


def _text_of(cell: Any) -> str:
    return cell_text(cell.as_py() if hasattr(cell, "as_py") else cell).strip()


def is_frame(table: object) -> bool:
    return isinstance(table, Mapping) or hasattr(table, "iloc") or _is_stream(table)


def layer_of_frame(frame: Any, *, labels_matter: bool) -> Layer:
    """An index of pandas counts if it has a name, or if it may hold the zones of a matrix."""
    if hasattr(frame, "iloc"):
        return _layer_of_pandas(frame.to_frame() if frame.ndim == 1 else frame, labels_matter)
    if not isinstance(frame, Mapping):
        table = pa.table(frame)
        return Layer(table.column_names, table.columns)
    if single := [title for title, x in frame.items() if np.isscalar(x) or x is None]:
        raise InputError(f"The column {single[0]} is a single value. Give a list for each.")
    columns = [_sliceable(cells) for cells in frame.values()]
    if len(set(map(len, columns))) > 1:
        raise InputError("The columns are of different lengths. Give each a cell for every row.")
    return Layer(list(frame), columns)


def _is_stream(table: object) -> bool:
    return hasattr(table, "__arrow_c_stream__")


def _sliceable(cells: Any) -> Any:
    if getattr(getattr(cells, "dtype", None), "kind", "O") in "iuf":
        return getattr(cells, "array", cells)
    return [getattr(cell, "wkb", cell) for cell in cells]


def _layer_of_pandas(frame: Any, labels_matter: bool) -> Layer:
    index = frame.index
    is_numbered = type(index).__name__ == "RangeIndex" and index.start == 0
    # Where only the columns have a name, the rows are the other end.
    corner = "destination" if str(frame.columns.name).lower().startswith(("orig", "from")) else ""
    columns = [
        (name or corner, index.get_level_values(level))
        for level, name in enumerate(index.names)
        if (name not in frame.columns if name else labels_matter and not is_numbered)
    ]
    columns += frame.items()
    shapes = next((x for _, x in columns if str(x.dtype) == "geometry"), None)
    plain = [(title, _sliceable(x)) for title, x in columns if x is not shapes]
    layer = Layer([title for title, _ in plain], [cells for _, cells in plain])
    if shapes is None:
        return layer
    wkb = pa.array(shapely.to_wkb(np.asarray(shapes)), pa.binary())
    return attrs.evolve(layer, geometry=wkb, crs=crs_text(shapes.crs))
