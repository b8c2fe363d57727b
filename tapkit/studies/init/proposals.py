"""The answer that the evidence speaks for, where it speaks for one."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import attrs
import numpy as np

from tapkit.arrays import FloatArray
from tapkit.model.questions import Answer, Question
from tapkit.model.uses import is_car
from tapkit.readers.columns import Columns
from tapkit.readers.offers import PERIODS
from tapkit.readers.roles import TABLES
from tapkit.tables.names import Role, key_of, words_of

_MOST_PER_LANE = 2_600  # vehicles an hour
_USUAL = {  # for the typical link
    "capacity": (100, 200_000),
    "speed": (5, 130),
    "lanes": (1, 8),
    "alpha": (0.01, 10),
    "beta": (1, 12),
}
_TYPICAL_TIMES = {"h": (0, 0.03), "min": (0.1, 5), "s": (15, np.inf)}
_COMPASS = {"", *"n e s w nb eb sb wb ne nw se sw north east south west".split()}  # noqa: SIM905


@attrs.frozen
class Proposal:
    answer: Answer
    evidence: str

    def __str__(self) -> str:
        return f"{self.answer}, since {self.evidence}."


@attrs.frozen
class Decision:
    question: Question
    proposal: Proposal | None
    answer: Answer | None = None  # None leaves it open

    @property
    def summary(self) -> dict[str, Any]:
        return self.question.summary | {
            "proposal": self.proposal.answer.flags if self.proposal else None,
            "evidence": self.proposal.evidence if self.proposal else None,
            "answer": self.answer.flags if self.answer else None,
        }


Leaning = tuple[Mapping[str, Any], str] | None  # some of an answer's keywords, and why


def proposal_for(question: Question, demand_name: str) -> Proposal | None:
    facts = {**question.facts, "answers": question.answers, "demand_name": demand_name}
    weigh = _BY_TOPIC.get((question.code, facts["topic"])) or _BY_CODE.get(question.code)
    if not (weigh and (leaning := weigh(facts))):
        return None
    fitting = (x for x in question.answers if _holds(x, leaning[0]))
    return next((Proposal(answer, leaning[1]) for answer in fitting), None)


def _holds(answer: Answer, keywords: Mapping[str, Any]) -> bool:
    return all(answer.keywords.get(name) == value for name, value in keywords.items())


def _typical(values: FloatArray) -> float:
    return float(np.median(values[values > 0])) if (values > 0).any() else np.nan


def _likeness(name: str, role: Role) -> str:
    """The longest of the role's words that is in the name."""
    key, words = key_of(name), words_of(name)
    if any(word in key for word in ("class", "type", "code")):
        return ""
    known = (*role.spellings, *role.signs.split())
    return max((x for x in known if x in words or (len(x) > 2 and x in key)), key=len, default="")


def _for_the_period(answers: Iterable[Answer], demand_name: str) -> tuple[list[Answer], str]:
    answers, periods = list(answers), set(PERIODS).intersection(words_of(demand_name))
    own = [x for x in answers if any(period in key_of(x.title) for period in periods)]
    if len(answers) > 1 and len(periods) == 1 and own:
        return own, f", and {periods.pop().upper()} as the demand's name does"
    return answers, ""


def _column(facts: Mapping[str, Any]) -> Leaning:
    columns: Columns = facts["columns"]
    name, offered = facts["role"], [x for x in facts["answers"] if x.title]
    role = columns.layout.roles[name]
    if name == "trips" and len(offered) == 1 and not columns.reading.classes:
        return offered[0].keywords, f"{offered[0].title} is the only other column of numbers"
    if role.kind == "word" or name in ("toll", "preload"):  # values do not show what these mean
        return None
    fit = [x for x in offered if role.kind == "id" or _usual_value(x, name, columns)]
    for each in (x for x in facts["answers"] if "link_types" in x.keywords.get("table", ())):
        if not any(_likeness(x.title, role) for x in fit):
            return each.keywords, f"no title is like {name}, and that table is named for link types"
    if name == "capacity" and not fit:
        return {"alpha": 0}, "no column is like a capacity; every trip then takes its fastest route"
    named = (x for x in fit if _likeness(x.title, role))
    alike, period = _for_the_period(named, facts["demand_name"])
    if name == "free_flow_time" and not alike:
        return _column({**facts, "role": "speed", "answers": columns.offers("speed")})
    if len(alike) != 1:
        return None
    why = f"its title has '{_likeness(alike[0].title, role)}' in it{period}"
    if role.kind == "figure":
        why += f"; its typical value is {_usual_value(alike[0], name, columns):,.4g}"
    return alike[0].keywords, why


def _usual_value(answer: Answer, role: str, columns: Columns) -> float | None:
    """The typical value of the column that an answer names, if that is usual for the role."""
    titles = columns.table.titles
    title, _, factor = (f"{answer.title}*1" if answer.title in titles else answer.title).rpartition(
        "*"
    )
    values = columns.figures.peek(titles.index(title))
    typical, (low, high) = float(factor) * _typical(values), _USUAL.get(role, (0, np.inf))
    is_flag = (
        role not in _USUAL and len(values) > 2 and np.isin(np.nan_to_num(values), (0, 1)).all()
    )
    return typical if low <= typical <= high and not is_flag else None


def _unused_column(facts: Mapping[str, Any]) -> Leaning:
    if len(facts["answers"]) == 1:
        return {}, f"by its title or its values, it cannot be the {facts['role']}"
    return _column(facts)


def _source(facts: Mapping[str, Any]) -> Leaning:
    if "kind" in facts:
        role = TABLES.get(facts["kind"], Role(facts["kind"]))
        labels = {label: x for x in facts["answers"] for label in x.keywords["table"].values()}
        alike = [x for x in labels if _likeness(x.rpartition(":")[2], role)]
        return (labels[alike[0]].keywords, "only its name fits") if len(alike) == 1 else None
    free = [x for x in facts["answers"] if _says_free_flow(x.title)]
    return (free[0].keywords, f"only {free[0].title} says free flow") if len(free) == 1 else None


def _says_free_flow(title: str) -> bool:
    return any(word in key_of(title) for word in ("free", "fft", "ffs", "t0"))


def _time_source(facts: Mapping[str, Any]) -> Leaning:
    times, speeds = facts["times"], facts["speeds"]
    for unit in facts["agreeing"]:
        return {"time_unit": unit}, f"in {unit}, {times.title} is length / speed on every link"
    if _says_free_flow(times.title) == _says_free_flow(speeds.title) or (times.values == 0).any():
        return None
    if _says_free_flow(speeds.title):
        return {"time_from": "speed"}, f"only {speeds.title} says free flow"
    why, first = f"only {times.title} says free flow", facts["answers"][1].keywords
    if "time_unit" not in first:
        return first, why
    leaning = _time_unit({"values": times.values})
    return leaning and (leaning[0], f"{why}, and {leaning[1]}")


def _time_unit(facts: Mapping[str, Any]) -> Leaning:
    typical = _typical(facts["values"])
    units = (x for x, (low, high) in _TYPICAL_TIMES.items() if low <= typical <= high)
    return next((({"time_unit": x}, f"a typical link takes {typical:.3g}") for x in units), None)


def _speed_unit(facts: Mapping[str, Any]) -> Leaning:
    speeds = facts["values"][facts["values"] > 0]
    speeds = speeds[speeds % 5 == 0]  # as on road signs
    if speeds.max(initial=0) > 85:
        return {"speed_unit": "kmh"}, f"speeds go up to {speeds.max():g}"
    if speeds.size and np.mean(speeds % 10 == 5) > 0.4:
        return {"speed_unit": "mph"}, "many speeds end in 5, as limits in mph do"
    return None


def _length_unit(facts: Mapping[str, Any]) -> Leaning:
    for unit in facts.get("agreeing", ()):
        return {"length_unit": unit}, f"in {unit}, the lengths are those of the drawn lines"
    if unit := facts.get("speed_unit"):
        why = f"speeds are in {unit}"
    elif "speeds" in facts and (leaning := _speed_unit({"values": facts["speeds"]})):
        unit, why = leaning[0]["speed_unit"], leaning[1]
    else:
        return None
    typical = _typical(facts["values"])
    short, long = ("foot", "mile") if unit == "mph" else ("m", "km")
    why = f"a typical link is {typical:,.4g} long, and {why}"
    return None if 10 < typical < 30 else ({"length_unit": short if typical > 10 else long}, why)


def _capacity_per(facts: Mapping[str, Any]) -> Leaning:
    capacity, lanes = facts["capacity"], facts["lanes"]
    narrow, wide = _typical(capacity[lanes == 1]), _typical(capacity[lanes > 1])
    why = f"with several lanes, a typical capacity is {wide:,.0f}"
    why += f", and with one {narrow:,.0f}" if narrow > 0 else ""
    if wide > _MOST_PER_LANE or wide > 1.7 * narrow:
        return {"capacity_per": "link"}, why
    return ({"capacity_per": "lane"}, why) if wide < 1.4 * narrow else None


def _blank_direction(facts: Mapping[str, Any]) -> Leaning:
    if not facts["is_two_way"].any():
        return {"blank_direction": "two-way"}, "the column marks only one-way rows"
    if facts["role"] == "two_way":
        return {"blank_direction": "one-way"}, "the column marks two-way rows"
    return None


def _opposites(facts: Mapping[str, Any]) -> Leaning:
    why = f"{facts['share']:.0%} of the two-way rows have their way back in another row"
    return ({"links": "one-way"}, why) if facts["share"] > 0.5 else None


def _other_direction(facts: Mapping[str, Any]) -> Leaning:
    if "cells" in facts and set(map(key_of, facts["cells"])) <= _COMPASS:
        return {}, "it holds points of the compass"
    return None


def _centroids(facts: Mapping[str, Any]) -> Leaning:
    network, zones = facts["network"], facts["zones"]
    at_zone = np.isin(network.from_node_id, zones) | np.isin(network.to_node_id, zones)
    is_zone = np.isin(np.sort(network.nodes), zones)
    if is_zone[: len(zones)].all() or is_zone[-len(zones) :].all():
        return {"centroids": "closed"}, "the zones' ids stand apart from those of all other nodes"
    own, others = (_typical(network.capacity[x]) for x in (at_zone, ~at_zone))
    why = f"the zones' links have a typical capacity of {own:,.0f}, and the others {others:,.0f}"
    return ({"centroids": "closed"}, why) if own > 3 * others else None


def _zone_ids(facts: Mapping[str, Any]) -> Leaning:
    rule = min(facts["lost"], key=facts["lost"].get)
    return {"zones": rule}, "no other reading finds a zone for more of the trips"


def _rows(facts: Mapping[str, Any]) -> Leaning:
    values = {value: x for x in facts["answers"] for value in x.keywords.get("rows", {}).values()}
    if len(cars := [x for x in values if is_car(str(x).lower())]) == 1:
        return values[cars[0]].keywords, "the other rows are not for cars"
    if values.keys() == {"all", "distinct"} and len(facts["answers"]) == 2:
        return values["distinct"].keywords, "the rows are the same in every cell"
    return None


def _snap(facts: Mapping[str, Any]) -> Leaning:
    joining = facts["answers"][0].keywords
    return (joining, "ends so close are seldom apart on purpose") if joining["snap"] else None


def _always(why: str, **keywords: Any) -> Callable[[Mapping[str, Any]], Leaning]:
    return lambda _: (keywords, why)


_BY_CODE: dict[str, Callable[[Mapping[str, Any]], Leaning]] = {
    "column": _column,
    "unused-column": _unused_column,
    "source": _source,
    "direction": _other_direction,
    "centroids": _centroids,
    "rows": _rows,
    "lines": _snap,
}
_BY_TOPIC: dict[tuple[str, str], Callable[[Mapping[str, Any]], Leaning]] = {
    ("source", "time"): _time_source,
    ("unit", "time"): _time_unit,
    ("unit", "speed"): _speed_unit,
    ("unit", "length"): _length_unit,
    ("capacity", "per"): _capacity_per,
    ("direction", "blanks"): _blank_direction,
    ("direction", "opposites"): _opposites,
    ("zones", "ids"): _zone_ids,
    ("zones", "lookup"): _always("it has a row for each of those zones", zones="in-order"),
    ("tolls", "factor"): _always("no file gives a value of time to weigh them by", toll_factor=0),
    ("turns", "beside"): _always("it lies in the model's folder"),
    ("turns", "movements"): _always("GMNS gives penalties in seconds", movements="seconds"),
    ("counts", "zeros"): _always("few roads have no traffic at all", zero_counts="not-counted"),
}
