"""Classes, from TAPLite's mode_type.csv or Path4GMNS's settings.yml."""

from pathlib import Path
from typing import Any

import numpy as np

from tapkit.arrays import FloatArray
from tapkit.readers.draft import ClassDraft
from tapkit.readers.find import find_demand, named
from tapkit.readers.gmns.settings import optional_table
from tapkit.readers.nested import UNREADABLE_VALUE, require_plain
from tapkit.readers.reading import Reading
from tapkit.tables.table import Layout, Table, normalised
from tapkit.tables.text import TextFile

_MODES = Layout(
    "mode type", {"mode_type": ("agent_type",), "demand_file": ()}, {"vot": (), "pce": ()}
)
_TOLL_TITLES = ("vdf_toll_{}", "toll_{}", "vdf_toll{}1")


def find_classes(network: Path, reading: Reading) -> list[ClassDraft]:
    classes = _from_mode_types(network.parent, reading) or _from_yaml(network.parent, reading)
    if not classes:
        return [ClassDraft(None, find_demand(network))]
    names = ", ".join(str(each.name) for each in classes)
    reading.chosen["Classes"] = (
        f"{names}; a toll costs toll / vot × 60 minutes (name a DEMAND instead)"
    )
    return classes


def class_toll(links: Table, name: str, common: FloatArray) -> FloatArray:
    """A class's own toll column, where a link has a value in it."""
    titles = [normalised(title) for title in links.titles]
    for key in (normalised(title.format(name)) for title in _TOLL_TITLES):
        if key in titles:
            own = links.numbers(titles.index(key))
            return np.where(np.isnan(own), common, own)
    return common


def _from_mode_types(folder: Path, reading: Reading) -> list[ClassDraft]:
    if not (table := optional_table(folder, "mode_type", _MODES, reading)):
        return []
    if "" in (files := table.texts("demand_file")):
        raise table.error(
            files.index(""), "demand_file", "Name the class's trips, or remove the row."
        )
    columns = (
        table.texts("mode_type"),
        files,
        table.numbers("vot", 0.0),
        table.numbers("pce", 1.0),
        table.lines,
    )
    return [
        ClassDraft(
            name,
            folder / file,
            {"value_of_time": vot or None, "pce": pce},
            f"{table.content.file.path}, line {line}",
        )
        for name, file, vot, pce, line in zip(*columns, strict=True)
    ]


def _from_yaml(folder: Path, reading: Reading) -> list[ClassDraft]:
    if not (paths := named(folder, r"settings\.ya?ml")):
        return []
    content = reading.text(paths[0])
    try:
        settings = _yaml_of(content)
        agents = {agent["type"]: agent for agent in settings["agents"]}
        files = [
            (agents[x["agent_type"]], x["file_name"], x.get("period"))
            for x in settings["demand_files"]
        ]
        periods = {period for _, _, period in files}
        classes = [
            ClassDraft(
                str(agent["name"]),
                folder / file,
                {"value_of_time": agent.get("vot") or None, "pce": agent.get("pce", 1.0)},
                content.file.path,
            )
            for agent, file, _ in files
        ]
    except (KeyError, TypeError, AttributeError):
        del reading.files[content.file.path]  # another tool's settings, which count as ignored
        return []
    if len(periods) > 1:
        raise content.error(
            None,
            "it lists demand for several periods. Name one period's DEMAND, or write a scenario.",
        )
    return classes


def _yaml_of(content: TextFile) -> Any:
    """None where it is not YAML."""
    import yaml  # only this dialect needs it

    try:
        document = yaml.safe_load(content.text)
        require_plain(document)
    except yaml.YAMLError:
        return None
    except (RecursionError, ValueError) as error:
        raise content.error(None, UNREADABLE_VALUE) from error
    return document
