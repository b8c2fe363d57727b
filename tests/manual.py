"""The manual's tables that are made from the code. `python -m tests.manual` rewrites them."""

import re

from tapkit.readers.options import READING_OPTIONS
from tapkit.readers.roles import COLUMNS, TABLES
from tapkit.solver.settings import SETTINGS
from tests.public import ROOT

_PLACE = re.compile(r"(<!-- made: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def _table(titles, rows):
    lines = [titles, ["---"] * len(titles), *rows]
    return "".join(f"|{'|'.join(cells)}|\n" for cells in lines)


def _others(name, role):
    names = dict.fromkeys(role.names.replace("|", " ").split())
    return ", ".join(f"`{x}`" for x in names if x != name)


def columns():
    """A role is listed with the first table that has it by those names."""
    rows, seen = [], set()
    for table, roles in COLUMNS.items():
        new = {x: role for x, role in roles.items() if (x, role.names) not in seen}
        seen |= {(x, role.names) for x, role in new.items()}
        for at, (name, role) in enumerate(new.items()):
            own = "" if name in role.names.split() else "*"
            rows.append(["" if at else table, f"`{name}`{own}", _others(name, role)])
    return _table(["Table", "Role", "Other names"], rows)


def tables():
    return _table(["Table", "Other names"], ([f"`{x}`", _others(x, y)] for x, y in TABLES.items()))


def _keys(options):
    return _table(["Key", "Means"], ([f"`{x}`", y.description] for x, y in options.items()))


def reading():
    return _keys(READING_OPTIONS)


def solving():
    return _keys(SETTINGS)


def made(text):
    return _PLACE.sub(lambda place: place[1] + globals()[place[2]]() + place[3], text)


if __name__ == "__main__":
    for page in (ROOT / "docs").glob("*.md"):
        page.write_text(made(page.read_text("utf-8")), "utf-8")
