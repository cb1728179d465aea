"""A network's layer as a product of 16-bit integers, which processors multiply three times as fast as float32.

Weights and inputs keep about 13 bits. Each row is scaled by itself, so it gives the same bits in any batch.
"""

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from .jit import routine, vectorised

_ROWS, _COLUMNS = 4, 16
# Of an input, a weight, and the sum of a column's weights; so no sum of products reaches 2^31.
_LARGEST, _LARGEST_WEIGHT, _LARGEST_SUM = 4095, 32767, 500_000
_MAX_INPUTS = 512


class Dense(NamedTuple):
    """`weights` int16[outputs / _COLUMNS, inputs / 2, 2 _COLUMNS] has the weights of two inputs side by side.

    `scales` and `biases` are float32[outputs].
    """

    weights: np.ndarray
    scales: np.ndarray
    biases: np.ndarray

    @staticmethod
    def of(weights: np.ndarray, biases: np.ndarray | None = None) -> "Dense":
        """From `weights` [inputs, outputs], for an even number of inputs and a multiple of `_COLUMNS` outputs."""
        weights, (inputs, outputs) = weights.astype(np.float32), weights.shape
        if inputs > _MAX_INPUTS:
            raise ValueError(f"A layer has at most {_MAX_INPUTS} inputs.")
        sizes = np.abs(weights) + np.float32(1e-20)
        scales = np.maximum(sizes.max(axis=0) / _LARGEST_WEIGHT, sizes.sum(axis=0) / _LARGEST_SUM)
        tiles = np.rint(weights / scales).astype(np.int16).reshape(inputs // 2, 2, -1, _COLUMNS).transpose(2, 0, 3, 1)
        biases = np.zeros(outputs, np.float32) if biases is None else biases.astype(np.float32)
        return Dense(np.ascontiguousarray(tiles.reshape(-1, inputs // 2, 2 * _COLUMNS)), scales, biases)


class DenseWork(NamedTuple):
    """Work arrays: the rows as integers, and the scale of each."""

    integers: np.ndarray
    scales: np.ndarray

    @staticmethod
    def of(rows: int) -> "DenseWork":
        return DenseWork(np.zeros((rows + _ROWS, _MAX_INPUTS), np.int16), np.zeros(rows + _ROWS, np.float32))


def outputs(rows: int, columns: int) -> np.ndarray:
    """An array for `apply` to fill, which has spare rows at its end."""
    return np.empty((rows + _ROWS, columns), np.float32)


def _tile_code(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """LLVM turns this shape, products of neighbours added up, into the processor's one instruction for it."""
    (row, tile), number = values[6:], values[6].type
    arrays = [
        context.make_array(kind)(context, builder, v) for kind, v in zip(signature.args, values[:6], strict=False)
    ]
    integers, scales, weights, column_scales, biases, out = range(6)
    lanes, floats = (ir.VectorType(kind, _COLUMNS) for kind in (ir.IntType(32), ir.FloatType()))
    short, wide = (ir.VectorType(ir.IntType(bits), 2 * _COLUMNS) for bits in (16, 32))
    rows = [builder.add(row, number(k)) for k in range(_ROWS)]
    column = builder.mul(tile, number(_COLUMNS))
    sums = [cgutils.alloca_once_value(builder, lanes(None)) for _ in rows]

    def cell(which: int, kind: Any, *place: Any) -> Any:
        pointer = cgutils.get_item_pointer(context, builder, signature.args[which], arrays[which], place)
        return builder.bitcast(pointer, kind.as_pointer())

    def spread(which: int, kind: Any, *place: Any) -> Any:
        one = builder.insert_element(kind(None), builder.load(cell(which, kind.element, *place), align=2), number(0))
        return builder.shuffle_vector(one, one, lanes(None))

    with cgutils.for_range(builder, builder.extract_value(arrays[weights].shape, 1)) as loop:
        right = builder.sext(builder.load(cell(weights, short, tile, loop.index, number(0)), align=2), wide)
        for i, total in zip(rows, sums, strict=True):
            left = builder.bitcast(spread(integers, lanes, i, builder.add(loop.index, loop.index)), short)
            both = builder.mul(builder.sext(left, wide), right)
            even, odd = (builder.shuffle_vector(both, both, lanes([*range(k, 2 * _COLUMNS, 2)])) for k in range(2))
            builder.store(builder.add(builder.load(total), builder.add(even, odd)), total)
    factor, shift = (builder.load(cell(which, floats, column), align=4) for which in (column_scales, biases))
    for i, total in zip(rows, sums, strict=True):
        value = builder.fmul(builder.sitofp(builder.load(total), floats), spread(scales, floats, i))
        builder.store(builder.fadd(builder.fmul(value, factor), shift), cell(out, floats, i, column), align=4)
    return context.get_dummy_value()


@intrinsic
def _tile(_: Any, a: Any, b: Any, c: Any, d: Any, e: Any, out: Any, row: Any, tile: Any) -> Any:
    return types.void(a, b, c, d, e, out, types.intp, types.intp), _tile_code


@vectorised
def _round(values: np.ndarray, out: np.ndarray) -> float:
    """Returns the scale. The bits of positive floats are in the order of their values, and their maximum is SIMD."""
    bits = np.int32(0)
    for k in range(values.size):
        bits = max(bits, np.int32(np.float32(values[k]).view(np.int32) & 0x7FFFFFFF))
    factor = np.float32(_LARGEST) / max(np.int32(bits).view(np.float32), np.float32(1e-20))
    for k in range(values.size):
        out[k] = np.int32(values[k] * factor + np.float32(_LARGEST + 0.5)) - np.int32(_LARGEST)
    return np.float32(1) / factor  # type: ignore[return-value]


@routine
def apply(layer: Dense, inputs: np.ndarray, out: np.ndarray, room: DenseWork) -> None:
    """Fill `out`, from `outputs`, with the layer's values for the rows of `inputs`. Further columns are not read."""
    (integers, scales), (weights, column_scales, biases) = room, layer
    for row in range(inputs.shape[0]):
        scales[row] = _round(inputs[row][: 2 * weights.shape[1]], integers[row])
    for tile in range(weights.shape[0]):
        for row in range(0, inputs.shape[0], _ROWS):
            _tile(integers, scales, weights, column_scales, biases, out, row, tile)  # type: ignore[call-arg]
