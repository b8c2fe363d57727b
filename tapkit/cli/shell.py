"""What every command shares: the two consoles, exit codes, and errors without tracebacks."""

import enum
import functools
import importlib
import io
import os
import signal
import sys
import threading
import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, redirect_stdout
from typing import Any, NoReturn, ParamSpec

import typer
from rich.console import Console, RenderableType
from rich.text import Text

from tapkit.errors import InputError, PluginError, TapkitError
from tapkit.reports.terminal.plain import plain
from tapkit.storage.index import to_json

_P = ParamSpec("_P")

stderr = Console(stderr=True)
_stdout = Console()
_warned: set[str] = set()


class Exit(enum.IntEnum):
    OK = 0
    FAILED = 1
    BAD_INPUT = 2
    STOPPED = 3
    INTERRUPTED = 130


# From the most pressing to the least.
EXIT_BY_STATUS = {
    "interrupted": Exit.INTERRUPTED,
    "failed": Exit.FAILED,
    "refused": Exit.BAD_INPUT,
    "stalled": Exit.STOPPED,
    "stopped": Exit.STOPPED,
    "converged": Exit.OK,
}


def worst_exit(statuses: Iterable[str]) -> Exit:
    return EXIT_BY_STATUS[min(statuses, key=list(EXIT_BY_STATUS).index)]


def show(content: RenderableType) -> None:
    # Plain text may hold commands to copy, so only the terminal wraps it.
    _stdout.print(content, soft_wrap=isinstance(content, Text))


def show_json(content: Mapping[str, Any]) -> None:
    _stdout.file.write(to_json(content))


def tell(message: str, label: str = "", style: str = "") -> None:
    """A line on standard error. It is never wrapped, so that paths stay whole."""
    line = plain(message)
    stderr.print(plain("") + plain(f"{label}: ", style) + line if label else line, soft_wrap=True)


def warn(message: object, *_: object) -> None:
    if str(message) not in _warned:
        _warned.add(str(message))
        tell(str(message), "Note", "yellow")


def guarded(command: Callable[_P, Exit]) -> Callable[_P, None]:
    @functools.wraps(command)
    def run(*args: _P.args, **kwargs: _P.kwargs) -> None:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
        _stdout.file = sys.stdout
        _warned.clear()
        # A plugin's stray print must not end up in the JSON.
        with warnings.catch_warnings(), redirect_stdout(sys.stderr):
            warnings.showwarning = warn  # type: ignore[assignment]
            try:
                code = command(*args, **kwargs)
            except KeyboardInterrupt:
                tell("Interrupted.")
                code = Exit.INTERRUPTED
            except BrokenPipeError:
                raise
            except Exception as error:
                _fail(error)
        raise typer.Exit(code)

    return run


def _fail(error: Exception) -> NoReturn:
    bad_input = isinstance(error, InputError)
    known = isinstance(error, TapkitError)
    tell(str(error) if known else f"{type(error).__name__}: {error}", "Error", "bold red")
    if os.environ.get("TAPKIT_DEBUG"):
        traceback.print_exception(error)
    elif not known or isinstance(error, PluginError):
        tell("Set TAPKIT_DEBUG=1 to see the traceback.")
    raise typer.Exit(Exit.BAD_INPUT if bad_input else Exit.FAILED)


@contextmanager
def uninterrupted() -> Iterator[None]:
    """A second Ctrl-C must not cost the result that the first one asked for."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    earlier = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, earlier)


def import_igraph_lightly() -> None:
    """igraph imports matplotlib if it can, for drawing. That takes longer than a small run."""
    if "matplotlib" not in sys.modules:
        sys.modules["matplotlib"] = None  # type: ignore[assignment]
        try:
            importlib.import_module("igraph")
        finally:
            del sys.modules["matplotlib"]
