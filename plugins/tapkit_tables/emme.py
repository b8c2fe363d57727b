"""The batch files in which Emme punches its matrices."""

import re
from pathlib import Path
from typing import ClassVar

import attrs
import numpy as np

from tapkit import Layer, TableFormat, hookimpl

# Such as: a matrix=mf10 name default description
_MATRIX = re.compile(r"(?m)^a[ \t]+(?:matrix[ \t]*=[ \t]*)?(m[fods]\d+)[ \t]*(\S*)[ \t]*(\S*).*")
_CELL = re.compile(r"(\d+)\s*:\s*([^\s:]+)")


@attrs.define
class EmmeMatrices:
    """Emme's full matrices (.311): read. Each goes by its name."""

    suffixes: ClassVar[tuple[str, ...]] = (".311",)

    def layers(self, path: Path) -> dict[str, int]:
        return dict.fromkeys(_matrices(path), 0)

    def read(self, path: Path, layer: str) -> Layer:
        default, body = _matrices(path)[layer]
        if float(default or 0):
            raise ValueError(f"its unlisted cells hold {default}, and must be 0")
        origins, cells = [], []
        for line in (x for x in body.split("\n") if x.strip() and x[0] not in "ctd"):
            origin, rest = line.split(maxsplit=1)
            if not origin.isdigit() or _CELL.sub("", rest).strip():
                raise ValueError(f"'{line.strip()[:60]}' is not an origin and its cells")
            cells += (found := _CELL.findall(rest))
            origins += [int(origin)] * len(found)
        destinations, values = (
            np.array([x for x, _ in cells], int),
            np.array([x for _, x in cells], float),
        )
        return Layer(["origin", "destination", "value"], [origins, destinations, values])


def _matrices(path: Path) -> dict[str, tuple[str, str]]:
    """The default and the lines of each full matrix."""
    _, *parts = _MATRIX.split(path.read_text("latin-1"))
    matrices = {}
    for number, name, default, body in zip(*(parts[at::4] for at in range(4)), strict=True):
        if number.startswith("mf"):
            matrices[name if name and name not in matrices else number] = default, body
    if not matrices:
        raise ValueError("it has no line such as 'a matrix=mf10 name 0'")
    return matrices


@hookimpl
def tapkit_table_formats() -> dict[str, type[TableFormat]]:
    return {"emme": EmmeMatrices}
