"""Products of float32 matrices in kernels. Unlike BLAS, they give the same bits for any batch and thread count."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from .jit import kernel, routine

TILE_ROWS, TILE_COLUMNS = 4, 16  # Its sums fill half of AVX2's registers. With twice as many, they spill.


def _tile_code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """The sums stay in SIMD registers, which Numba's loop vectoriser cannot arrange."""
    row, column = values[3:]
    arrays = [
        context.make_array(kind)(context, builder, v) for kind, v in zip(signature.args, values[:3], strict=False)
    ]
    vector = ir.VectorType(ir.FloatType(), TILE_COLUMNS)
    lanes = ir.VectorType(ir.IntType(32), TILE_COLUMNS)
    rows = [builder.add(row, row.type(k)) for k in range(TILE_ROWS)]
    sums = [cgutils.alloca_once_value(builder, vector(None)) for _ in rows]

    def cell(which: int, i: Any, j: Any) -> Any:
        return cgutils.get_item_pointer(context, builder, signature.args[which], arrays[which], [i, j])

    with cgutils.for_range(builder, builder.extract_value(arrays[1].shape, 0)) as loop:
        right = builder.load(builder.bitcast(cell(1, loop.index, column), vector.as_pointer()), align=4)
        for i, total in zip(rows, sums, strict=True):
            left = builder.insert_element(vector(None), builder.load(cell(0, i, loop.index)), lanes.element(0))
            product = builder.fmul(builder.shuffle_vector(left, left, lanes(None)), right, flags=["contract"])
            builder.store(builder.fadd(builder.load(total), product, flags=["contract"]), total)
    for i, total in zip(rows, sums, strict=True):
        builder.store(builder.load(total), builder.bitcast(cell(2, i, column), vector.as_pointer()), align=4)
    return context.get_dummy_value()


@intrinsic
def _tile(_: Any, left: Any, right: Any, out: Any, row: Any, column: Any) -> Any:
    return types.void(left, right, out, types.intp, types.intp), _tile_code


@routine
def multiply(left: np.ndarray, right: np.ndarray, out: np.ndarray) -> None:
    """`out = left @ right`. `out` is made of whole tiles; it and `right` are in C order."""
    for column in range(0, out.shape[1], TILE_COLUMNS):
        for row in range(0, out.shape[0], TILE_ROWS):
            _tile(left, right, out, row, column)  # type: ignore[call-arg]


@kernel
def _multiply(left: np.ndarray, right: np.ndarray, out: np.ndarray) -> None:
    multiply(left, right, out)


def product(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """`left @ right` for Python, where `right` has whole tiles of columns."""
    rows = len(left)
    if spare := -rows % TILE_ROWS:
        left = np.concatenate([left, np.zeros((spare, left.shape[1]), np.float32)])
    out = np.empty((len(left), right.shape[1]), np.float32)
    _multiply(left, np.ascontiguousarray(right), out)
    return out[:rows]
