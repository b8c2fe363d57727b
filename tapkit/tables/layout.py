"""Which column has which role."""

import difflib
import functools
import itertools
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence

import attrs

from tapkit.tables.titles import bracketed, for_period, in_full, keys_of, normalised

SIDES = ("ab", "ba")  # as a road is drawn, and the other way
_CUT = 10  # a shapefile's titles have no more letters


@attrs.frozen
class Layout:
    """The roles in a kind of table, each with its other titles, the best first.

    A role in `sided` may also have a column for each direction. `chosen` holds the titles that
    the user gave for roles. They win, and a blank one leaves its role without a column.
    A title in `passed_over` has a role only if it is chosen. With a `period`, the same holds for
    a title that has another in brackets, and a `timed` role prefers a title with the period.
    """

    kind: str
    required: Mapping[str, Sequence[str]]
    optional: Mapping[str, Sequence[str]] = attrs.field(factory=dict)
    sided: Collection[str] = ()
    chosen: Mapping[str, str] = attrs.field(factory=dict)
    passed_over: Collection[str] = ()
    timed: Collection[str] = ()
    period: str = ""

    @functools.cached_property
    def names(self) -> dict[str, Sequence[str]]:
        """All the titles of each role."""
        listed = {**self.required, **self.optional}
        names = {role: x if role in x else (role, *x) for role, x in listed.items()}
        if self.period:
            names |= {x: (*for_period(names[x], self.period), *names[x]) for x in self.timed}
        for role, side in itertools.product(self.sided, SIDES):
            sided = list(_sided(names[role], side))
            timed = [f"{x}_{self.period}" for x in sided] if self.period else []
            names[f"{role}_{side}"] = [*timed, *sided]
        return names

    def match(self, titles: Sequence[str]) -> dict[str, int]:
        """The position of each role that has a column."""
        return {role: places[0] for role, places in self.contenders(titles).items()}

    def contenders(self, titles: Sequence[str]) -> dict[str, list[int]]:
        """For each role that has a column, the positions that fit it equally well."""
        found, settled = self._chosen(titles)
        by_key = self.positions_by_key(titles)
        taken = {places[0] for places in found.values()}
        for role in (role for role in self.names if role not in settled):
            for key in map(normalised, self.names[role]):
                # Beside a column A, a column B is the link's other node, and not BPR's b.
                is_node = role == "alpha" and key == "b" and "a" in by_key
                if key in by_key and by_key[key][0] not in taken and not is_node:
                    found[role] = by_key[key]
                    taken.add(by_key[key][0])
                    break
        return found

    def positions_by_key(self, titles: Sequence[str]) -> dict[str, list[int]]:
        by_key = defaultdict(list)
        for at, title in enumerate(self.uncut(titles)):
            if titles[at] not in self.passed_over:
                for key in set(keys_of(title, self.period)):
                    by_key[key].append(at)
        return dict(by_key)

    def chosen_among(self, titles: Sequence[str]) -> set[str]:
        """The roles for which the user's title is one of these."""
        return self._chosen(titles)[1]

    def named_among(self, titles: Sequence[str]) -> set[str]:
        """The same, without the roles that the user left blank."""
        return {role for role in self.chosen_among(titles) if self.chosen.get(role)}

    def fits(self, titles: Sequence[str]) -> bool:
        return self.match(titles).keys() >= self.required.keys()

    def uncut(self, titles: Sequence[str]) -> list[str]:
        """The titles as they were before a shapefile cut them to ten letters."""
        if max(map(len, titles), default=0) != _CUT:
            return list(titles)
        known = [name for names in attrs.evolve(self, period="").names.values() for name in names]
        whole = [title.lower() for title in titles]
        given = set(whole)
        for at, cut in enumerate(whole[:]):
            longer = next((x for x in known if x.startswith(cut)), None)
            # Alone, capacity_a may as well be capacity_am.
            is_lone_side = (
                cut[-2:] in ("_a", "_b") and not {f"{cut[:-1]}{x}" for x in "ab"} <= given
            )
            if len(cut) == _CUT and longer and cut not in known and not is_lone_side:
                whole[at] = longer
                # GDAL numbers the second of two titles that are cut alike.
                if (twin := f"{cut[:8]}_1") in whole:
                    stem = longer.removesuffix("_ab")
                    whole[at], whole[whole.index(twin)] = f"{stem}_ab", f"{stem}_ba"
        return whole

    def nearest(self, role: str, titles: Sequence[str]) -> list[str]:
        """The titles that have no role, the likeliest for this one first."""
        taken, names = self.match(titles).values(), list(map(normalised, self.names[role]))

        def likeness(title: str) -> float:
            key = normalised(title)[:100]
            return max(
                difflib.SequenceMatcher(None, key, x).ratio() + (len(x) > 2 and x in key)
                for x in names
            )

        spare = [title for at, title in enumerate(titles[:500]) if title and at not in taken]
        return sorted(spare, key=likeness, reverse=True)

    def _chosen(self, titles: Sequence[str]) -> tuple[dict[str, list[int]], set[str]]:
        """The positions that the user chose, and the roles that need no further search."""
        found: dict[str, list[int]] = {}
        settled: set[str] = set()
        for role, title in ((role, x) for role, x in self.chosen.items() if role in self.names):
            sides = SIDES if role in self.sided else ()
            wanted = {role: [title]} | {f"{role}_{x}": list(_sided([title], x)) for x in sides}
            if not title:
                places = {}
            elif title in titles:
                places = {role: [titles.index(title)]}
            else:
                places = {x: at for x in wanted if (at := self._meant_by(wanted[x], titles))}
            if places or not title:
                found |= places
                settled |= wanted.keys()
        return found, settled

    def _meant_by(self, names: Sequence[str], titles: Sequence[str]) -> list[int]:
        """The user may leave out a title's brackets, but those that they give must be its own."""
        whole = set(map(in_full, names))
        bare = {normalised(name) for name in names if not bracketed(name)}
        return [at for at, title in enumerate(titles) if in_full(title) in whole] or [
            at for at, title in enumerate(titles) if bare.intersection(keys_of(title, self.period))
        ]


def _sided(names: Sequence[str], side: str) -> Iterator[str]:
    for name in names:
        yield from (f"{name}_{side}", f"{side}_{name}")
