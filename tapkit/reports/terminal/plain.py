"""Users' text in the terminal."""

import re

from rich.text import Text

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def plain(text: str, style: str = "") -> Text:
    """Text as it is: neither markup nor an escape sequence in it takes effect."""
    return Text(_CONTROL.sub(lambda match: repr(match[0])[1:-1], text), style=style)
