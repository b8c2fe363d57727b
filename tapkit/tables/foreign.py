"""Files of other tools, which are refused by name, with what to export instead."""

import re
from pathlib import Path

from tapkit.errors import InputError

_TABLE = "Export the table as CSV, GeoPackage or Parquet."
_LINKS = "Export its links as a shapefile, a GeoPackage or CSV."
_MATRIX = "Export it as OMX, or as a CSV list of origin, destination and trips."
_OSM = "raw OpenStreetMap data. Make a network of it first, with osm2gmns or osmnx."
_BINARY = rb"(?s)(?!\xff\xfe|\xfe\xff).*\0\0"

# Patterns for the end of a file's name and for the start of its content, and what it then is.
_KINDS = [
    ("", rb"SQLite format 3\0", "a GeoPackage or SQLite file. End its name with .gpkg or .sqlite."),
    ("", rb"PAR1", "a Parquet file. End its name with .parquet."),
    ("", rb"\0\0\x27\x0a", "part of a shapefile. Give the file whose name ends with .shp."),
    ("", rb"\x89HDF\r\n", "an HDF5 file. If it is an OMX matrix, end its name with .omx."),
    ("", rb"\xd0\xcf\x11\xe0", "an old or password-protected Office file. Save it as .xlsx."),
    ("", rb"ARROW1", f"an Arrow file. {_TABLE}"),
    ("", rb"7z\xbc\xaf|Rar!\x1a", "a 7-Zip or RAR archive. Unpack it first."),
    ("", rb"%PDF-", f"a PDF document. {_TABLE}"),
    (r"\.(osm|pbf)", b"", _OSM),
    (r"\.aem", b"", f"an AequilibraE matrix. {_MATRIX}"),
    ("", rb"(?s).{0,4}\$B[IKL]", f"a binary matrix of Visum. {_MATRIX}"),
    ("", rb"\$[OV][RMN]*[;\s]", "a text matrix of Visum. End its name with .mtx."),
    (r"(?<!\.att)", rb"(\xef\xbb\xbf)?\$VISION", f"a network of Visum. {_LINKS}"),
    (r"\.ver", b"", f"a version file of Visum. {_LINKS}"),
    (r"\.211", b"", f"a network of Emme. {_LINKS}"),
    ("", rb"(?ms).*^t +(nodes|links)\b", f"a network of Emme. {_LINKS}"),
    ("", rb"(?ms).*^t +matrices\b", "a matrix of Emme. End its name with .311."),
    (r"\.net", _BINARY, f"a network of Cube or TransCAD. {_LINKS}"),
    (r"\.(mat|mtx)", _BINARY, f"a matrix of Cube, TransCAD or Visum. {_MATRIX}"),
    (r"\.(bin|dbd|dcb)", b"", f"a file of TransCAD. {_LINKS}"),
    ("", rb"(?s)\s*<\?xml.*<(network|population|plans)\b", f"a file of MATSim. {_TABLE}"),
    ("", rb"(?s)\s*<\?xml.*<(net|edges|routes)\b", f"a file of SUMO. {_TABLE}"),
    (r"\.(xml|graphml|kml)", b"", f"an XML file, as of MATSim or SUMO. {_TABLE}"),
]


def refuse_foreign(path: Path, start: bytes) -> None:
    name = path.name.lower().removesuffix(".gz")
    for ending, opening, what in _KINDS:
        if re.search(f"{ending}$", name) and re.match(opening, start[:4096]):
            if path.suffix and f"with {path.suffix.lower()}" in what:
                what = f"{what.split('. ')[0]}, whose plugin is not loaded. See 'tapkit plugins'."
            raise InputError(f"{path}: this is {what}")
