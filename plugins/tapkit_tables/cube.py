"""The turn penalties of Cube."""

from pathlib import Path
from typing import ClassVar

import attrs

from tapkit import Layer, TableFormat, hookimpl

_TITLES = ("from_node", "via_node", "to_node", "set", "penalty (min)")
_BAN = -1


@attrs.define
class CubeTurns:
    """Cube's turn files (.pen): read. A line has three nodes, a set, and minutes or -1."""

    suffixes: ClassVar[tuple[str, ...]] = (".pen",)

    def layers(self, path: Path) -> dict[str, int]:
        return {path.stem: 0}

    def read(self, path: Path, layer: str) -> Layer:
        rows: list[tuple[float | None, ...]] = []
        for number, line in enumerate(path.read_text("latin-1").split("\n"), start=1):
            cells = line.partition(";")[0].replace(",", " ").split()
            try:
                *ids, minutes = map(float, cells or ["0"] * len(_TITLES))
                if len(ids) != len(_TITLES) - 1:
                    raise ValueError(line)
            except ValueError:
                raise ValueError(f"line {number} is not three nodes, a set and minutes") from None
            # A blank row is kept, so that rows count as lines do.
            turn = *ids, float("inf") if minutes == _BAN else minutes
            rows.append(turn if cells else (None,) * len(_TITLES))
        return Layer(_TITLES, list(zip(*rows, strict=True)))


@hookimpl
def tapkit_table_formats() -> dict[str, type[TableFormat]]:
    return {"cube": CubeTurns}
