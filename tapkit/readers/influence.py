"""Whether a column or a key, by its name, looks as if it would change the flows."""

import itertools
import re
from collections.abc import Collection, Sequence

from tapkit.readers.reading import Reading
from tapkit.tables.titles import normalised, words_of

# By the kind of table: a pattern for one word of a title, and the role that it suggests.
_SUSPECTS = {
    "link": {
        r"dir|direct(ion|ed)\w*|\w*(one|two|bi)way|bidirectional|reversible": "direction",
        r"\w*time|fftt?|tt|minutes|mins|impedance": "free_flow_time",
        r"\w*tolls?\w*|cost|fee|charge|price|fare": "toll",
        r"cap|\w*capacit\w*|kapazit\w*": "capacity",
        r"\w*lanes?": "lanes",
        r"\w*speed\w*|spd|ffs|kph|kmh|mph": "speed",
        r"length|len|dist|distance": "length",
        r"access\w*|allow\w*|uses?|modes|tsysset|closed?|closure|open|ban(ned|s)?|restrict\w*"
        r"|prohibit\w*|hov|active|enabled?|disabled?|status|vehicles?|cars?|autos?|trucks?|hgv"
        r"|motorcar|private": "allowed_uses",
        r"alpha": "alpha",
        r"beta|power": "beta",
        r"preload|background": "preload",
        r"vdf|bpr|delay|penalty|plf|conic|phf|factor|period|tod": "",
    },
    "node": {r"zone|taz": "zone_id", r"centroid|through|thru": "is_centroid", r"penalty|delay": ""},
    "demand": {
        r"trips?|demand|volume|vehicles|am|pm|cars?|autos?|trucks?|[hl]gv|vans?": "trips",
        r"period|tod|slice|mode|class|hour|purpose|agent|factor|scale|weight|pce|year|scenario": "",
    },
    "turn": {
        r"penalt\w+|ban(ned)?|prohibit\w*|allow\w*|uses?|modes?|class|period|cap\w*|delay|time": ""
    },
    "count": {},
    "cordon": {},
}
_ANYWHERE = {
    r"cost|toll|factor|multiplier|scale|ratio|pce|vot|cap|capacity|speed|closed?|closure|event"
    r"|period|hours?|odme|through|thru|penalty|alpha|beta|agents|allowed": ""
}
# These hold another tool's results, or counts.
_RESULTS = re.compile(r"ref|obs|observed|counts?|vol|volume|congested|aadt")


def suggested_role(title: str, kind: str) -> str | None:
    """None if the title looks harmless, and "" if it suggests no role in particular."""
    if kind == "link" and normalised(title) in ("timeperiod", "timeofday"):
        return ""  # these are no times
    words = words_of(title)
    is_result = any(map(_RESULTS.fullmatch, words[:2])) and not {"free", "background"} & set(words)
    if is_result and kind != "demand":
        return None
    words += [a + b for a, b in itertools.pairwise(words)]
    patterns = _SUSPECTS.get(kind, _SUSPECTS["turn"] if kind == "movement" else _ANYWHERE)
    return next(
        (role for x, role in patterns.items() if any(re.fullmatch(x, y) for y in words)), None
    )


def leave_unread(
    place: str, plural: str, names: Sequence[str], reading: Reading, inert: Collection[str] = ()
) -> None:
    routine = []
    for name in names:
        if normalised(name) in inert or suggested_role(name, "") is None:
            routine.append(name)
        else:
            reading.warn(
                f"{place}: {name} is not read, though it looks as if it would change the flows."
            )
    if routine:
        reading.routine.append(f"{place}: these {plural} are ignored: {', '.join(routine)}.")
