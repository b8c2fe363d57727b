"""Files that are not text, known by their first bytes."""

from pathlib import Path

from tapkit.errors import InputError

_EXPORT = "Export the table as CSV, GeoPackage or Parquet."
_BY_START = {
    b"SQLite format 3\0": "a GeoPackage or SQLite database. End its name with .gpkg or .sqlite.",
    b"PAR1": "a Parquet file. End its name with .parquet.",
    b"\0\0\x27\x0a": "part of a shapefile. Give the file whose name ends with .shp.",
    b"\x89HDF\r\n": "an HDF5 file. If it is an OMX matrix, end its name with .omx.",
    b"\xd0\xcf\x11\xe0": "an old or password-protected Office file. Save it as .xlsx or CSV.",
    b"ARROW1": f"an Arrow file. {_EXPORT}",
    b"7z\xbc\xaf": "a 7-Zip archive. Unpack it first.",
    b"Rar!\x1a": "a RAR archive. Unpack it first.",
    b"%PDF-": f"a PDF document. {_EXPORT}",
}
_OSM = "raw OpenStreetMap data. Make a network of it first, with osm2gmns or osmnx."
_BY_SUFFIX = {
    ".pbf": _OSM,
    ".osm": _OSM,
    ".aem": "an AequilibraE matrix. Export it as OMX.",
    ".xml": f"an XML file. {_EXPORT}",
    ".graphml": f"a GraphML file. {_EXPORT}",
    ".kml": f"a KML file. {_EXPORT}",
}


def refuse_known_format(path: Path, content: bytes) -> None:
    by_start = (what for start, what in _BY_START.items() if content.startswith(start))
    if what := _BY_SUFFIX.get(path.suffix.lower()) or next(by_start, None):
        if path.suffix and f"with {path.suffix.lower()}" in what:
            what = f"{what.partition('. ')[0]}, whose plugin is not loaded. See 'tapkit plugins'."
        raise InputError(f"{path}: this is {what}")
