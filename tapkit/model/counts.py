"""Traffic counts, and the links that each is for."""

import itertools
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

import attrs
import numpy as np

from tapkit.arrays import AnyArray, FloatArray
from tapkit.errors import suggest
from tapkit.model.columns import are_reverse, as_texts, name_among
from tapkit.model.faults import Faults, Source, located
from tapkit.model.network import LINK_IDS
from tapkit.model.uses import is_car

_SIDES = {"ab": "AB", "ba": "BA", "both": "both", "0": "both", "1": "AB", "-1": "BA"}


@attrs.frozen(eq=False)
class Counts:
    """Vehicles. All other columns are text, and "" where they are not given."""

    link_id: AnyArray
    from_node_id: AnyArray
    to_node_id: AnyArray
    vehicle_class: AnyArray
    screenline: AnyArray
    count: FloatArray
    direction: AnyArray
    station: AnyArray
    station_title: str  # which the links have too
    hours: float | None = None
    source: Source | None = None

    def __len__(self) -> int:
        return len(self.count)

    def describe(self, row: int) -> str:
        parts = {
            "at station": self.station[row],
            "on link": self.link_id[row],
            "from": self.from_node_id[row],
            "to": self.to_node_id[row],
            "in the direction": self.direction[row],
        }
        words = "".join(f" {word} {value}" for word, value in parts.items() if value)
        return located(self.source, row, f"the count{words}")

    def rows_in(self, links: Mapping[str, AnyArray], classes: Sequence[str]) -> list[list[int]]:
        """For each count, its rows in a table of links. With no classes, the demand is cars."""
        sites = {name: getattr(self, name) for name in (*LINK_IDS, "station", "direction")}
        found = rows_of_sites(sites, links, self.station_title)
        known = {"", *(name.lower() for name in classes)}
        is_known = [x.lower() in known or (is_car(x) and not classes) for x in self.vehicle_class]
        faults = Faults(self.describe)
        faults.add(
            "Counts that match no link",
            np.array([not each for each in found]),
            "matches no link",
            "Give the network's link_id, both nodes in the direction of travel, or a station that "
            "the links have too. The direction on a two-way link is AB, BA or both.",
        )
        faults.add(
            "Counts of unknown classes",
            ~np.array(is_known, dtype=bool),
            lambda row: f"is for the class '{self.vehicle_class[row]}', which the model lacks",
            f"Leave the class blank for all vehicles. {suggest('', classes or ['car'])}",
        )
        faults.raise_any()
        return found


def rows_of_sites(
    sites: Mapping[str, AnyArray], links: Mapping[str, AnyArray], station_title: str = ""
) -> list[list[int]]:
    """Both tables have ids and nodes. A site may leave any blank, and have more columns."""
    names = [name for name in (*LINK_IDS, "station", "direction") if name in sites]
    rows = zip(*(sites[name].astype(str).tolist() for name in names), strict=True)
    return list(itertools.starmap(_Index(links, station_title).rows_at, rows))


class _Index:
    """The rows of a table of links, by id, by nodes and by station."""

    def __init__(self, links: Mapping[str, AnyArray], station_title: str) -> None:
        self._links = links
        self._ids, tails, heads = (links[name].astype(str).tolist() for name in LINK_IDS)
        self._ends = list(zip(tails, heads, strict=True))
        titles = filter(
            None, (name_among(links, x) for x in (station_title, "station", "station_id"))
        )
        stations = as_texts(links[title]) if (title := next(titles, None)) else []
        self._rows: dict[object, list[int]] = defaultdict(list)
        for kind, keys in (("id", self._ids), ("ends", self._ends), ("station", stations)):
            for row, key in enumerate(keys):
                self._rows[kind, key].append(row)

    def rows_at(
        self, link: str, tail: str, head: str, station: str = "", direction: str = ""
    ) -> list[int]:
        side = _SIDES.get(direction.lower())
        if link:
            # A divided road is counted as 12+13.
            parts = [
                self._named(x)
                for x in (
                    re.split(r"\s*[+;]\s*", link) if ("id", link) not in self._rows else [link]
                )
            ]
            rows = sorted({row for part in parts for row in part}) if all(parts) else []
        elif tail and head:
            rows = self._rows.get(("ends", (tail, head)), []) + self._rows.get(
                ("ends", (head, tail)), []
            )
        else:
            rows = self._rows.get(("station", station), []) if station else []
        if tail or head:
            # Nodes give the direction of travel, unless the count says that it is another.
            ways = {"both": [(tail, head), (head, tail)], "BA": [(head, tail)]}.get(
                str(side), [(tail, head)]
            )
            return [
                x for x in dict.fromkeys(rows) if any(_fits(way, self._ends[x]) for way in ways)
            ]
        if side in ("AB", "BA"):
            return [x for x in rows if x in self._named(f"{self._ids[x]}:{side}")]
        # A compass direction cannot tell the two links of a road apart.
        return [] if direction and not side and len(rows) > 1 else rows

    def _named(self, name: str) -> list[int]:
        stem, _, side = name.rpartition(":")
        if ("id", name) in self._rows or side.upper() not in ("AB", "BA"):
            return self._rows.get(("id", name), [])
        rows = np.array(self._rows.get(("id", stem), []), int)
        return list(rows[are_reverse(rows, self._links) == (side.upper() == "BA")].tolist())


def _fits(wanted: tuple[str, str], ends: tuple[str, str]) -> bool:
    return all(mine in ("", theirs) for mine, theirs in zip(wanted, ends, strict=True))
