"""Compiling on two cores. numba compiles one function at a time, so that takes two processes."""

import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Protocol

from tapkit.kernels.compiling import announcing_compilation, can_be_cached

_PATIENCE = 120  # seconds
_HELPER = "import importlib, sys; getattr(importlib.import_module(sys.argv[1]), sys.argv[2])()"


class _Runtime(Protocol):
    @property
    def threads(self) -> int: ...

    @property
    def announce(self) -> Callable[[str], None]: ...


def load_together(runtime: _Runtime, first: Callable[[], None], second: Callable[[], None]) -> None:
    """Call two functions of a module, each of which runs some kernels on a toy.

    If the first has to compile, the user is told, and another process meanwhile compiles for the
    second and fills the cache. Should that fail, only time is lost.
    """
    helper: subprocess.Popen[bytes] | None = None
    second_began = False

    def on_compiling(message: str) -> None:
        nonlocal helper
        runtime.announce(message)
        if runtime.threads > 1 and not second_began and can_be_cached(second):
            helper = _start(second)

    try:
        with announcing_compilation(on_compiling):
            first()
            second_began = True
            if helper:
                with suppress(subprocess.TimeoutExpired):
                    helper.wait(_PATIENCE)
            second()
    finally:
        if helper:
            helper.kill()
            helper.wait()


def _start(function: Callable[[], None]) -> subprocess.Popen[bytes] | None:
    # Where Python is embedded, as in a GIS, the executable is the host program.
    if not Path(sys.executable or "").name.lower().startswith("python"):
        return None
    quiet = subprocess.DEVNULL
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-c", _HELPER, function.__module__, function.__name__],
            stdin=quiet,
            stdout=quiet,
            stderr=quiet,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        )
    except OSError:
        return None
