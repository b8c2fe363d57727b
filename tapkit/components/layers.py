"""What a table format reads and writes."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Protocol

import attrs

from tapkit.model.geometry import wkb_of, wkt_of


@attrs.frozen(eq=False, repr=False)
class Layer:
    """One table, as a `TableFormat` reads or writes it.

        Layer(["origin", "destination", "trips"], [[1, 2], [2, 1], [300.0, 120.0]])

    Each column is a list, or an array of numpy or Arrow, in which None and NaN are blanks.
    `titles` may be None for a sheet whose header is one of its first rows. `geometry`, if there is
    any, has WKB, WKT or None for each row, and `crs` names its coordinate system.

    In a layer that tapkit writes, each column is an array of int64, of floats or of `str` objects.
    """

    titles: Sequence[str] | None
    columns: Sequence[Any]
    geometry: Sequence[Any] = ()
    crs: str = ""

    def wkt(self) -> list[str]:
        """The geometry as text, which is empty where a row has none."""
        return list(wkt_of(self._shapes))

    def wkb(self) -> list[bytes | None]:
        """The points and lines as WKB, and None for any other row."""
        return wkb_of(self._shapes)

    @property
    def _shapes(self) -> Sequence[Any]:
        return self.geometry.to_pylist() if hasattr(self.geometry, "to_pylist") else self.geometry


class TableFormat(Protocol):
    """A kind of file that holds tables. Write a class with `suffixes` and the two methods below.

    tapkit then reads links, nodes, turns and demand from it. Any exception is reported as a
    damaged file, and any warning becomes a note. The class may also have:

    write(path, layer)
        It writes a `Layer` to a new file. The format's name then works with `--export`.
    companions
        The suffixes of other files that belong to a table, as a .dbf does to a .shp.
    claims(path)
        Whether a file with one of its suffixes is really in this format. Others are read as text.
    hidden_layers(path)
        The names of tables that are read only if the user names them.
    encoding
        tapkit sets this attribute to the user's code page, or to None.
    extra
        The extra to install where an import fails.
    most_rows
        How many rows `write` can take.
    """

    @property
    def suffixes(self) -> Sequence[str]:
        """Of its files' names, such as (".gpkg",). A class attribute will do."""

    def layers(self, path: Path) -> Mapping[str, int]:
        """The name of each table, with its number of rows, or 0 if that is slow to find."""

    def read(self, path: Path, layer: str) -> Layer:
        """One of those tables. It must not change the file."""
