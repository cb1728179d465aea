"""Asking for memory ahead of its use, so that a kernel waits for many loads at once and not for each in turn."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from .jit import inline

CACHE_LINE = 64


@intrinsic
def _prefetch(_: Any, array: Any, byte: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        pointer = ir.IntType(8).as_pointer()
        option = ir.IntType(32)
        data = builder.bitcast(context.make_array(signature.args[0])(context, builder, values[0]).data, pointer)
        kind = ir.FunctionType(ir.VoidType(), [pointer, option, option, option])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        # For reading, into every level of cache, as data.
        builder.call(function, [builder.gep(data, [values[1]]), option(0), option(3), option(1)])

    return types.void(array, types.int64), generate


@inline
def prefetch(array: Any, byte: int) -> None:
    """Ask for the memory at a byte of an array, without waiting for it. Any place is safe."""
    _prefetch(array, byte)  # type: ignore[call-arg]
