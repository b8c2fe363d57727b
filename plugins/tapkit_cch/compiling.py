"""How kernels are compiled."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numpy.typing import NDArray

Array = NDArray[Any]
_F = TypeVar("_F", bound=Callable[..., Any])


def kernel(function: _F) -> _F:
    """Compile on first use, run without the GIL, and cache on disk where that is possible."""
    try:
        return cast(_F, numba.njit(function, nogil=True, cache=True))
    except RuntimeError:  # numba found no folder that it may write to
        return cast(_F, numba.njit(function, nogil=True))


def inlined(function: _F) -> _F:
    """A helper that becomes part of the kernels that call it."""
    return cast(_F, numba.njit(function, inline="always"))


@contextmanager
def announcing_compilation(announce: Callable[[str], None]) -> Iterator[None]:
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
