"""Asking for memory ahead of its use, so that a kernel waits for many loads at once and not for each in turn."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from .jit import inline

CACHE_LINE = 64  # the bytes that one prefetch brings in

# The options of LLVM's `llvm.prefetch`.
_FOR_READING = 0
_INTO_EVERY_CACHE_LEVEL = 3
_AS_DATA = 1


@intrinsic
def _prefetch(_: Any, array: Any, byte: Any) -> Any:
    """Emit the processor's prefetch instruction, for which Numba has no function.

    As for any Numba intrinsic, this is called with the arguments' types, and returns a signature and an emitter.
    """

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        byte_pointer = ir.IntType(8).as_pointer()
        int32 = ir.IntType(32)
        array_struct = context.make_array(signature.args[0])(context, builder, arguments[0])
        first_byte = builder.bitcast(array_struct.data, byte_pointer)
        address = builder.gep(first_byte, [arguments[1]])
        function_type = ir.FunctionType(ir.VoidType(), [byte_pointer, int32, int32, int32])
        function = cgutils.get_or_insert_function(builder.module, function_type, "llvm.prefetch.p0")
        builder.call(function, [address, int32(_FOR_READING), int32(_INTO_EVERY_CACHE_LEVEL), int32(_AS_DATA)])

    return types.void(array, types.int64), emit


@inline
def prefetch(array: Any, byte: int) -> None:
    """Start loading the memory at a byte of an array, without waiting for it. A byte outside the array is harmless."""
    _prefetch(array, byte)  # type: ignore[call-arg]
