"""Two machine instructions for kernels that read scattered rows, which numba never emits itself."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic


def _add_scaled(context: Any, sums: Any, values: Any, start: Any, weight: Any) -> Any:
    """The tuple ``sums`` plus ``weight`` times as many ``values`` from ``start``, as one vector."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        own, array, at, factor = arguments
        wide = ir.VectorType(ir.DoubleType(), len(sums))
        stored = ir.VectorType(context.get_value_type(values.dtype), len(sums))
        place = builder.gep(context.make_array(values)(context, builder, array).data, [at])
        row = builder.load(builder.bitcast(place, stored.as_pointer()), align=1)
        row = row if stored == wide else builder.fpext(row, wide)
        before = weights = ir.Constant(wide, None)
        lanes = [ir.IntType(32)(lane) for lane in range(len(sums))]
        for number, lane in enumerate(lanes):
            before = builder.insert_element(before, builder.extract_value(own, number), lane)
            weights = builder.insert_element(weights, factor, lane)
        fused = ("contract",)
        after = builder.fadd(before, builder.fmul(weights, row, flags=fused), flags=fused)
        return context.make_tuple(builder, sums, [builder.extract_element(after, k) for k in lanes])

    return sums(sums, values, types.uint64, types.float64), generate


def _prefetch(context: Any, values: Any, index: Any) -> Any:
    """Ask for ``values[index]`` to be brought into cache. It need not exist."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, at = arguments
        place = builder.gep(context.make_array(values)(context, builder, array).data, [at])
        address, word = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [address, word, word, word])
        function = builder.module.declare_intrinsic("llvm.prefetch", [address], kind)
        # To be read, and kept in every level of the cache for data.
        builder.call(function, [builder.bitcast(place, address), word(0), word(3), word(1)])
        return context.get_dummy_value()

    return types.void(values, types.int64), generate


add_scaled: Any = intrinsic(_add_scaled)
prefetch: Any = intrinsic(_prefetch)
