"""The columns that a question offers for a role. None is offered that cannot be right."""

import itertools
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
_WITH_UNIT = re.compile(r"[\d.,]+ ?(km/h|mph)")
_SPAN = re.compile(r"(?i)(?<![\d.:])([2-9]|1\d)[ _]?(h|hrs?|hours?)(?![a-z\d])")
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
    is_text = 2 * sum(is_number(x) or _WITH_UNIT.fullmatch(x) is not None for x in texts) < len(
        texts
    )
    return not (is_text or _OTHER_MEASURES.intersection(words_of(table.titles[at])))


def offers(
    key: str, role: Role, table: Table, positions: Iterable[int], reading: Reading
) -> list[Answer]:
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
        for each, (factor, more) in itertools.product(choices, _scales(title, role, reading)):
            scale = f"*{factor:.16g}" if factor != 1 else ""
            keywords = {"columns": {role: x + scale for role, x in each.items()}, **more}
            answers.append(Answer(table.sample(at), keywords, title + scale))
    return answers


def _scales(title: str, role: Role, reading: Reading) -> list[tuple[float, dict[str, float]]]:
    """Trips are for the hours that their title names. A capacity for them is made hourly."""
    factor = 1000 if _THOUSANDS.search(title) else 1
    clock, span = _HOURS.search(title), _SPAN.search(title)
    if clock:
        start, end = (int(clock[x]) + int(clock[x + 1]) / 60 for x in (1, 3))
    hours = (end - start) % 24 or 24 if clock else int(span[1]) if span else None
    if not (hours and (role.is_implied or role.per)):
        return [(factor, {})]
    more = {} if reading.options.period_hours else {"period_hours": hours}
    hourly = [(factor / hours, more)] if role.per else []
    return [*hourly, (factor, more)] if clock or not role.per else hourly
