"""One writer at a time."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

LOCK = ".tapkit-lock"
_PATIENCE_SECONDS = 600


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Wait for other writers. The system frees the lock of a process that dies."""
    import filelock  # slow to import, and only writers need it

    folder.mkdir(parents=True, exist_ok=True)
    try:
        with filelock.FileLock(folder / LOCK, timeout=_PATIENCE_SECONDS):
            try:
                yield
            finally:
                # While the lock is held: a writer that waits on the old file then takes a new one.
                with suppress(OSError):
                    (folder / LOCK).unlink()
    except filelock.Timeout as error:
        raise OSError(0, "another run has been writing there for ten minutes") from error
