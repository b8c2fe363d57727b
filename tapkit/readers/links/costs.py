"""Delay functions, tolls and preloads."""

from typing import Any

import numpy as np

from tapkit.arrays import FloatArray
from tapkit.model.network import DEFAULT_ALPHA, DEFAULT_BETA, DEFAULT_DELAY
from tapkit.readers.links.rows import Figure, Links
from tapkit.readers.reading import answer
from tapkit.readers.roles import HOURLY

_VDF_TYPES = {
    "0": "bpr",
    "1": "conical",
    "conic": "conical",
    "3": "bpr2",
    "4": "inrets",
    "5": "akcelik",
}
_NO_CLASS = "-"  # even a plain demand, which has no name, may have a toll of its own
_FREE, _TOLLED = ("no", "false", "n"), ("yes", "true", "y")


def delays(links: Links, by_type: dict[str, Figure]) -> dict[str, Any]:
    columns, options = links.columns, links.reading.options
    names = columns.words("delay", _vdf_type if links.model.dialect.is_gmns else _name)[links.rows]
    figures, values = [], {}
    for role, default in (("alpha", DEFAULT_ALPHA), ("beta", DEFAULT_BETA)):
        if getattr(options, role) is None:
            columns.ask_about_unused(role)
            figures.append(figure := links.figure(role))
            values[role] = figure.filled(by_type[role].filled(default))
    functions = sorted(set(names))
    if "conical" in functions and len(values) == 2 and not options.delay:
        conic, is_conical = links.figure("conic_a").values, names == "conical"
        if not figures[0].is_named:
            values["alpha"] = np.where(is_conical & (conic > 0), conic, values["alpha"])
        _require_spiess(links, np.where(is_conical, values["alpha"], np.nan), figures[1])
    if (linear := links.figure("vdf_a")) and (linear.filled(0) != 0).any():
        text = f"{columns.name}: {linear.title} adds a term to the delay that tapkit cannot follow."
        answers = [answer("solve without it", columns={"vdf_a": ""})]
        links.reading.ask("setting", "vdf_a", text, answers)
    given = " and ".join(x.title for x in figures if x) or "the default alpha and beta"
    choice = f"{', '.join(functions)}, with {given} (--delay, --alpha, --beta)"
    links.explain("Delay", choice, is_routine=True)
    return {"delay": names, **values}


def _name(cell: str) -> str:
    return (cell.lower() if cell.isupper() or cell.istitle() else cell) or DEFAULT_DELAY


def _vdf_type(cell: str) -> str:
    code = cell.lower().removesuffix(".0") or "0"
    return _VDF_TYPES.get(code, f"vdf_type {code}" if code.isdigit() else code)


def _require_spiess(links: Links, alpha: FloatArray, beta: Figure) -> None:
    """TAPLite takes a conical link's beta from its column, and tapkit from its alpha."""
    usual = (2 * alpha - 1) / np.where(alpha > 1, 2 * alpha - 2, np.nan)
    differs = links.is_usable & (np.abs(beta.values - usual) > 0.01 * usual)
    if differs.any() and links.model.dialect.is_gmns and not beta.is_named:
        text = (
            f"{links.where(differs)}: {beta.title} is not Spiess's (2·alpha − 1) / (2·alpha − 2), "
            "which tapkit takes for a conical link."
        )
        answers = [answer("it is only for the other links", columns=beta.naming("beta"))]
        links.reading.ask("setting", "beta", text, answers)


def tolls(links: Links) -> tuple[FloatArray, dict[str, FloatArray]]:
    """The links' tolls, and those of the classes that have a column of their own."""
    columns, words = links.columns, dict.fromkeys(_FREE, "0") | dict.fromkeys(_TOLLED, "inf")
    common = links.figure("toll", _NO_CLASS, words)
    figures = {each.name: links.figure("toll", each.name, words) for each in links.model.classes}
    for name, figure in figures.items():
        columns.ask_about_unused("toll", vehicles=name)
        # OpenStreetMap says only whether there is a toll.
        if (unknown := links.is_usable & (figure.values == np.inf)).any():
            text = f"{links.where(unknown)}: {figure.title} gives no amount. Give each as a number."
            answers = [answer("solve without tolls", columns={"toll": ""})]
            links.reading.ask("tolls", "amounts", text, answers)
    usual = np.nan_to_num(common.values, posinf=0)
    own = {
        name: np.nan_to_num(x.filled(usual), posinf=0)
        for name, x in figures.items()
        if x.columns != common.columns
    }
    return own.pop("", usual), own


def preloads(links: Links) -> FloatArray:
    links.columns.ask_about_unused("preload")
    figure = links.figure("preload")
    return figure.filled(0.0) * ((links.model.hours or 1) if figure.said("unit") == HOURLY else 1)
