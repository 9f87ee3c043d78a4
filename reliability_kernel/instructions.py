"""Machine instructions that numba never emits itself, for kernels that read scattered rows.

numba makes vectors only along a loop; these are values of their own. A place counts along the whole
of a contiguous array, and is not checked.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

_WORD = ir.IntType(32)


class _Vector(types.Type):
    def __init__(self, count: int) -> None:
        super().__init__(f"ceralife vector of {count}")
        self.count = count


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Vector) -> None:
        super().__init__(manager, kind, ir.VectorType(ir.DoubleType(), kind.count))


def _address(context: Any, builder: Any, kind: Any, array: Any, place: Any, of: Any) -> Any:
    start = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(start, [place]), of.as_pointer())


def _zeros(context: Any, count: Any) -> Any:
    """A vector of a constant ``count`` of zeros."""
    if not isinstance(count, types.IntegerLiteral):
        return None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return ir.Constant(context.get_value_type(signature.return_type), None)

    return _Vector(count.literal_value)(count), generate


def _add_scaled(context: Any, sums: Any, values: Any, place: Any, weight: Any) -> Any:
    """The vector ``sums``, plus ``weight`` times as many ``values`` from ``place`` on."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        before, array, at, factor = arguments
        stored = ir.VectorType(context.get_value_type(values.dtype), sums.count)
        row = builder.load(_address(context, builder, values, array, at, stored), align=1)
        row = row if stored == before.type else builder.fpext(row, before.type)
        factors = ir.Constant(before.type, None)
        for lane in range(sums.count):
            factors = builder.insert_element(factors, factor, _WORD(lane))
        added = builder.fmul(factors, row, flags=["contract"])
        return builder.fadd(before, added, flags=["contract"])

    return sums(sums, values, types.uint64, types.float64), generate


def _unpacked(context: Any, vector: Any) -> Any:
    """``vector`` as a tuple."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        numbers = [builder.extract_element(arguments[0], _WORD(k)) for k in range(vector.count)]
        return context.make_tuple(builder, signature.return_type, numbers)

    return types.UniTuple(types.float64, vector.count)(vector), generate


def _store(context: Any, vector: Any, values: Any, place: Any) -> Any:
    """Write ``vector`` into the doubles ``values``, from ``place`` on."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        own, array, at = arguments
        builder.store(own, _address(context, builder, values, array, at, own.type), align=1)
        return context.get_dummy_value()

    return types.void(vector, values, types.uint64), generate


def _prefetch(context: Any, values: Any, place: Any) -> Any:
    """Ask for a ``place`` of ``values`` to be brought into the cache. It need not exist."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, values, arguments[0], arguments[1], ir.IntType(8))
        kind = ir.FunctionType(ir.VoidType(), [address.type, _WORD, _WORD, _WORD])
        function = builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind)
        # To be read, and kept in every level of the cache for data.
        builder.call(function, [address, _WORD(0), _WORD(3), _WORD(1)])
        return context.get_dummy_value()

    return types.void(values, types.int64), generate


zeros: Any = intrinsic(prefer_literal=True)(_zeros)
unpacked: Any = intrinsic(_unpacked)
add_scaled: Any = intrinsic(_add_scaled)
store: Any = intrinsic(_store)
prefetch: Any = intrinsic(_prefetch)
