"""Workbooks, read through calamine and written through XlsxWriter."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, ClassVar

import attrs

from tapkit import Layer, TableFormat, hookimpl
from tapkit_tables.workbook_survey import merged_in_ods, require_modest_size, uncalculated_cells

_LONGEST_TEXT = 32_767
_ROUNDED_FROM = 10**15  # a workbook keeps 15 digits
_STARTS = (b"\xd0\xcf", b"PK", b"\x09")
_UNCALCULATED = "#FORMULA NEVER CALCULATED!"
_PROTECTED = "EncryptedPackage".encode("utf-16-le")


@attrs.define
class Workbook:
    """Workbooks: read .xlsx, .xlsm, .xlsb, .xls and .ods, and write .xlsx."""

    suffixes: ClassVar[tuple[str, ...]] = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
    extra: ClassVar[str] = "excel"
    most_rows: ClassVar[int] = 2**20 - 1

    def claims(self, path: Path) -> bool:
        """Many programs give the suffix .xls to text with tabs."""
        with path.open("rb") as file:
            return path.suffix.lower() != ".xls" or file.read(2).startswith(_STARTS)

    def layers(self, path: Path) -> dict[str, int]:
        return dict.fromkeys(_sheets(path, are_visible=True), 0)

    def hidden_layers(self, path: Path) -> list[str]:
        return _sheets(path, are_visible=False)

    def read(self, path: Path, layer: str) -> Layer:
        from python_calamine import CellError

        suffix = path.suffix.lower()
        uncalculated = uncalculated_cells(path, layer) if suffix in (".xlsx", ".xlsm") else []
        with _opened(path) as book:
            sheet = book.get_sheet_by_name(layer, load_merged_cells=suffix != ".ods")
            rows = sheet.to_python(skip_empty_area=False, preserve_errors=True)
            merged = merged_in_ods(path, layer) if suffix == ".ods" else sheet.merged_cell_ranges
        width = max([len(rows[0]) if rows else 0, *(column + 1 for _, column in uncalculated)])
        height = max([len(rows), *(row + 1 for row, _ in uncalculated)])
        columns: list[list[object]] = [
            [x.value if type(x) is CellError else _whole_if_so(x) for x in cells]
            for cells in zip(*rows, strict=True)
        ]
        columns += [[] for _ in range(len(columns), width)]
        columns = [cells + [""] * (height - len(cells)) for cells in columns]
        for row, column in uncalculated:
            columns[column][row] = _UNCALCULATED
        for (top, left), (bottom, right) in merged:
            for cells in columns[left : right + 1] if top < height else ():
                cells[top : bottom + 1] = [columns[left][top]] * len(cells[top : bottom + 1])
        return Layer(None, columns)

    def write(self, path: Path, layer: Layer) -> None:
        import xlsxwriter

        titles, columns = list(layer.titles or ()), [each.tolist() for each in layer.columns]
        if shapes := layer.wkt():
            titles, columns = [*titles, "geometry"], [*columns, shapes]
        too_long = 0
        with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
            sheet = book.add_worksheet(path.stem)
            sheet.freeze_panes(1, 0)
            sheet.set_column(0, len(titles) - 1, 14)
            sheet.set_row(0, None, book.add_format({"bold": True}))
            for row, cells in enumerate([titles, *zip(*columns, strict=True)]):
                for column, cell in enumerate(map(_as_stored, cells)):
                    # Not write(), which would take text for a formula or a link.
                    if not isinstance(cell, str):
                        sheet.write_number(row, column, cell)
                    elif len(cell) > _LONGEST_TEXT:
                        too_long += 1
                    elif cell.startswith("<r>"):  # which XlsxWriter would take for its own markup
                        sheet.write_rich_string(row, column, cell[:1], cell[1:2], cell[2:])
                    elif cell:
                        sheet.write_string(row, column, cell)
        if too_long:
            warnings.warn(f"{too_long:,} cells are too long for it, and are blank.", stacklevel=1)


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    import python_calamine

    with path.open("rb") as file:
        if file.read(2) == b"PK":
            require_modest_size(path)
        elif _PROTECTED in file.read():
            raise ValueError("it is protected by a password")
        file.seek(0)
        try:
            yield python_calamine.CalamineWorkbook.from_filelike(file)
        except BaseException as error:
            if type(error).__name__ != "PanicException":  # how Rust code fails
                raise
            raise ValueError(str(error)) from error


def _sheets(path: Path, *, are_visible: bool) -> list[str]:
    from python_calamine import SheetVisibleEnum

    with _opened(path) as book:
        sheets = book.sheets_metadata
    return [x.name for x in sheets if (x.visible == SheetVisibleEnum.Visible) == are_visible]


def _whole_if_so(cell: object) -> object:
    """A workbook has only floats."""
    return int(cell) if type(cell) is float and cell.is_integer() and abs(cell) < 2**53 else cell


def _as_stored(cell: Any) -> Any:
    """A workbook would round a long id, and has no NaN or infinity."""
    if isinstance(cell, float) and not math.isfinite(cell):
        return "" if math.isnan(cell) else str(cell)
    return str(cell) if isinstance(cell, int) and abs(cell) >= _ROUNDED_FROM else cell


@hookimpl
def tapkit_table_formats() -> dict[str, type[TableFormat]]:
    return {"xlsx": Workbook}
