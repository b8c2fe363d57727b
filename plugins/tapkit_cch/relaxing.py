"""The descent's inner step, for processors whose vectors hold four labels and have no masks.

Left to itself, LLVM runs out of registers there, and spends a third of the step on sorting the
comparisons' results into lane order. Here they stay woven until a node is done.
"""

from typing import Any

from llvmlite import ir
from numba import types

from tapkit.kernels import inlined
from tapkit_cch.vectors import (
    FEATURES,
    LANES,
    add,
    less,
    load_lanes,
    minimum,
    operation,
    row_pointer,
    shuffled,
    where,
    widened,
)

_WIDTH = 4
_WORDS = ir.VectorType(ir.IntType(16), _WIDTH**2)
# In each 16 lanes, the parent of lane 4a + b stands at 4b + a.
_WOVEN = [lane - lane % 16 + lane % 4 * 4 + lane % 16 // 4 for lane in range(LANES)]


def _joined(builder: Any, parts: list[Any]) -> Any:
    while len(parts) > 1:
        both = range(2 * parts[0].type.count)
        parts = [
            shuffled(builder, a, both, b) for a, b in zip(parts[::2], parts[1::2], strict=True)
        ]
    return parts[0]


def _pinned(builder: Any, value: Any) -> Any:
    """The same value, which is now in a register before anything later is loaded."""
    same_type = ir.FunctionType(value.type, [value.type])
    return builder.asm(same_type, "", "=x,0,~{memory}", [value], side_effect=True)


@operation
def _relax_woven(_: Any, labels: Any, row: Any, cost: Any, best: Any, parent: Any, arc: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        four = ir.VectorType(ir.DoubleType(), _WIDTH)
        start = row_pointer(context, builder, signature, arguments, best)
        start = builder.bitcast(start, four.as_pointer())
        costs = shuffled(
            builder, widened(context, builder, arguments[2], cost, best), range(_WIDTH)
        )
        bests: list[Any] = []
        masks: list[Any] = []
        for part in range(LANES // _WIDTH):
            known = shuffled(builder, arguments[3], range(part * _WIDTH, (part + 1) * _WIDTH))
            there = builder.load(builder.gep(start, [ir.IntType(32)(part)]), align=1)
            offer = builder.fadd(there, costs)
            closer = builder.fcmp_ordered("<", offer, known)
            mask = builder.bitcast(builder.sext(closer, ir.VectorType(ir.IntType(64), 4)), _WORDS)
            if part % _WIDTH:
                words = [word + 16 * (word % _WIDTH == part % _WIDTH) for word in range(16)]
                mask = shuffled(builder, masks.pop(), words, mask)
            masks.append(_pinned(builder, mask))
            bests.append(_pinned(builder, builder.select(closer, offer, known)))
        mask, new = _joined(builder, masks), widened(context, builder, arguments[5], arc, parent)
        parents = builder.xor(arguments[4], builder.and_(mask, builder.xor(arguments[4], new)))
        return context.make_tuple(
            builder, signature.return_type, [_joined(builder, bests), parents]
        )

    return types.Tuple([best, parent])(labels, row, cost, best, parent, arc), code


@operation
def _unwoven(_: Any, parent: Any) -> Any:
    return parent(parent), lambda _, builder, __, arguments: shuffled(builder, arguments[0], _WOVEN)


@inlined
def _relax_plainly(labels: Any, row: int, cost: float, best: Any, parent: Any, arc: int) -> Any:
    """The best labels and their parents, after an offer from this row by this arc."""
    offer = add(load_lanes(labels, row), cost)
    return minimum(offer, best), where(less(offer, best), arc, parent)


@inlined
def _as_it_is(parent: Any) -> Any:
    return parent


_WEAVES = "+avx2" in FEATURES and "+avx512bw" not in FEATURES
relax = _relax_woven if _WEAVES else _relax_plainly
in_lane_order = _unwoven if _WEAVES else _as_it_is
