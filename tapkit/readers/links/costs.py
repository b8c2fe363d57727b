"""Delay functions and tolls."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from tapkit.arrays import FloatArray
from tapkit.errors import counted
from tapkit.model.network import DEFAULT_ALPHA, DEFAULT_BETA, DEFAULT_DELAY
from tapkit.readers.links.rows import Links
from tapkit.tables.layout import SIDES, Layout
from tapkit.tables.titles import normalised

_VDF_TYPES = {
    "0": "bpr",
    "1": "conical",
    "conic": "conical",
    "3": "bpr2",
    "4": "inrets",
    "5": "akcelik",
}
_TOLL_TITLES = ("vdf_toll_{name}{period}", "vdf_toll_{name}", "toll_{name}")
_SAME_USE = {"car": "auto", "auto": "car"}
_TOLLED, _FREE = {"yes", "true", "y"}, {"no", "false", "n"}


def delays(links: Links) -> dict[str, Any]:
    table = links.table
    role = "vdf_type" if "vdf_type" in table else "delay"
    cells = table.words(role)
    known = {cell: _delay_name(cell, links) for cell in set(cells)}
    names = links.spread([known[cell] for cell in cells])
    alpha, beta = links.numbers("alpha", DEFAULT_ALPHA), links.numbers("beta", DEFAULT_BETA)
    if "conical" in known.values():
        conic = links.numbers("conic_a", 0.0)
        alpha = np.where((names == "conical") & (conic > 0), conic, alpha)
        _doubt_conical_beta(links, np.where(names == "conical", alpha, np.nan))
    given = [links.title(role) for role in ("alpha", "beta") if role in links]
    parameters = " and ".join(given) or f"alpha {DEFAULT_ALPHA:g} and beta {DEFAULT_BETA:g}"
    functions = ", ".join(sorted(set(known.values())))
    choice = f"{functions}, with {parameters} (--delay, --alpha, --beta)"
    links.explain("Delay", choice, is_routine=True)
    return {"delay": names, "alpha": alpha, "beta": beta}


def _delay_name(cell: str, links: Links) -> str:
    if not links.dialect.is_gmns:
        return (cell.lower() if cell.isupper() or cell.istitle() else cell) or DEFAULT_DELAY
    code = cell.lower().removesuffix(".0") or "0"
    return _VDF_TYPES.get(code, f"vdf_type {code}" if code.isdigit() else code)


def _doubt_conical_beta(links: Links, alpha: FloatArray) -> None:
    usual = (2 * alpha - 1) / np.where(alpha > 1, 2 * alpha - 2, np.nan)
    other = np.abs(links.numbers("beta") - usual) > 0.01 * usual
    if other.any() and links.dialect.is_gmns and not links.reading.options.delay:
        links.reading.warn(
            f"{links.table.name}, {links.line(other)}: {links.title('beta')} is not used on "
            f"{counted(other.sum(), 'conical link')}. tapkit takes Spiess's (2·alpha − 1) / "
            "(2·alpha − 2), where TAPLite takes the column, so its flows would differ."
        )


def common_tolls(links: Links) -> FloatArray:
    """OpenStreetMap says only whether there is a toll, which gives no amount to charge."""
    table = links.table
    for column in links.columns("toll"):
        if isinstance(cells := table.columns[table.position(column)], np.ndarray):
            continue
        if {cell.lower() for cell in set(cells)} & (_TOLLED | _FREE):
            amounts = ["" if cell.lower() in _TOLLED | _FREE else cell for cell in cells]
            table.numbers_among_words(column, amounts)
            if tolled := [row for row, cell in enumerate(cells) if cell.lower() in _TOLLED]:
                links.reading.warn(
                    f"{table.name}, {table.line(tolled[0])}: {table.title(column)} gives no amount "
                    f"on {counted(len(tolled), 'row')}, so they are free. Give each toll as a "
                    "number."
                )
    return links.numbers("toll", 0.0)


def own_tolls(links: Links, names: Sequence[str], common: FloatArray) -> FloatArray | None:
    """From a column for one of these names of a class, where a link has a value in it."""
    table = links.table
    period = links.reading.period_name
    by_key = Layout("link", {}, period=period).positions_by_key(table.titles)
    names = [*names, *(_SAME_USE[x.lower()] for x in names if x.lower() in _SAME_USE)]
    for name, pattern in ((name, pattern) for name in names for pattern in _TOLL_TITLES):
        key = normalised(pattern.format(name=name, period=links.settings.period.number))
        role = f"toll of {name}"
        places = {role: key} | {f"{role}_{side}": key + side for side in SIDES}
        timed = {x: y for x, each in places.items() if (y := each + normalised(period)) in by_key}
        # The period's common column overrides the others, as for any figure.
        keys = timed if period and role in timed else places | timed
        if found := {x: by_key[each][0] for x, each in keys.items() if each in by_key}:
            table.found = {**table.found, **found}
            own = links.numbers(role)
            return np.where(np.isnan(own), common, own)
    return None
