"""The columns that a question offers for a role. None is offered that cannot be right."""

import re
from collections.abc import Iterable

from tapkit.model.questions import Answer
from tapkit.readers.reading import Reading
from tapkit.tables.names import SIDES, Role, words_of
from tapkit.tables.numbers import is_number
from tapkit.tables.table import Table

PERIODS = ("am", "ip", "md", "pm", "op", "nt")

_OTHER_MEASURES = {"id", "width", "%", "share", "day", "daily", "aadt", "aawt", "adt", "aawdt"}
_THOUSANDS = re.compile(r"(?i)(?<![-–])\b1?,?000s?\b(?![-–])|thousand")
_HOURS = re.compile(r"(\d\d?)[:h](\d\d) *(?:-|–|to) *(\d\d?)[:h](\d\d)")
# From an AB title to its BA one, whole or as a shapefile cuts it. GDAL numbers a second cut title.
_TWINS = {r"(?<![a-z])ab|ab(?![a-z])": "ba", r"(?<=^.{8}_)a$": "b", r"(?<=^.{8})..$": "_1"}


def is_for_others(name: str, reading: Reading, vehicles: str = "") -> bool:
    """Whether it names another class, or another of the usual periods than the one wanted."""
    words = set(words_of(name))
    periods = set(words_of(" ".join(reading.periods))).intersection(PERIODS)
    named = {each for each, keys in reading.classes.items() if keys & words}
    is_other_period = periods and words.intersection(PERIODS) and not periods & words
    return bool(is_other_period or (vehicles and named and vehicles not in named))


def can_be(role: Role, table: Table, at: int) -> bool:
    if role.kind != "figure":
        return True
    texts = list(filter(None, table.distinct(at)[0][:6]))
    is_text = 2 * sum(map(is_number, texts)) < len(texts)
    return not (is_text or _OTHER_MEASURES.intersection(words_of(table.titles[at])))


def offers(key: str, role: Role, table: Table, positions: Iterable[int]) -> list[Answer]:
    """Each with the other direction's column, and with what its title says of scale and hours."""
    titles = {title.lower(): title for title in table.titles}
    twins = {
        title: titles[twin]
        for low, title in titles.items()
        for pattern, other in _TWINS.items()
        if role.is_sided and (twin := re.sub(pattern, other, low, count=1)) in titles.keys() - {low}
    }
    answers = []
    for at in positions:
        title, choices = table.titles[at], []
        if title in twins:
            choices.append({f"{key}_ab": title, f"{key}_ba": twins[title]})
        if not any(title in pair and not pair[1].endswith("_1") for pair in twins.items()):
            side = [x for x in SIDES if role.is_sided and x in words_of(title)]
            choices.append({"_".join([key, *side[:1]]): title})
        factor, more = "*1000" if _THOUSANDS.search(title) else "", {}
        if hours := _HOURS.search(title):
            start, end = (int(hours[x]) + int(hours[x + 1]) / 60 for x in (1, 3))
            more["period_hours"] = (end - start) % 24 or 24
        for each in choices:
            keywords = {"columns": {role: x + factor for role, x in each.items()}, **more}
            answers.append(Answer(table.sample(at), keywords, title + factor))
    return answers
