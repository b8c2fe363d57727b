"""Replacing several files of a folder, so that the old set or the new one is whole at all times.

1. The new files are written to `.tapkit-swap/new`. Until step 2, readers see the old set.
2. `plan.json` appears beside them. From now on readers see the new set, since `current_path`
   finds each file whether it has moved yet or not.
3. The old files move to `.tapkit-swap/old`, and then the new ones move in.
4. The old files are kept in `previous`, unless each of them has a digest that allows deleting it.

After a crash, the next writer finishes steps 3 and 4.
"""

import json
import os
import shutil
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path, PureWindowsPath

import attrs

from tapkit.results.records import from_data, to_data
from tapkit.storage.digests import file_matches

PREVIOUS = "previous"
SWAP = ".tapkit-swap"
_PLAN = "plan.json"


@attrs.frozen
class _Plan:
    leaving: list[str]
    arriving: list[str]
    disposable: dict[str, str]  # digests, by name


def swap_in(
    folder: Path, files: Mapping[str, bytes], leaving: Iterable[str], disposable: Mapping[str, str]
) -> Path | None:
    """Move out `leaving` and whatever is in the way, and move in `files`, each in its order.

    Return where the old files are kept, if they are. An error leaves the folder as it was.
    """
    swap, moves = folder / SWAP, _Moves()
    plan = _Plan([*dict.fromkeys([*leaving, *files])], [*files], dict(disposable))
    try:
        write_files(swap / "new", files)
        write_files(swap, {"draft.json": json.dumps(to_data(plan)).encode()})
        moves.move(swap / "draft.json", swap / _PLAN)
        _sync_folder(swap)
        kept = _carry_out(folder, plan, moves)
    except BaseException:
        moves.undo()  # if this fails too, the plan stays, and with it the new set
        _tidy(folder, plan)
        raise
    _tidy(folder, plan)
    return kept


def finish_swap(folder: Path) -> Path | None:
    """Finish what a killed writer began. Return where the old files are kept, if they are."""
    if not (folder / SWAP).exists():
        return None
    plan = _stored_plan(folder)
    kept = _carry_out(folder, plan, _Moves())
    _tidy(folder, plan)
    return kept


def current_path(path: Path) -> Path:
    """Where a file of a folder, or of one of its subfolders, is at this moment."""
    whole = Path(os.path.abspath(path))  # noqa: PTH100 (resolve() would follow links)
    for folder in whole.parents[:2]:
        waiting = folder / SWAP / "new" / whole.relative_to(folder)
        if os.path.lexists(folder / SWAP / _PLAN) and os.path.lexists(waiting):
            return waiting
    return path


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    # Not in a temporary directory: on Windows, files from one stay private to their owner.
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        with (folder / name).open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
    for parent in {(folder / name).parent for name in files}:
        _sync_folder(parent)


def free_path(path: Path) -> Path:
    """The path itself, or else with -2, -3 and so on after its name."""
    free, count = path, 1
    while os.path.lexists(free):
        count += 1
        free = path.with_name(f"{path.name}-{count}")
    return free


def stays_inside(name: str) -> bool:
    """Names come from files that anyone may have written."""
    path = PureWindowsPath(name)  # which knows both kinds of slash, and drives
    return bool(path.parts) and not path.anchor and ".." not in path.parts and "\0" not in name


class _Moves:
    def __init__(self) -> None:
        self._begun: list[tuple[Path, Path]] = []

    def move(self, source: Path, target: Path) -> None:
        target.parent.mkdir(parents=True, exist_ok=True)
        self._begun.append((source, target))  # first, since Ctrl-C may come between any two lines
        source.replace(target)

    def undo(self) -> None:
        for source, target in reversed(self._begun):
            if not os.path.lexists(source):
                target.replace(source)


def _carry_out(folder: Path, plan: _Plan, moves: _Moves) -> Path | None:
    """It does the same from any point at which an earlier attempt ended."""
    new, old = folder / SWAP / "new", folder / SWAP / "old"
    waiting = [name for name in plan.arriving if (new / name).exists()]
    for name in plan.leaving:
        has_arrived = name in plan.arriving and name not in waiting
        if not has_arrived and os.path.lexists(folder / name):
            moves.move(folder / name, free_path(old / name))
    for name in waiting:
        moves.move(new / name, folder / name)
    _sync_folder(folder)

    replaced = (path for path in old.rglob("*") if path.is_symlink() or not path.is_dir())
    if all(file_matches(x, plan.disposable.get(x.relative_to(old).as_posix())) for x in replaced):
        return None
    moves.move(old, kept := free_path(folder / PREVIOUS))
    return kept


def _stored_plan(folder: Path) -> _Plan:
    with suppress(FileNotFoundError, ValueError, RecursionError):
        plan = from_data(json.loads((folder / SWAP / _PLAN).read_bytes()), _Plan)
        if all(map(stays_inside, plan.leaving + plan.arriving)):
            return plan
    return _Plan([], [], {})


def _tidy(folder: Path, plan: _Plan) -> None:
    with suppress(OSError):  # what is left over does no harm, and the next writer tries again
        shutil.rmtree(folder / SWAP / "old", ignore_errors=True)
        (folder / SWAP / _PLAN).unlink(missing_ok=True)
        shutil.rmtree(folder / SWAP)
    for subfolder in {(folder / name).parent for name in plan.leaving} - {folder}:
        with suppress(OSError):
            subfolder.rmdir()  # only if it is empty


def _sync_folder(folder: Path) -> None:
    """So that a power cut cannot reorder the steps. Windows cannot, and need not."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
