"""Explicit vectors for numba kernels. LLVM fits them to whatever the processor has.

A vector is one row of a two-dimensional array. A mask is an integer with a bit for each lane.
Wherever a vector is expected, a scalar stands for that value in every lane.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils, codegen, config
from numba.extending import intrinsic, models, register_model

# What numba compiles for, be it this processor or one that it was told.
FEATURES = codegen.get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
# A node's labels must fit in the vector registers, with room to spare.
LANES = 64 if "+avx512bw" in FEATURES else 32
ALL_LANES = -1 if LANES == 64 else 2**LANES - 1
_MASK = ir.IntType(64)
_INDEX = ir.IntType(32)


class _Vector(types.Type):  # type: ignore[misc]
    def __init__(self, element: Any, width: int) -> None:
        self.element, self.width = element, width
        super().__init__(f"Vector({element} x {width})")


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, vector: _Vector) -> None:
        element = manager.lookup(vector.element).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, vector.width))


def operation(typer: Callable[..., Any]) -> Callable[..., Any]:
    """A numba intrinsic: `typer` takes the arguments' types and returns a signature and code."""
    made: Callable[..., Any] = intrinsic(typer)
    return made


def shuffled(builder: Any, vector: Any, lanes: Any, more: Any = None) -> Any:
    """These lanes, which count on through a second vector."""
    return builder.shuffle_vector(
        vector, more or vector, ir.VectorType(_INDEX, len(lanes))(list(lanes))
    )


def widened(context: Any, builder: Any, value: Any, kind: Any, vector: _Vector) -> Any:
    if isinstance(kind, _Vector):
        return value
    scalar = context.cast(builder, value, kind, vector.element)
    first = builder.insert_element(context.get_value_type(vector)(None), scalar, _INDEX(0))
    return shuffled(builder, first, [0] * vector.width)


def _mask(builder: Any, truths: Any) -> Any:
    return builder.zext(builder.bitcast(truths, ir.IntType(truths.type.count)), _MASK)


def row_pointer(context: Any, builder: Any, signature: Any, arguments: Any, vector: _Vector) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    row = context.cast(builder, arguments[1], signature.args[1], types.intp)
    first = builder.gep(data, [builder.mul(row, row.type(vector.width))])
    return builder.bitcast(first, context.get_value_type(vector).as_pointer())


def _loader(width: int) -> Callable[..., Any]:
    def load(_: Any, array: Any, row: Any) -> Any:
        vector = _Vector(array.dtype, width)

        def code(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.load(
                row_pointer(context, builder, signature, arguments, vector), align=1
            )

        return vector(array, row), code

    return operation(load)


load_lanes = _loader(LANES)
load_pair = _loader(2)


@operation
def store(_: Any, array: Any, row: Any, vector: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(
            arguments[2], row_pointer(context, builder, signature, arguments, vector), align=1
        )

    return (types.void(array, row, vector), code) if vector.element == array.dtype else None


@operation
def lanes_of(_: Any, array: Any, value: Any) -> Any:
    """A vector that can be stored in the array, with the value in every lane."""
    vector = _Vector(array.dtype, LANES)

    def code(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return widened(context, builder, arguments[1], value, vector)

    return vector(array, value), code


@operation
def converted(_: Any, array: Any, vector: Any) -> Any:
    """Floats or wider integers, cut to the integers of the array."""
    result = _Vector(array.dtype, vector.width)

    def code(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        cut = builder.fptosi if vector.element == types.float64 else builder.trunc
        return cut(arguments[1], context.get_value_type(result))

    return result(array, vector), code


def _binary(emit: Callable[..., Any], *, gives_mask: bool = False) -> Callable[..., Any]:
    def binary(_: Any, a: Any, b: Any) -> Any:
        def code(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
            result = emit(builder, arguments[0], widened(context, builder, arguments[1], b, a))
            return _mask(builder, result) if gives_mask else result

        return (types.int64 if gives_mask else a)(a, b), code

    return operation(binary)


def _sum(builder: Any, a: Any, b: Any) -> Any:
    return builder.add(a, b) if isinstance(a.type.element, ir.IntType) else builder.fadd(a, b)


def _least(builder: Any, a: Any, b: Any) -> Any:
    """AVX2 has no minimum of 64-bit integers. Positive ones compare as their bits do in floats."""
    x, y = (builder.bitcast(each, ir.VectorType(ir.DoubleType(), a.type.count)) for each in (a, b))
    return builder.bitcast(builder.select(builder.fcmp_ordered("<", x, y), x, y), a.type)


add, minimum = _binary(_sum), _binary(_least)
multiply = _binary(lambda build, a, b: build.fmul(a, b))
masked = _binary(lambda build, a, b: build.and_(a, b))  # of integers
less = _binary(lambda build, a, b: build.fcmp_ordered("<", a, b), gives_mask=True)
greater = _binary(lambda build, a, b: build.fcmp_ordered(">", a, b), gives_mask=True)
same = _binary(lambda build, a, b: build.icmp_signed("==", a, b), gives_mask=True)  # of integers


@operation
def improves(_: Any, cost: Any, best: Any, key: Any, best_key: Any) -> Any:
    """The lanes whose cost is less, or is the same with a lesser integer key."""

    def code(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        keys = widened(context, builder, arguments[2], key, best_key), arguments[3]
        lower, equal = (builder.fcmp_ordered(test, *arguments[:2]) for test in ("<", "=="))
        return _mask(
            builder, builder.or_(lower, builder.and_(equal, builder.icmp_signed("<", *keys)))
        )

    return types.int64(cost, best, key, best_key), code


@operation
def where(_: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    vector = chosen if isinstance(chosen, _Vector) else otherwise

    def code(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        bits = builder.trunc(arguments[0], ir.IntType(vector.width))
        return builder.select(
            builder.bitcast(bits, ir.VectorType(ir.IntType(1), vector.width)),
            widened(context, builder, arguments[1], chosen, vector),
            widened(context, builder, arguments[2], otherwise, vector),
        )

    return vector(types.int64, chosen, otherwise), code


@operation
def swapped(_: Any, pair: Any) -> Any:
    return pair(pair), lambda _, builder, __, arguments: shuffled(builder, arguments[0], [1, 0])


@operation
def total(_: Any, vector: Any) -> Any:
    """The sum of the lanes, in an order that does not depend on the processor."""

    def code(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        lanes, half = arguments[0], vector.width // 2
        while half:
            halves = range(half), range(half, 2 * half)
            lanes = builder.fadd(*(shuffled(builder, lanes, each) for each in halves))
            half //= 2
        return builder.extract_element(lanes, _INDEX(0))

    return types.float64(vector), code


@operation
def opaque(_: Any, index: Any) -> Any:
    """The same integer, hidden from the optimiser, so that the loop it counts is not unrolled.

    Loops here run a few times each, and unrolling trades their one mispredicted branch for three.
    """

    def code(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        same_type = ir.FunctionType(arguments[0].type, [arguments[0].type])
        return builder.asm(same_type, "", "=r,0", arguments, side_effect=False)

    return index(index), code


@operation
def first_lane(_: Any, mask: Any) -> Any:
    def code(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], cgutils.true_bit)

    return types.uint64(types.int64), code
