"""Standard output and error, made safe for any code page and for a reader that goes away."""

import codecs
import io
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TextIO

_PLAIN = "tapkit-plain"
_STAND_INS = {"−": "-", "–": "-", "×": "x", "·": "*", "√": "sqrt", "²": "^2", "…": "."}


def use_stand_ins() -> None:
    """For characters that the terminal lacks. Those with no stand-in are shown as escapes."""
    codecs.register_error(_PLAIN, _stand_in)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_PLAIN)


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    text = error.object[error.start : error.end].translate(str.maketrans(_STAND_INS))
    return text.encode("ascii", "backslashreplace").decode(), error.end


class Forgiving:
    """A stream that goes quiet once it fails, so that a lost message cannot cost a result."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream or io.StringIO()
        self.failure: OSError | None = None

    def write(self, text: str) -> int:
        self._try(lambda: self._stream.write(text))
        return len(text)

    def flush(self) -> None:
        self._try(self._stream.flush)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def _try(self, action: Callable[[], object]) -> None:
        try:
            if not self.failure:
                action()
        except OSError as error:
            self.failure = error
            # Python flushes the stream again as it exits, and would then change the exit code.
            with suppress(OSError), open(os.devnull, "w") as nowhere:  # noqa: PTH123
                os.dup2(nowhere.fileno(), self._stream.fileno())
