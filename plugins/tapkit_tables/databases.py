"""Opening an SQLite file, such as a GeoPackage, without changing it or its folder."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any


@contextmanager
def settled(path: Path) -> Iterator[Path]:
    """The file with its latest edits. Those sit in a journal while a GIS has it open.

    SQLite would merge a journal into the file, so it does that in a copy.
    """
    import sqlite3

    real = path.resolve()
    journals = [kind for kind in ("-wal", "-journal") if Path(f"{real}{kind}").is_file()]
    if not journals:
        yield real
        return
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch, path.name)
        for ending in ("", *journals):
            shutil.copyfile(f"{real}{ending}", f"{copy}{ending}")
        with closing(sqlite3.connect(copy)) as database:
            database.execute("PRAGMA journal_mode = DELETE")
        yield copy


@contextmanager
def opened(path: Path) -> Iterator[Any]:
    import sqlite3

    # Even a read-only connection leaves files beside a database, unless nothing can change it.
    with (
        settled(path) as file,
        closing(sqlite3.connect(f"{file.as_uri()}?mode=ro&immutable=1", uri=True)) as database,
    ):
        yield database


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
