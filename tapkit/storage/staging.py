"""Putting a set of files in a folder, so that a failure leaves the earlier ones whole."""

import os
import shutil
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

from tapkit.errors import InputError

PREVIOUS = "previous"


def require_writable(folder: Path, names: Iterable[str] = ()) -> None:
    """Refuse a folder that cannot take these files. Nothing is left behind."""
    try:
        existing = next(
            path for path in (folder, *folder.absolute().parents) if os.path.lexists(path)
        )
        if not existing.is_dir():
            raise _unusable(folder, f"{existing} is not a folder")
        with tempfile.TemporaryDirectory(dir=existing, prefix=".tapkit-") as trial:
            for part in folder.parts[len(existing.parts) :]:
                (Path(trial) / part).mkdir(exist_ok=True)
    except OSError as error:
        raise _unusable(folder, str(error.strerror)) from error
    for name in names:
        if (folder / name).is_dir():
            raise _unusable(folder, f"{name} in it is a folder")


def replace_files(
    folder: Path, files: Mapping[str, bytes], earlier: Iterable[str] = (), *, keep: bool = False
) -> None:
    """Write every file aside first, then swap them in, in order.

    Files of the same names and those in `earlier` go; with `keep`, to a folder of their own.
    """
    require_writable(folder, files)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder, prefix=".tapkit-") as scratch:
            new, old = Path(scratch, "new"), Path(scratch, "old")
            new.mkdir()
            old.mkdir()
            for name, content in files.items():
                with (new / name).open("wb") as file:
                    file.write(content)
                    os.fsync(file.fileno())
            leaving = dict.fromkeys([*reversed(list(files)), *earlier])
            moves = [(folder / name, old / name) for name in leaving if (folder / name).is_file()]
            _move_all(moves + [(new / name, folder / name) for name in files])
            if keep and moves:
                shutil.move(old, free_previous(folder))
    except OSError as error:
        raise _unusable(folder, str(error.strerror)) from error


def free_previous(folder: Path) -> Path:
    """Where replaced files are kept: `previous`, or else `previous-2` and so on."""
    path, count = folder / PREVIOUS, 1
    while path.exists():
        count += 1
        path = folder / f"{PREVIOUS}-{count}"
    return path


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    done: list[tuple[Path, Path]] = []
    try:
        for source, target in moves:
            source.replace(target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            target.replace(source)
        raise


def _unusable(folder: Path, reason: str) -> InputError:
    return InputError(f"Cannot write to {folder}: {reason}. Choose another folder.")
