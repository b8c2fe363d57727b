"""The charts of the HTML report, as inline SVG."""

import math
from html import escape

import numpy as np

from tapkit.arrays import FloatArray
from tapkit.reports.content.curves import PALETTE, Curves, log_gaps, log_range
from tapkit.reports.content.text import gap_label

# Bands of volume over capacity, by their upper end. The map and the histogram share them.
BANDS = (
    (0.5, "#9db8c9"),
    (0.8, "#3d8fbf"),
    (1.0, "#e6b800"),
    (1.3, "#e66a00"),
    (math.inf, "#b3001b"),
)

_WIDTH, _HEIGHT = 480, 280
_LEFT, _RIGHT, _TOP, _BOTTOM = 56, 462, 12, 236
_MOST_POINTS = 1500
_BINS = 21


def gap_chart(curves: Curves, axis: str) -> str:
    logs = [log_gaps(gaps) for _, gaps in curves.values()]
    bottom, top = log_range(logs)
    ticks = _ticks(max(x.max() for x, _ in curves.values()), whole=axis == "iterations")
    marks = [
        _level(_y(power, bottom, top), gap_label(10.0**power)) for power in range(bottom, top + 1)
    ]
    marks += [_x_label(_x(tick, ticks[-1]), f"{tick:,g}") for tick in ticks]
    keys = []
    for at, ((name, (x, _)), log) in enumerate(zip(curves.items(), logs, strict=True)):
        colour = PALETTE[at % len(PALETTE)]
        shown = np.unique(np.geomspace(1, len(x), _MOST_POINTS).round().astype(int)) - 1
        points = " ".join(f"{_x(x[i], ticks[-1]):.1f},{_y(log[i], bottom, top):.1f}" for i in shown)
        marks.append(f'<polyline class="curve" stroke="{colour}" points="{points}"/>')
        keys.append(key(colour, name))
    legend = f'<p class="legend">{"".join(keys)}</p>' if len(curves) > 1 else ""
    return _figure(f"Relative gap against {axis}", marks, axis, legend)


def congestion_chart(ratios: FloatArray) -> str:
    counts = np.bincount(np.minimum(ratios * 10, _BINS - 1).astype(int), minlength=_BINS)
    ticks = _ticks(counts.max(), whole=True)
    marks = [_level(_y(tick, 0, ticks[-1]), f"{tick:,.0f}") for tick in ticks]
    for at, count in enumerate(counts.tolist()):
        colour = next(colour for end, colour in BANDS if (at + 0.5) / 10 < end)
        y, span = _y(count, 0, ticks[-1]), f"{at / 10:g} to {(at + 1) / 10:g}"
        marks.append(
            f'<rect x="{_x(at, _BINS):.1f}" y="{y:.1f}" width="{_x(1, _BINS) - _LEFT - 1:.1f}" '
            f'height="{_BOTTOM - y:.1f}" fill="{colour}">'
            f"<title>{span if at < _BINS - 1 else '2 or more'}: {count:,} links</title></rect>"
        )
    labels = enumerate(("0", "0.5", "1", "1.5", "2+"))
    marks += [_x_label(_x(5 * at, _BINS), text) for at, text in labels]
    return _figure("Links by volume over capacity", marks, "volume / capacity")


def key(colour: str, name: str) -> str:
    return f'<span><i style="background:{colour}"></i>{escape(name)}</span>'


def _ticks(largest: float, *, whole: bool) -> list[float]:
    """Round numbers from 0 to just past the largest."""
    rough = max(largest / 5, 1 if whole else 1e-6)
    unit = 10.0 ** math.floor(math.log10(rough))
    step = next(factor * unit for factor in (1, 2, 5, 10) if factor * unit >= rough)
    return [at * step for at in range(max(math.ceil(largest / step), 1) + 1)]


def _x(value: float, largest: float) -> float:
    return _LEFT + (_RIGHT - _LEFT) * value / largest


def _y(value: float, bottom: float, top: float) -> float:
    return _BOTTOM - (_BOTTOM - _TOP) * (value - bottom) / (top - bottom)


def _level(y: float, label: str) -> str:
    return (
        f'<line class="grid" x1="{_LEFT}" x2="{_RIGHT}" y1="{y:.1f}" y2="{y:.1f}"/>'
        f'<text x="{_LEFT - 8}" y="{y + 4:.1f}" text-anchor="end">{label}</text>'
    )


def _x_label(x: float, label: str, y: float = _BOTTOM + 18) -> str:
    return f'<text x="{x:.1f}" y="{y}" text-anchor="middle">{label}</text>'


def _figure(title: str, marks: list[str], axis: str, legend: str = "") -> str:
    caption = _x_label((_LEFT + _RIGHT) / 2, axis, _HEIGHT - 6)
    return (
        f'<section><h2>{title}</h2><svg viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" '
        f'aria-label="{title}">{"".join(marks)}{caption}</svg>{legend}</section>'
    )
