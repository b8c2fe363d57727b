"""The changes that a scenario or --close asks for."""

from collections.abc import Mapping
from typing import Any

import attrs

from tapkit.changes.adding import KEYS, with_links
from tapkit.changes.editing import with_change
from tapkit.errors import InputError
from tapkit.model.faults import placed
from tapkit.model.problem import Problem
from tapkit.options import listed
from tapkit.readers.reading import KEPT, Reading

Placed = tuple[str, Mapping[str, Any]]  # where a table stands, and its keys

_OWN = KEPT, "link_type"


@attrs.frozen
class Scheme:
    changes: list[Placed] = attrs.field(factory=list)
    additions: list[Placed] = attrs.field(factory=list)

    def closing(self, links: Any, place: str) -> "Scheme":
        """Each link is a change of its own, so that it can be named if it cuts trips off."""
        wanted = [] if links is None else listed(links)
        closures = [(place, {"links": link, "close": True}) for link in wanted]
        return attrs.evolve(self, changes=[*self.changes, *closures])

    def applied_to(self, problem: Problem) -> Problem:
        for place, table in self.changes:
            with placed(place):
                problem = with_change(problem, place, **table)
        return with_links(problem, self.additions)

    def refuse_roles(self, links: str, reading: Reading) -> None:
        """The reader has done with the file's columns, so they would change nothing."""
        read = {x.column for x in reading.columns if x.file == links and x.role not in _OWN} - {
            *KEYS
        }
        for place, table in self.additions:
            for title in (x for x in table if x in read):
                raise InputError(
                    f"{place}: a new link cannot have the column {title}, which is read only from "
                    f"the file. Give it with these keys instead: {', '.join(KEYS)}."
                )

    def note_conversions(self, reading: Reading) -> None:
        tables = [*((place, x.get("set", {})) for place, x in self.changes), *self.additions]
        for name, meaning in reading.converted.items():
            for place in [place for place, table in tables if name in table][:1]:
                reading.note(f"{place}: the {name} is taken {meaning}, unlike those of the file.")


def with_schemes(problem: Problem, schemes: list[Scheme], reading: Reading) -> Problem:
    source = problem.network.source
    for scheme in (*schemes, Scheme().closing(reading.options.close, "--close")):
        with reading.attempt("Changes"):
            scheme.refuse_roles(source.file.path if source else "", reading)
            problem = scheme.applied_to(problem)
            scheme.note_conversions(reading)
    return problem
