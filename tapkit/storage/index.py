"""The JSON file that describes a folder and lists its files."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tapkit.errors import InputError
from tapkit.results.summary import FORMAT_VERSION
from tapkit.storage.staging import free_previous, replace_files


def to_json(content: Mapping[str, Any]) -> str:
    """Strict JSON, which has neither NaN nor infinity: they become null and text."""
    strict = json.loads(json.dumps(content), parse_constant=lambda x: None if x == "NaN" else x)
    return json.dumps(strict, indent=2) + "\n"


def stored_index(path: Path) -> dict[str, Any] | None:
    """The file's content, if tapkit wrote it."""
    try:
        index = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return None
    return index if isinstance(index, dict) and "format_version" in index else None


def read_index(path: Path) -> dict[str, Any]:
    if (index := stored_index(path)) is None:
        raise InputError(f"{path} is missing or damaged. Give a folder that --out wrote.")
    if index["format_version"] != FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {index['format_version']}, and this tapkit reads "
            f"version {FORMAT_VERSION}. Upgrade tapkit."
        )
    return index


def write_folder(path: Path, index: Mapping[str, Any], files: Mapping[str, bytes]) -> Path | None:
    """Write the files beside their index. Return where earlier files were kept, if any were.

    Earlier files are replaced, unless they record convergence and the new ones do not, or
    tapkit did not write them. The index goes in last: where it stands, its files are whole.
    """
    earlier = stored_index(path) or {}
    listed = [Path(str(name)).name for name in earlier.get("files", [])]
    foreign = any((path.parent / name).exists() for name in files if name not in listed)
    setback = earlier.get("status") == "converged" != index["status"]
    content = to_json({**index, "files": list(files)}).encode()
    kept = free_previous(path.parent)
    keep = not earlier or foreign or setback
    replace_files(path.parent, {**files, path.name: content}, listed, keep=keep)
    return kept if kept.exists() else None
