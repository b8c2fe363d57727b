"""Ctrl-C, `kill` and a closed terminal all end a run in the same way."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

_SIGNALS = [x for x in signal.Signals if x.name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")]
# A closing terminal and a service manager each send several signals at once.
_ECHO_SECONDS = 0.5


def interruptible() -> AbstractContextManager[None]:
    """Each of the signals raises KeyboardInterrupt."""
    last = -math.inf

    def interrupt(*_: object) -> None:
        nonlocal last
        if time.monotonic() - last > _ECHO_SECONDS:
            last = time.monotonic()
            raise KeyboardInterrupt

    return _handled_by(interrupt)


def uninterrupted() -> AbstractContextManager[None]:
    """A second signal must not cost the result that the first one asked for."""
    return _handled_by(lambda *_: None)


@contextmanager
def _handled_by(handler: Callable[..., Any]) -> Iterator[None]:
    is_main = threading.current_thread() is threading.main_thread()
    # A signal that the caller ignores, as nohup does, stays ignored.
    heeded = [x for x in _SIGNALS if is_main and signal.getsignal(x) not in (signal.SIG_IGN, None)]
    earlier = {each: signal.signal(each, handler) for each in heeded}
    try:
        yield
    finally:
        for each, restored in earlier.items():
            signal.signal(each, restored)
