"""Turn penalties and bans: from a table of turns, GMNS's movements or AequilibraE's bans."""

from collections import defaultdict
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from tapkit.arrays import AnyArray, FloatArray, IntArray
from tapkit.errors import InputError
from tapkit.model.faults import Faults, located
from tapkit.model.ids import MISSING, equal_pairs, positions
from tapkit.model.network import LINK_IDS
from tapkit.model.turns import BANNED, Turns
from tapkit.model.units import time_in
from tapkit.model.uses import open_to
from tapkit.readers import rows
from tapkit.readers.columns import Columns
from tapkit.readers.draft import Model
from tapkit.readers.find import Finder
from tapkit.readers.layout import Column, Layout
from tapkit.readers.links.uses import allowed_uses
from tapkit.readers.places import Place, open_sheet
from tapkit.readers.reading import answer
from tapkit.readers.roles import GMNS_BLANKS, TURNS

Network = Mapping[str, Any]  # its arguments

_LINKS, _NODES = ("from_link", "to_link"), ("turn_from", "turn_via", "turn_to")
_TAPLITE_BAN = 10
_MOVEMENTS = {
    "seconds": "penalties are in seconds, and unlisted turns are free",
    "taplite": f"a penalty of {_TAPLITE_BAN} or more is a ban, and other turns are free",
    "listed-only": "penalties are in seconds, and at a listed node unlisted turns are banned",
}


def read_turns(finder: Finder, network: Network, model: Model | None, beside: str) -> Turns | None:
    """`beside` says what to do with a table `turns` that is not named: apply, ask or ignore."""
    reading, named, found = finder.reading, finder.reading.options.turns, {}
    if named is None and (beside != "ignore" or finder.picked("turns")):
        place = finder.found("turns")
        if place and place.is_found and beside == "ask":
            text = f"{place} lies beside the network. Are its turns to be applied?"
            answers = [
                answer("yes", table={"turns": finder.label(place)}),
                answer("no", table={"turns": ""}),
            ]
            reading.ask("turns", "beside", text, answers)
    else:
        place = (
            None
            if named is None or (isinstance(named, str) and not named)
            else finder.named(named, "turns")
        )
    if place:
        found["turns"] = _listed(_opened(place, finder), network, model)
    if (place := finder.beside("turn_restrictions")) and place.layer:  # in the network's own file
        found["turn_restrictions"] = _listed(_opened(place, finder), network, model, blank=np.inf)
    if (place := finder.beside("movement")) and (reading.options.movements or not found):
        found["movement"] = _movements(place, finder, network)
    elif reading.options.movements:
        raise InputError("There is no movement.csv beside the network. Leave out --movements.")
    if len(found := {name: turns for name, turns in found.items() if turns}) > 1:
        text = f"The model has turns in both {' and '.join(found)}. Put them in one table."
        answers = [
            answer(f"leave out {x}", table={x: ""}) for x in found if x != "turns" or named is None
        ]
        reading.ask("source", "turns", text, answers)
    return next(iter(found.values()), None)


def _opened(place: Place, finder: Finder) -> Columns:
    layout = Layout("turns", TURNS, place, finder.reading)
    sheet = open_sheet(place, "turns", finder.reading)
    headers = (*_LINKS, "penalty"), ("turn_from", "turn_to", "penalty")
    return rows.wanted_rows(Columns.read(layout, sheet, *headers))


def _listed(
    columns: Columns, network: Network, model: Model | None, blank: float = np.nan
) -> Turns | None:
    rows.ask_about_mixed(columns, ("period", "year", "set"), "all of them")
    if not len(columns := _of_the_classes(columns, model)):
        return None
    first, via, last = (columns.find(role) for role in _NODES)
    via = via or columns.find("node_id")
    is_bare = first and last and {first.name.spelling, last.name.spelling} == {"from", "to"}
    if first and last and is_bare and not any(map(columns.find, _LINKS)):
        links = (first, last) if _are_links(columns, first, via, last, network) else None
    elif first and last and not all(map(columns.find, _LINKS)):
        links = None
    else:
        columns.require_ids(*_LINKS)
        links = columns.all(_LINKS[0])[0], columns.all(_LINKS[1])[0]
    if not (links or via):
        columns.ask_for("turn_via")
    penalties = _penalties(columns, network, blank, model)
    ids = [_ids(columns, x) for x in (links or (first, via, last)) if x]
    if not links:
        return _by_nodes(columns, ids, penalties, network) if via else None
    nodes = _ids(columns, via, may_be_blank=True) if via and columns.table.is_filled(via.at) else ()
    return Turns(ids[0], ids[1], penalties, node_id=nodes, source=columns.table.source)


def _ids(columns: Columns, column: Column, *, may_be_blank: bool = False) -> AnyArray:
    columns.use(column)
    return columns.table.ids(column.at, may_be_blank=may_be_blank)


def _of_the_classes(columns: Columns, model: Model | None) -> Columns:
    """Without the turns that are only for modes which the model does not have."""
    if not (column := columns.find("allowed_uses")):
        return columns
    uses = allowed_uses(model, columns) if model else columns.words("allowed_uses")
    wanted = map(model.use_of, model.classes) if model else [columns.reading.options.plain_use]
    holds = np.array([open_to(uses, use) | (use == "any") for use in wanted])
    if (is_partial := holds.any(axis=0) & ~holds.all(axis=0)).any():
        remedy = "A turn must hold for all the model's classes, or for none. Solve them apart."
        raise columns.table.error(is_partial.argmax(), column.at, remedy)
    return rows.only(columns, column, np.asarray(holds.all(axis=0)))


def _penalties(columns: Columns, network: Network, blank: float, model: Model | None) -> FloatArray:
    """In the unit of the links' times."""
    if not (column := columns.require("penalty")):
        columns.reading.stop()
    values, reading = columns.numbers(column, {BANNED: "inf"}), columns.reading
    if (values < 0).any():
        remedy = f"Give a time, 0 or more. For a ban, write {BANNED}."
        raise columns.table.error((values < 0).argmax(), column.at, remedy)
    unit, links_unit = column.name.unit, network.get("time_unit")
    stated = model and (
        reading.options.time_unit
        or next((x.name.unit for x in model.links.all("free_flow_time")), "")
    )
    is_timed = bool((np.isfinite(values) & (values > 0)).any())
    if is_timed and unit not in ("", "min") and not links_unit:
        text = f"{columns.name}: to add its times to the links', which is their unit?"
        answers = [answer("", time_unit=x) for x in ("s", "min", "h")]
        reading.ask("unit", "time", text, answers, values=network["free_flow_time"])
    elif is_timed and not (unit or column.is_named) and stated and stated != links_unit:
        text = f"{columns.name}: is {column.title} in {stated}, as the links' times are?"
        scaled = f"{column.title}*{time_in('min', 1.0, stated)}"
        answers = [
            answer("yes", columns={"penalty": scaled}),
            answer("no, in minutes", columns={"penalty": column.title}),
        ]
        reading.ask("unit", "penalty", text, answers)
    return np.where(np.isnan(values), blank, time_in(links_unit, values, unit) if unit else values)


def _are_links(
    columns: Columns, first: Column, via: Column | None, last: Column, network: Network
) -> bool:
    """A bare `from` and `to` may be links or nodes. The network decides, if only one fits it."""
    if any(x.is_named for x in (first, via, last) if x and x.name.role in _NODES):
        return False
    if via is None or not columns.table.is_filled(via.at):
        return True
    starts, middles, ends = (
        columns.table.ids(x.at, may_be_blank=True).astype(str) for x in (first, via, last)
    )
    ids, tails, heads = (network[name].astype(str) for name in LINK_IDS)

    def has(wanted: tuple[AnyArray, AnyArray], among: tuple[AnyArray, AnyArray]) -> AnyArray:
        return np.asarray(positions(_joined(*wanted), _joined(*among)) != MISSING)

    as_nodes = has((starts, middles), (tails, heads)) & has((middles, ends), (tails, heads))
    as_links = has((starts, middles), (ids, heads)) & has((ends, middles), (ids, tails)) | (
        middles == ""
    )
    if as_nodes.all() and as_links.all():
        text = f"{columns.name}: are {first.title} and {last.title} links or nodes? Both fit."
        answers = [
            answer("links", columns={"from_link": first.title, "to_link": last.title}),
            answer("nodes", columns={"turn_from": first.title, "turn_to": last.title}),
        ]
        columns.reading.ask("turns", "ids", text, answers)
    return bool(as_links.sum() > as_nodes.sum())


def _joined(first: AnyArray, second: AnyArray) -> AnyArray:
    return np.asarray(first.astype(str) + "\n" + second.astype(str))


def _by_nodes(
    columns: Columns, nodes: list[AnyArray], penalties: FloatArray, network: Network
) -> Turns:
    """A row holds for all the links that join its nodes."""
    ids, tails, heads = (network[name] for name in LINK_IDS)
    legs: list[tuple[IntArray, IntArray]] = [
        equal_pairs(_joined(nodes[leg], nodes[leg + 1]), _joined(tails, heads)) for leg in (0, 1)
    ]
    source = columns.table.source
    faults = Faults(
        lambda row: located(source, row, f"the turn {'-'.join(str(x[row]) for x in nodes)}")
    )

    def lacking(leg: int, row: int) -> str:
        return f"finds no link from node {nodes[leg][row]} to node {nodes[leg + 1][row]}"

    for leg, (found, _) in enumerate(legs):
        faults.add(
            "Unknown links",
            ~np.isin(np.arange(len(columns)), found),
            partial(lacking, leg),
            "Use the network's node ids, in the order of travel.",
        )
    faults.raise_any()
    entering, leaving = equal_pairs(legs[0][0], legs[1][0])
    listed, firsts, seconds = legs[0][0][entering], legs[0][1][entering], legs[1][1][leaving]
    return Turns(
        ids[firsts],
        ids[seconds],
        penalties[listed],
        node_id=heads[firsts],
        source=source.take(listed),
    )


def _movements(place: Place, finder: Finder, network: Network) -> Turns | None:
    reading, meaning = finder.reading, finder.reading.options.movements
    layout = Layout("movement", TURNS, place, reading, blanks=GMNS_BLANKS)
    columns = Columns.read(layout, open_sheet(place, "movement", reading), _LINKS)
    stated = np.nan_to_num(columns.numbers(columns.find("penalty")))
    if not meaning:
        if stated.any():
            answers = [answer(text, movements=name) for name, text in _MOVEMENTS.items()]
            answers.append(answer("leave it out", table={"movement": ""}))
            text = f"{columns.name} holds penalties. How is it to be applied?"
            reading.ask("turns", "movements", text, answers)
        return None
    times = time_in(network.get("time_unit"), stated, "s")
    if meaning == "taplite":
        times = np.where(stated >= _TAPLITE_BAN, np.inf, 0.0)
    keys = zip(*(columns.ids(x).astype(str).tolist() for x in ("node_id", *_LINKS)), strict=True)
    # One turn may have a row for each lane. Drivers take the cheapest.
    turns: dict[tuple[str, ...], tuple[float, int]] = {}
    for row, (key, penalty) in enumerate(zip(keys, times.tolist(), strict=True)):
        turns[key] = min(turns.get(key, (penalty, row)), (penalty, row))
    if meaning == "listed-only":
        entering, leaving = defaultdict(list), defaultdict(list)
        for link, tail, head in zip(
            *(network[x].astype(str).tolist() for x in LINK_IDS), strict=True
        ):
            entering[head].append(link)
            leaving[tail].append(link)
        for node, row in {key[0]: row for key, (_, row) in turns.items()}.items():
            for key in ((node, a, b) for a in entering[node] for b in leaving[node]):
                turns.setdefault(key, (np.inf, row))
    reading.chosen["Movements"] = f"{_MOVEMENTS[meaning]} (--movements)"
    if not turns:
        return None
    nodes, from_links, to_links = zip(*turns, strict=True)
    penalties, listed = zip(*turns.values(), strict=True)
    source = columns.table.source.take(np.array(listed))
    return Turns(from_links, to_links, penalties, node_id=nodes, source=source)
