"""The one rule by which titles, files, sheets and matrices are known.

A name is known if its words are a role's name, and at most one each of a direction, a unit, the
period and a class. Their order is free.
"""

import functools
import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal

import attrs

SIDES = ("ab", "ba")  # as a road is drawn, and the other way

_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+|[%$€£]|[^\W\d_]+")
_PEAKS = "peak", "peakhour", "period", "peakperiod"
_LONGEST = 200  # characters


def words_of(name: str) -> list[str]:
    return [word.casefold() for word in _WORD.findall(name[:_LONGEST])]


def key_of(name: str) -> str:
    """Without its case, spaces and punctuation."""
    return "".join(words_of(name))


@attrs.frozen(eq=False)
class Role:
    """In `names`, bars part different names, and spaces the spellings of one."""

    names: str
    kind: Literal["id", "figure", "word"] = "figure"
    units: Mapping[str, str] = attrs.field(factory=dict)  # by spelling
    per: Mapping[str, str] = attrs.field(factory=dict)  # the same, for "per lane"
    is_sided: bool = False
    is_by_class: bool = False
    is_implied: bool = False  # by the name of the period or of a class alone
    signs: str = ""  # an unknown title with one of these words may be meant for this role

    @functools.cached_property
    def spellings(self) -> dict[str, tuple[str, int]]:
        """By key, each as it is listed, and the number of the name that it spells."""
        return {"": ("", 0)} | {
            "".join(words): (spelling, number)
            for number, name in enumerate(self.names.split("|"))
            for spelling in name.split()
            for words in itertools.permutations(map(key_of, spelling.split("_")))
        }


@attrs.frozen
class Name:
    """What a known name says."""

    role: str
    spelling: str = ""
    number: int = 0
    side: str = ""
    unit: str = ""
    per: str = ""
    period: str = ""
    peak: str = ""
    vehicles: str = ""  # the key of a class's name

    def wins_over(self, other: "Name") -> bool:
        """A name with the period, a class or a direction wins over the same name without."""
        mine, theirs = ({x for x in _NARROWING if getattr(each, x)} for each in (self, other))
        return self.number == other.number and mine > theirs


_NARROWING = "side", "period", "vehicles"


@attrs.frozen(eq=False, slots=False)
class Vocabulary:
    roles: Mapping[str, Role]
    periods: Sequence[str] = ()  # the names of the one that is wanted
    classes: Sequence[str] = ()

    def know(self, name: str) -> Name | None:
        """The reading that needs the fewest words beside the role's name."""
        words = words_of(name)
        if not (key := "".join(words)) or (key.isdigit() and not self.classes):
            return None
        readings = (x for role in self.roles for x in self._readings(role, key, words, {}))
        return min(readings, key=lambda each: each[0], default=(0, None))[1]

    def _readings(
        self, role: str, key: str, words: Sequence[str], said: dict[str, Any]
    ) -> Iterator[tuple[int, Name]]:
        """By letters, since capitals hide where words end. A single letter must stand alone."""
        is_implied = self.roles[role].is_implied and said.keys() & {"period", "vehicles"}
        is_whole = (key or is_implied) and ("period" in said or "peak" not in said)
        if is_whole and (spelling := self.roles[role].spellings.get(key)):
            yield len(said), Name(role, *spelling, **said)
        for field, meanings in self._extras[role].items():
            for word in (x for x in meanings if field not in said and x in key):
                if len(word) > 1 or word in words:
                    for rest in sorted({key.removeprefix(word), key.removesuffix(word)} - {key}):
                        yield from self._readings(role, rest, words, said | {field: meanings[word]})

    @functools.cached_property
    def period_keys(self) -> set[str]:
        return {key_of(period) + end for period in self.periods for end in ("", *_PEAKS)} - {""}

    @functools.cached_property
    def _extras(self) -> dict[str, dict[str, Mapping[str, str]]]:
        return {
            name: {
                "side": {x: x for x in SIDES if role.is_sided},
                "period": {x: x for x in map(key_of, self.periods) if x and role.kind != "id"},
                "peak": {x: x for x in _PEAKS if self.periods},
                "vehicles": {x: x for x in self.classes if role.is_by_class},
                "unit": role.units,
                "per": role.per,
            }
            for name, role in self.roles.items()
        }
