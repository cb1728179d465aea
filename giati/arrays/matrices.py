"""Products of float32 matrices that kernels can call.

Unlike BLAS, they give the same bits for any batch size and number of threads, so translations do not depend on either.
The product is made a *tile* at a time: a block of `TILE_ROWS` by `TILE_COLUMNS` results.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from .jit import kernel, routine

# A tile's sums fill half of AVX2's registers. With twice as many, they spill into memory.
TILE_ROWS = 4
TILE_COLUMNS = 16

# The positions of the arrays among the arguments of `_multiply_tile`.
_LEFT = 0
_RIGHT = 1
_OUT = 2
_ARRAY_COUNT = 3


def _emit_tile(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Emit the LLVM instructions of `_multiply_tile`.

    They keep each row's sums in SIMD registers, which Numba's loop vectoriser cannot arrange.
    """
    first_row, first_column = arguments[_ARRAY_COUNT:]
    arrays = [context.make_array(signature.args[k])(context, builder, arguments[k]) for k in range(_ARRAY_COUNT)]
    float_vector = ir.VectorType(ir.FloatType(), TILE_COLUMNS)
    lane_numbers = ir.VectorType(ir.IntType(32), TILE_COLUMNS)

    def pointer_to(array: int, row: Any, column: Any) -> Any:
        return cgutils.get_item_pointer(context, builder, signature.args[array], arrays[array], [row, column])

    def vector_pointer_to(array: int, row: Any) -> Any:
        """Return the address of the tile's columns in one row of an array."""
        return builder.bitcast(pointer_to(array, row, first_column), float_vector.as_pointer())

    def broadcast(value: Any) -> Any:
        """Put a value into every lane of a vector. A vector of None is all zeros, so the shuffle repeats lane 0."""
        vector = builder.insert_element(float_vector(None), value, lane_numbers.element(0))
        return builder.shuffle_vector(vector, vector, lane_numbers(None))

    rows = [builder.add(first_row, first_row.type(k)) for k in range(TILE_ROWS)]
    row_sums = [cgutils.alloca_once_value(builder, float_vector(None)) for _ in rows]
    inner_size = builder.extract_value(arrays[_RIGHT].shape, 0)
    with cgutils.for_range(builder, inner_size) as loop:
        right = builder.load(vector_pointer_to(_RIGHT, loop.index), align=4)
        for row, row_sum in zip(rows, row_sums, strict=True):
            left = broadcast(builder.load(pointer_to(_LEFT, row, loop.index)))
            # "contract" lets the product and the sum become one fused instruction.
            products = builder.fmul(left, right, flags=["contract"])
            builder.store(builder.fadd(builder.load(row_sum), products, flags=["contract"]), row_sum)
    for row, row_sum in zip(rows, row_sums, strict=True):
        builder.store(builder.load(row_sum), vector_pointer_to(_OUT, row), align=4)
    return context.get_dummy_value()


@intrinsic
def _multiply_tile(_: Any, left: Any, right: Any, out: Any, row: Any, column: Any) -> Any:
    """Fill the tile of `out` whose first value is at `row` and `column`.

    As for any Numba intrinsic, this is called with the arguments' types, and returns a signature and an emitter.
    """
    return types.void(left, right, out, types.intp, types.intp), _emit_tile


@routine
def multiply(left: np.ndarray, right: np.ndarray, out: np.ndarray) -> None:
    """Fill `out` with `left @ right`. `out` must be made of whole tiles, and it and `right` must be in C order."""
    for column in range(0, out.shape[1], TILE_COLUMNS):
        for row in range(0, out.shape[0], TILE_ROWS):
            _multiply_tile(left, right, out, row, column)  # type: ignore[call-arg]


@kernel
def _multiply_from_python(left: np.ndarray, right: np.ndarray, out: np.ndarray) -> None:
    multiply(left, right, out)


def product(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Return `left @ right`, for callers in Python. The columns of `right` must be a multiple of `TILE_COLUMNS`."""
    row_count = len(left)
    # Only whole tiles are computed, so rows of zeros fill the last one, and their results are cut off.
    missing_rows = -row_count % TILE_ROWS
    if missing_rows:
        left = np.concatenate([left, np.zeros((missing_rows, left.shape[1]), np.float32)])
    out = np.empty((len(left), right.shape[1]), np.float32)
    _multiply_from_python(left, np.ascontiguousarray(right), out)
    return out[:row_count]
