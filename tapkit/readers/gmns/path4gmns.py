"""Path4GMNS's settings.yml: its agents, its periods and their special events."""

import re
from collections.abc import Sequence
from typing import Any

import attrs

from tapkit.errors import counted, suggest
from tapkit.readers.draft import ClassDraft, ModelSettings
from tapkit.readers.find import Finder, entries
from tapkit.readers.nested import UNREADABLE_VALUE, require_plain
from tapkit.readers.places import Place
from tapkit.readers.reading import Reading, answer
from tapkit.tables.text import TextFile

_SECTIONS = ("agents", "demand_periods", "demand_files")


@attrs.frozen
class _Document:
    content: TextFile

    def get(self, entry: Any, key: str, default: Any = None) -> Any:
        if not isinstance(entry, dict) or (default is None and entry.get(key) is None):
            raise self.content.error(None, f"an entry has no {key}: {str(entry)[:60]}. Add one.")
        return default if entry.get(key) is None else entry[key]

    def entries(self, entry: Any, key: str) -> list[Any]:
        if not isinstance(found := self.get(entry, key, []), list):
            raise self.content.error(None, f"{key} is not a list. Start each entry with a dash.")
        return found

    def among(self, known: dict[str, Any], name: object, what: str) -> str:
        if (found := next((x for x in known if x.lower() == str(name).lower()), None)) is None:
            raise self.content.error(
                None, f"there is no {what} '{name}'. {suggest(str(name), known)}"
            )
        return found


def read_plan(finder: Finder, settings: ModelSettings, given: Sequence[ClassDraft]) -> None:
    """`given` are the classes that the user has named, in place of the file's."""
    folder, reading = finder.folder, finder.reading
    paths = (
        [x for x in entries(folder) if re.fullmatch(r"(?i)settings\.ya?ml", x.name)]
        if folder
        else []
    )
    if not (folder and paths and (data := _yaml_of(content := reading.text(paths[0])))):
        return
    document = _Document(content)
    files = [
        (str(document.get(x, "file_name")), str(document.get(x, "period", "")), x)
        for x in document.entries(data, "demand_files")
    ]
    periods = {str(document.get(x, "period")): x for x in document.entries(data, "demand_periods")}
    periods = periods or {period: {} for _, period, _ in files if period}
    files = [(file, x and document.among(periods, x, "period"), entry) for file, x, entry in files]
    own = {x.demand.file.name for x in given if isinstance(x.demand, Place) and x.demand.file}
    listed = {period for file, period, _ in files if period and (not given or file in own)}
    if name := _period(periods, listed, document, reading):
        settings.period_number = list(periods).index(name) + 1
        settings.capacity_ratios = _event(periods[name], document, reading)
    if len(periods) > 1:
        reading.periods.insert(0, name)
        reading.chosen["Period"] = f"{name}, number {settings.period_number} (--period)"
    if files and not (given or settings.classes):
        agents = {str(document.get(x, "type")): x for x in document.entries(data, "agents")}
        for file, _, entry in (x for x in files if x[1] in (name, "")):
            kind = str(document.get(entry, "agent_type"))
            agent = agents.get(kind) or agents[document.among(agents, kind, "agent type")]
            settings.classes.append(_class_of(agent, Place(folder / file), document))
        if not settings.classes:
            raise content.error(None, f"it lists no demand for the period {name}. Name the DEMAND.")


def _period(
    periods: dict[str, Any], listed: set[str], document: _Document, reading: Reading
) -> str:
    names = list(periods)
    if names and (wanted := reading.options.period):
        numbered = {str(number): name for number, name in enumerate(names, start=1)}
        return numbered.get(wanted) or document.among(periods, wanted, "period")
    if len(listed) == 1:
        return listed.pop()
    if len(names) > 1:
        text = f"{document.content.file.path} has several periods. Which is to be solved?"
        reading.ask("period", "links", text, (answer("", period=name) for name in names))
    return next((x for x in names if x in listed or not listed), "")


def _class_of(agent: Any, demand: Place, document: _Document) -> ClassDraft:
    name = str(document.get(agent, "name"))
    if agent.get("use_link_ffs") is False:
        raise document.content.error(
            None,
            f"the agent {name} has a speed of its own, which tapkit cannot follow. To solve at the "
            "links' speeds, set use_link_ffs to true, or name the DEMAND.",
        )
    traits = {
        "value_of_time": document.get(agent, "vot", 0) or None,
        "pce": document.get(agent, "pce", 1.0),
    }
    return ClassDraft(name, demand, traits, document.content.file.path)


def _event(period: Any, document: _Document, reading: Reading) -> dict[str, float]:
    event, ratios = document.get(period, "special_event", {}), {}
    if not document.get(event, "enable", False):
        return {}
    for entry in document.entries(event, "affected_links"):
        link, ratio = str(document.get(entry, "link_id")), document.get(entry, "capacity_ratio")
        if not (isinstance(ratio, int | float) and ratio >= 0):
            fault = f"link {link} has the capacity_ratio {ratio!r}. Give a number, 0 or more."
            raise document.content.error(None, fault)
        ratios[link] = float(ratio)
    reading.chosen["Special event"] = f"it changes the capacity of {counted(len(ratios), 'link')}"
    return ratios


def _yaml_of(content: TextFile) -> Any:
    """None for another tool's settings."""
    import yaml  # only this dialect needs it

    if not any(f"{section}:" in content.text for section in _SECTIONS):
        return None
    try:
        document = yaml.safe_load(content.text)
        require_plain(document)
    except yaml.YAMLError as error:
        line = getattr(getattr(error, "problem_mark", None), "line", None)
        fault = f"this is not valid YAML ({getattr(error, 'problem', error)}). Correct it."
        raise content.error(None if line is None else line + 1, fault) from error
    except (RecursionError, ValueError) as error:
        raise content.error(None, UNREADABLE_VALUE) from error
    return document
