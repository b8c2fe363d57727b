"""Scenario files: TOML that names a model's files and how to read and solve them."""

import re
import tomllib
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import attrs

from tapkit.errors import InputError, suggest
from tapkit.options import Option
from tapkit.readers.draft import ClassDraft
from tapkit.readers.nested import UNREADABLE_VALUE, require_plain
from tapkit.readers.options import READING_OPTIONS, options_from
from tapkit.readers.reading import Reading
from tapkit.readers.sources import split_layer
from tapkit.solver.settings import SETTINGS, merged
from tapkit.tables.text import TextFile

_NUMBER = (int, float)


def _toml_types(option: Option) -> tuple[type, ...]:
    if option.repeats:
        return (str, int, list) if option.metavar == "ID" else (str, list)
    return _NUMBER if option.kind is float else (str if option.kind is Path else option.kind,)


_DECLARED = READING_OPTIONS | SETTINGS
_TOP = {
    **dict.fromkeys(("name", "network", "demand"), (str,)),
    "class": (list,),
    "columns": (dict,),
    **{name: _toml_types(option) for name, option in _DECLARED.items()},
    "period": (str, int),
    "crs": (str, int),
}
_CLASS = {
    **dict.fromkeys(("name", "demand", "use"), (str,)),
    **dict.fromkeys(("pce", "toll_factor", "distance_factor", "value_of_time"), _NUMBER),
}
_KINDS = {
    str: "text in quotes",
    int: "a whole number",
    float: "a decimal",
    bool: "true or false",
    list: "a list",
    dict: "a [columns] table",
}


@attrs.frozen
class Scenario:
    network: Any  # a path or a data frame
    name: str | None = None
    classes: list[ClassDraft] = attrs.field(factory=list)
    options: dict[str, Any] = attrs.field(factory=dict)
    settings: dict[str, Any] = attrs.field(factory=dict)


def read_scenario(path: Path, reading: Reading) -> Scenario:
    content = reading.text(path)
    try:
        document = tomllib.loads(content.text)
        require_plain(document)
    except tomllib.TOMLDecodeError as error:
        raise content.error(
            None, f"{error}. Write key = value, with text in quotes and / in paths."
        ) from error
    except (RecursionError, ValueError) as error:
        raise content.error(None, UNREADABLE_VALUE) from error
    top = _checked(document, _TOP, ["network"], content, 0)
    if "demand" in top and "class" in top:
        raise content.error(
            _line_of("demand", content, 0), "give demand or [[class]] tables, not both."
        )

    def beside(name: str) -> Path:
        return path.parent / name.replace("\\", "/")

    classes = [ClassDraft(None, beside(top["demand"]))] if "demand" in top else []
    for number, table in enumerate(top.get("class", ()), start=1):
        if not isinstance(table, dict):
            raise content.error(
                _line_of("class", content, 0), "write each class as a [[class]] table."
            )
        traits = _checked(table, _CLASS, ["name", "demand"], content, number)
        place = f"{path}, line {_line_of('name', content, number)}"
        classes.append(ClassDraft(traits.pop("name"), beside(traits.pop("demand")), traits, place))

    options: dict[str, Any] = {}
    settings: dict[str, Any] = {}
    for key in (key for key in top if key in _DECLARED or key == "columns"):
        is_path = key in _DECLARED and _DECLARED[key].kind is Path
        value = beside(top[key]) if is_path else top[key]
        values, check = (settings, merged) if key in SETTINGS else (options, options_from)
        values[key] = value
        try:
            check({key: value})
        except InputError as error:
            raise content.error(_line_of(key, content, 0), str(error)) from error
    return Scenario(beside(top["network"]), top.get("name", path.stem), classes, options, settings)


def files_named_by(path: Path) -> list[Path]:
    """The path, and those that it names if it is a sound scenario file. No data is read."""
    with suppress(InputError):
        if path.suffix.lower() == ".toml":
            scenario = read_scenario(path, Reading(options_from()))
            demands = [each.demand for each in scenario.classes]
            others = [each for each in scenario.options.values() if isinstance(each, Path)]
            return [split_layer(each)[0] for each in (path, scenario.network, *demands, *others)]
    return [path]


def _checked(
    table: Mapping[str, Any],
    known: Mapping[str, tuple[type, ...]],
    required: Collection[str],
    content: TextFile,
    section: int,
) -> dict[str, Any]:
    """The table with its keys in one spelling. Section 0 is the top, and n the nth class."""
    values = {}
    for written, value in table.items():
        key, line = written.lower().replace("-", "_"), _line_of(written, content, section)
        if key not in known:
            hint = "Move it above the first [[class]]." if key in _TOP else suggest(key, known)
            raise content.error(line, f"unknown key '{written}'. {hint}")
        if key in values:
            raise content.error(line, f"{key} is given twice. Give it once.")
        if type(value) not in known[key]:
            wanted = (
                "[[class]] tables" if key == "class" else " or ".join(_KINDS[x] for x in known[key])
            )
            raise content.error(line, f"{written} is {value!r}. Give {wanted}.")
        values[key] = value
    for key in required:
        if key not in values:
            raise content.error(
                _line_of("class", content, section), f'the key {key} is missing. Add {key} = "...".'
            )
    return values


def _line_of(key: str, content: TextFile, section: int) -> int | None:
    """tomllib keeps no positions, so the key is looked for in the text."""
    current = 0
    for line, text in enumerate(content.text.split("\n"), start=1):
        current += bool(re.match(r"\s*\[\[\s*class\s*\]\]", text, re.IGNORECASE))
        if current == section and re.match(
            rf"[\s\[\"']*{re.escape(key)}[\s\"']*[=\].]", text, re.IGNORECASE
        ):
            return line
    return None
