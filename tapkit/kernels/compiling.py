"""How kernels are compiled."""

import functools
import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

_F = TypeVar("_F", bound=Callable[..., Any])


def _package_digest(function: Callable[..., Any]) -> str:
    return _digest_of(Path(function.__code__.co_filename).parent)


@functools.cache
def _digest_of(folder: Path) -> str:
    sources = b"".join(path.read_bytes() for path in sorted(folder.glob("*.py")))
    return hashlib.sha256(sources).hexdigest()[:8]


def kernel(function: _F) -> _F:
    """Compile on first use, run without the GIL, and cache on disk where that is possible."""
    # numba would miss a change in a helper from another file, so the name holds a digest of all.
    function.__qualname__ += f"_{_package_digest(function)}"
    try:
        return cast(_F, numba.njit(function, nogil=True, cache=True))
    except RuntimeError:  # numba found no folder that it may write to
        return cast(_F, numba.njit(function, nogil=True))


@contextmanager
def announcing_compilation(announce: Callable[[str], None]) -> Iterator[None]:
    """Tell the user once if a kernel is not in the cache."""

    class Listener(event.Listener):  # type: ignore[misc]
        announced = False

        def on_start(self, _: object) -> None:
            if not self.announced:
                self.announced = True
                announce("Compiling kernels; later runs will find them cached")

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


def inlined(function: _F) -> _F:
    """A helper that becomes part of the kernels that call it."""
    return cast(_F, numba.njit(function, inline="always"))
