"""Eight 32-bit integers in one vector register, for kernels whose loops are too short for LLVM to vectorise.

Lanes add, subtract and combine bitwise with the usual operators. Positions in arrays are flat and unchecked.
"""

import operator
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model

from strandline.memory import address

LANES = 8
Lanes: TypeAlias = Any

_VECTOR = ir.VectorType(ir.IntType(32), LANES)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__("Lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


_LANES = _LanesType()


def _pick(builder: Any, a: Any, b: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(a, b, ir.Constant(_VECTOR, lanes))


def _splat(builder: Any, value: Any) -> Any:
    first = builder.insert_element(ir.Constant(_VECTOR, None), value, _VECTOR.element(0))
    return _pick(builder, first, first, [0] * LANES)


def _least(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.icmp_signed("<", a, b), a, b)


@intrinsic
def load(_typing: Any, array: Any, at: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = address(context, builder, signature, arguments)
        return builder.load(builder.bitcast(pointer, _VECTOR.as_pointer()), align=4)

    return _LANES(array, types.int64), generate


@intrinsic
def store(_typing: Any, array: Any, at: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = address(context, builder, signature, arguments)
        builder.store(arguments[2], builder.bitcast(pointer, _VECTOR.as_pointer()), align=4)

    return types.none(array, types.int64, _LANES), generate


@intrinsic
def entry(_typing: Any, array: Any, at: Any) -> Any:
    return array.dtype(array, types.int64), lambda *call: call[1].load(address(*call))


@intrinsic
def spread(_typing: Any, array: Any, at: Any) -> Any:
    """One entry of an array in every lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _splat(builder, builder.load(address(context, builder, signature, arguments)))

    return _LANES(array, types.int64), generate


@intrinsic
def splat(_typing: Any, value: Any) -> Any:
    """One number in every lane."""
    return _LANES(types.int32), lambda _context, builder, _signature, values: _splat(builder, *values)


@intrinsic
def least(_typing: Any, a: Any, b: Any) -> Any:
    return _LANES(_LANES, _LANES), lambda _context, builder, _signature, values: _least(builder, *values)


@intrinsic
def shift_in(_typing: Any, first: Any, lanes: Any) -> Any:
    """The last lane of `first`, and then all but the last of `lanes`."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return _pick(builder, arguments[0], arguments[1], list(range(LANES - 1, 2 * LANES - 1)))

    return _LANES(_LANES, _LANES), generate


@intrinsic
def last_lane(_typing: Any, lanes: Any) -> Any:
    """The last lane in every lane."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return _pick(builder, arguments[0], arguments[0], [LANES - 1] * LANES)

    return _LANES(_LANES), generate


@intrinsic
def running_least(_typing: Any, lanes: Any) -> Any:
    """In each lane, the least of it and all lanes before it."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        vector = arguments[0]
        for step in (1, 2, 4):
            earlier = _pick(builder, vector, vector, [max(lane - step, 0) for lane in range(LANES)])
            vector = _least(builder, vector, earlier)
        return vector

    return _LANES(_LANES), generate


def _define(operation: Any, instruction: str) -> None:
    @intrinsic
    def apply(_typing: Any, a: Any, b: Any) -> Any:
        return _LANES(a, b), lambda _context, builder, _signature, pair: getattr(builder, instruction)(*pair)

    overload(operation)(lambda a, b: (lambda a, b: apply(a, b)) if a == b == _LANES else None)


_define(operator.add, "add")
_define(operator.sub, "sub")
_define(operator.and_, "and_")
_define(operator.or_, "or_")
