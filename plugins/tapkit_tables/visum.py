"""The text matrices of Visum, as a list of pairs ($O) or as rows ($V)."""

import re
from pathlib import Path
from typing import ClassVar

import attrs
import numpy as np

from tapkit import Layer, TableFormat, hookimpl

_KIND = re.compile(r"(?:ï»¿)?\s*\$([OV])([RMN]*)\b.*")


@attrs.define
class VisumMatrix:
    """Visum's text matrices (.mtx, .fma): read."""

    suffixes: ClassVar[tuple[str, ...]] = (".mtx", ".fma")

    def claims(self, path: Path) -> bool:
        with path.open(encoding="latin-1") as file:
            return bool(_KIND.match(file.read(100)))

    def layers(self, path: Path) -> dict[str, int]:
        return {path.stem: 0}

    def read(self, path: Path, layer: str) -> Layer:
        text = path.read_text("latin-1")
        if not (kind := _KIND.match(text)):
            raise ValueError("it does not start with $O or $V")
        body = re.sub(r"(?m)^\s*\*.*", "", text[kind.end() :].partition("$NAMES")[0])
        lines = [line for line in body.split("\n") if line.strip()]
        if "M" in kind[2]:
            lines = lines[1:]  # the mode
        factor = 1.0
        if "N" not in kind[2]:
            factor, lines = float(lines[1]), lines[2:]  # after the span of time
        origins, destinations, values = _pairs(lines) if kind[1] == "O" else _rows(lines)
        return Layer(["origin", "destination", "value"], [origins, destinations, factor * values])


def _pairs(lines: list[str]) -> tuple[np.ndarray, ...]:
    if broken := next((line for line in lines if len(line.split()) != 3), None):
        raise ValueError(f"'{broken.strip()[:60]}' is not an origin, a destination and trips")
    words = " ".join(lines).split()
    return np.array(words[::3], int), np.array(words[1::3], int), np.array(words[2::3], float)


def _rows(lines: list[str]) -> tuple[np.ndarray, ...]:
    count, *words = " ".join(lines).split()
    zones, values = np.array(words[: int(count)], int), np.array(words[int(count) :], float)
    if len(values) != int(count) ** 2:
        raise ValueError(f"it has {len(values):,} cells for {int(count):,} zones, so may be cut")
    return zones.repeat(len(zones)), np.tile(zones, len(zones)), values


@hookimpl
def tapkit_table_formats() -> dict[str, type[TableFormat]]:
    return {"visum": VisumMatrix}
