"""Telling the files that tapkit wrote from those that someone changed."""

import hashlib
from pathlib import Path


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def matches(content: bytes, expected: str | None) -> bool:
    """Windows line ends are no change: git and some transfers put them in by themselves."""
    return expected is not None and (
        digest(content) == expected or digest(content.replace(b"\r\n", b"\n")) == expected
    )


def file_matches(path: Path, expected: str | None) -> bool:
    try:
        return expected is not None and path.is_file() and matches(path.read_bytes(), expected)
    except OSError:
        return False
